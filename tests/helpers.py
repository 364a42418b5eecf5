import contextlib
import io
import os
import re
import subprocess
import sys
import textwrap
import warnings
from pathlib import Path
from unittest import mock

import polars as pl
import pytest

from benchmarks import SHARED
from benchmarks.support import Run
from walleye_cli.cli.app import main
from walleye_cli.errors import DataError
from walleye_cli.ingest.read import Inputs, read_folder
from walleye_cli.ingest.records.ledger import DATA_CAUTIONS, ODD_VALUES, SET_ASIDE
from walleye_cli.reasons import DECLARED
from walleye_cli.schema import without_data
from walleye_cli.workflow.job.request import Job, Request

ROOT = Path(__file__).parents[1]
SAMPLE = ROOT / "sample_data"
KEY = ["wbic", "year"]
NO_OUTSIDE_DATA = "needs outside data"


def write(folder, files):
    """Text is dedented, and a name without a suffix is a CSV."""
    for name, content in files.items():
        path = Path(folder) / (name if "." in name else f"{name}.csv")
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            content = (textwrap.dedent(content).strip("\n") + "\n").encode()
        path.write_bytes(content)
    return Path(folder)


def read(folder, files=None, as_of=None):
    """The ingest tables of a folder, after writing `files` to it."""
    job = Job.prepare(Request(write(folder, files or {}), Path("unused")))
    inputs = Inputs(job.find_data(), job.settings.files, job.settings.exclude, as_of, job.settings.confirm)
    found = read_folder(inputs, job.settings.ingest)
    if found.errors:
        raise DataError(found.errors[0])
    tables = found.tables
    counts = tables["files"].drop_nulls("kind")
    assert (counts["rows_read"] == counts["rows_used"] + counts["rows_set_aside"]).all()
    tables |= {t.name: without_data(t.conform(tables[t.name])) for t in (DATA_CAUTIONS, ODD_VALUES, SET_ASIDE)}
    assert set(tables["data_cautions"]["caution_code"]) <= DECLARED.keys()
    return tables


def assess(tmp_path, files, settings=None, until="status", **options):
    return Run(write(tmp_path / "data", files), tmp_path / "out", settings, until=until, **options)


def ingested(data, out, **options):
    try:
        return snapshot(Run(data, out, until="ingest", **options).folder / "stages")
    except DataError as error:
        return str(error)


def one(frame, **where):
    return frame.filter(**where).row(0, named=True) if where else frame.row(0, named=True)


def command(*arguments):
    return [sys.executable, "-m", "walleye_cli", *map(str, arguments)]


def walleye(*arguments, code=0, cwd=".", env=None):
    """Run the command in this process, which is much the quicker, and check its exit code."""
    out, err, ended = io.StringIO(), io.StringIO(), 0
    with (
        mock.patch.dict(os.environ, _environment(env), clear=True),
        mock.patch.multiple(sys, argv=["walleye", *map(str, arguments)], stdin=io.StringIO(), stdout=out, stderr=err),
        mock.patch("gc.freeze"),  # This process goes on.
        contextlib.chdir(cwd),
        warnings.catch_warnings(record=True) as warned,
    ):
        for hidden in (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning):
            warnings.simplefilter("ignore", hidden)  # As Python does. A user would see any other on stderr.
        warnings.filterwarnings("error", category=DeprecationWarning, module="walleye_cli")
        try:
            main()
        except SystemExit as stop:
            ended = stop.code or 0
    err.writelines(f"{warning}\n" for warning in warned)
    return _checked(subprocess.CompletedProcess(arguments, ended, out.getvalue(), err.getvalue()), code)


def walleye_process(*arguments, code=0, env=None, **options):
    """The same in a process of its own, for tests of start-up, limits, locks and permissions."""
    options["env"] = _environment(env)
    return _checked(subprocess.run(command(*arguments), capture_output=True, encoding="utf-8", **options), code)


def _environment(changes):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("WALLEYE_")}
    return inherited | {"PYTHONIOENCODING": "utf-8"} | (changes or {})


def _checked(done, code):
    assert done.returncode == code, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def shared(name):
    if not (SHARED / name).exists():
        unavailable(f"{NO_OUTSIDE_DATA}: {name} is not in {SHARED}. WALLEYE_SHARED names that folder.")
    return SHARED / name


def simple_lake(wbic=100, year=2016, adults=1000):
    """A lake to check by hand: 10 ha, 20 fish of each age 5 to 9, one length to an age, 1e-5 mm^3 grams."""
    lengths = {5: 400, 6: 450, 7: 500, 8: 550, 9: 600}
    rows = [(f"{wbic},{year},{mm}", age, 1e-5 * mm**3) for age, mm in lengths.items()]
    return {
        "lakes": f"wbic,name,area_ha,lake_class\n{wbic},Plain Lake,10,CCD",
        "estimates": f"wbic,year,adults\n{wbic},{year},{adults}",
        "fyke": "wbic,year,length_mm,gear,count\n" + "".join(f"{row},FYKE NET,20\n" for row, _, _ in rows),
        "aged": "wbic,year,length_mm,age,weight_g,count\n" + "".join(f"{r},{a},{g},8\n" for r, a, g in rows),
    }


def unavailable(reason):
    """Skip for want of something on this machine. CI provides it all, so there a skip is a failure."""
    if os.environ.get("WALLEYE_TESTS_REQUIRE_ALL"):
        pytest.fail(reason)
    pytest.skip(reason)


def matching(folder, *patterns):
    """The paths that match. Each pattern must find one, or a loop over them would check nothing."""
    found = [sorted(Path(folder).glob(pattern)) for pattern in patterns]
    assert all(found), f"{folder} lacks a match for one of {patterns}"
    return [path for paths in found for path in paths]


def snapshot(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in matching(folder, "**/*") if p.is_file()}


def double_effort(data):
    """A change to the inputs that moves the results."""
    counts = data / "creel_counts.csv"
    pl.read_csv(counts).with_columns(pl.col("anglers") * 2).write_csv(counts)


def pages(page):
    """How many Letter sheets a browser's page prints on."""
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="Letter")))
