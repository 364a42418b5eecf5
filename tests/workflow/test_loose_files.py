"""Files that belong to no run: a sheet, a page, and the demo's data."""

import gzip

import pytest

from walleye_cli.errors import UsageError
from walleye_cli.runner import loose
from walleye_cli.runner.folder import OutputFolder
from walleye_cli.workflow.start.new_folders import write_files


@pytest.mark.usefixtures("posix")
@pytest.mark.parametrize("earlier", [{}, {"x.html": b"last year's"}])
def test_a_full_disk_leaves_the_earlier_page_or_none(earlier, tmp_path):
    import resource

    write_files(tmp_path, earlier)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10**7, limits[1]))
    try:
        with pytest.raises(UsageError, match="the disk is full"):
            loose.write(OutputFolder(tmp_path / "results"), tmp_path / "x.html", bytes(2 * 10**7))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == earlier


def test_a_file_that_another_python_packed_is_the_same_file(tmp_path):
    packed = gzip.compress(b"wbic,year\n", 6, mtime=0)
    on_another_system = packed[:9] + bytes([packed[9] ^ 1]) + packed[10:]
    write_files(tmp_path, {"old.csv.gz": on_another_system})
    write_files(tmp_path, {"old.csv.gz": packed})
    with pytest.raises(UsageError, match="already exists"):
        write_files(tmp_path, {"old.csv.gz": gzip.compress(b"wbic,year")})
    assert (tmp_path / "old.csv.gz").read_bytes() == on_another_system
