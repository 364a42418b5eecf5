"""The publisher by itself: interrupted at every step, crowded, and under imitations of Windows' rules."""

import contextlib
import errno
import itertools
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.helpers import ROOT, matching, simple_lake, snapshot, write
from walleye_cli import api
from walleye_cli.errors import BusyError, UsageError
from walleye_cli.runner import files, moves, windows
from walleye_cli.runner.folder import OutputFolder
from walleye_cli.runner.publish import Publisher, intact

OLD = {"a.csv": b"1", "b.csv": b"1", "stages/gone/t": b"1", "stages/kept/t": b"1"}
NEW = {"a.csv": b"2", "b.csv": b"2", "c.csv": b"2", "stages/kept/t": b"2", "stages/added/t": b"2"}


def publish(out, content=None):
    folder = OutputFolder(out)
    with folder.writing(), folder.lock(0, print):
        publisher = Publisher(folder)
        publisher.settle()
        if content:
            outputs = {name: files.digest(data) for name, data in content.items()}
            facts = {"run": int(content["a.csv"]), "pipeline": "annual", "scope": "all", "error": None}
            publisher.publish(files.seal(facts | {"outputs": outputs}), content)
    return publisher.notices


def held(scope):
    return {name: data for name, data in snapshot(scope).items() if name != "manifest.json"}


@pytest.fixture
def out(tmp_path):
    publish(tmp_path / "out", OLD)
    return tmp_path / "out"


@pytest.fixture
def scope(out):
    return out / "annual/all"


@pytest.fixture(params=["exchange", "two-renames"])
def _either_swap(request, monkeypatch):
    if request.param == "two-renames":
        monkeypatch.setattr(moves, "exchange", lambda *_: False)


@pytest.fixture
def _windows(monkeypatch):
    monkeypatch.setattr(windows, "HERE", True)
    monkeypatch.setattr(moves, "exchange", lambda *_: False)
    monkeypatch.setattr(moves, "_PAUSES", (0, 0, 0))


def before_each(monkeypatch, methods, hook):
    for method in methods:

        def hooked(path, *arguments, real=getattr(Path, method), **options):  # noqa: B008
            hook(path, *arguments)
            return real(path, *arguments, **options)

        monkeypatch.setattr(Path, method, hooked)


def refuse(winerror, *paths):
    error = PermissionError(errno.EACCES, "Access is denied", str(paths[0]), None, *map(str, paths[1:]))
    error.winerror = winerror
    raise error


class Killed(BaseException):
    pass


def killed_at(point, monkeypatch, *arguments):
    """Nothing is moved or removed from that step on, clean-up included."""
    steps = itertools.count()

    def die(*_):
        if next(steps) >= point:
            raise Killed

    with monkeypatch.context() as patch:
        before_each(patch, ("rename", "replace", "unlink", "rmdir"), die)
        patch.setattr(OutputFolder, "lock", lambda *_: contextlib.nullcontext())
        try:
            publish(*arguments)
        except Killed:
            return True
    return False


@pytest.mark.usefixtures("_either_swap")
@pytest.mark.parametrize("mine", [{}, {"stages/kept/notes.txt": b"mine"}], ids=["whole", "piecemeal"])
def test_a_kill_at_any_step_never_mixes_two_runs(mine, out, scope, tmp_path, monkeypatch):
    write(scope, mine)
    before = shutil.copytree(out, tmp_path / "before")
    for point in itertools.count():
        shutil.rmtree(out)
        shutil.copytree(before, out)
        if not killed_at(point, monkeypatch, out, NEW):
            break
        # The repair is killed too, a step later each time.
        for again in itertools.count():
            found = {name: (scope / name).read_bytes() for name in files.files_under(scope)}
            assert mine.items() <= found.items()
            assert not {b"1", b"2"} <= set(found.values())
            assert bool(intact(scope)) == ("manifest.json" in found)
            if not killed_at(again, monkeypatch, out):
                break
        assert intact(scope)
        assert held(scope) in (OLD | mine, NEW | mine)
        assert publish(out, NEW) == []
        assert held(scope) == NEW | mine
        assert not (out / "rescued").exists()
        assert not (scope / "stages/gone").exists()
    assert point > 10


@pytest.mark.usefixtures("_either_swap")
def test_a_file_that_arrives_at_any_step_stays(out, scope, tmp_path, monkeypatch):
    before, exchange = shutil.copytree(out, tmp_path / "before"), moves.exchange
    for point in range(9):
        shutil.rmtree(out)
        shutil.copytree(before, out)
        steps = itertools.count()

        def arrive(*_, steps=steps, point=point):
            if next(steps) == point:
                write(scope, {"mine/memo.R": b"mine"})

        with monkeypatch.context() as patch:
            before_each(patch, ("rename", "unlink", "rmdir"), arrive)
            patch.setattr(moves, "exchange", lambda *both, arrive=arrive: arrive() or exchange(*both))
            publish(out, NEW)
        assert intact(scope)
        assert held(scope) == NEW | {"mine/memo.R": b"mine"}


@pytest.mark.usefixtures("posix")
def test_links_are_not_followed_and_what_takes_a_results_name_is_kept(out, scope, tmp_path):
    elsewhere = (scope / "stages").rename(tmp_path / "elsewhere")
    (scope / "stages").symlink_to(elsewhere)
    write(scope, {"c.csv/inside.txt": b"mine", "b.csv": b"edited"})
    assert len(publish(out, NEW)) == 3
    assert held(scope) == NEW
    assert snapshot(elsewhere) == {"gone/t": b"1", "kept/t": b"1"}
    assert files.files_under(out / "rescued/1/annual/all") == ["b.csv", "c.csv/inside.txt", "stages"]


def test_a_busy_folder(out, scope, monkeypatch):
    def busy(_, target):
        raise OSError(errno.EBUSY, os.strerror(errno.EBUSY), str(target))

    monkeypatch.setattr(moves, "exchange", busy)
    with pytest.raises(BusyError, match="all is busy"):
        publish(out, NEW)
    assert held(scope) == OLD


@pytest.mark.usefixtures("posix")
@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP])
def test_a_share_without_locks(code, out, monkeypatch):
    def no_locks(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", no_locks)
    with pytest.raises(UsageError, match="gives no locks"):
        publish(out, NEW)


@pytest.mark.usefixtures("_windows")
def test_a_scanner_that_holds_everything_for_a_moment(out, scope, monkeypatch):
    tries = itertools.cycle((5, 32, None))

    def scan(path, *paths):
        if path.name != "holder.json" and (winerror := next(tries)):
            refuse(winerror, path, *paths)

    before_each(monkeypatch, ("rename", "replace", "unlink"), scan)
    assert publish(out, NEW) == []
    assert (held(scope), files.files_under(out / ".walleye/swap")) == (NEW, [])


@pytest.mark.usefixtures("_windows")
@pytest.mark.parametrize("mine", [{}, {"notes.txt": b"mine"}], ids=["whole", "piecemeal"])
def test_a_result_that_stays_open(mine, out, scope, monkeypatch):
    write(scope, mine)
    before_each(monkeypatch, ["rename"], lambda path, to: path in (scope, scope / "a.csv") and refuse(5, path, to))
    with pytest.raises(BusyError, match="open in another program"):
        publish(out, NEW)
    assert intact(scope)
    assert held(scope) == OLD | mine


@pytest.mark.usefixtures("_windows")
def test_a_folder_that_cannot_move_has_its_files_replaced(out, scope, monkeypatch):
    before_each(monkeypatch, ["rename"], lambda path, to: path == scope and refuse(32, path, to))
    assert publish(out, NEW) == []
    assert intact(scope)
    assert held(scope) == NEW


@pytest.mark.skipif(os.name != "nt", reason="only Windows holds a folder that a program is working in")
def test_a_prompt_left_open_in_the_results(out, scope):
    with subprocess.Popen(["cmd"], cwd=scope, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as prompt:
        prompt.stdout.read(1)
        try:
            assert publish(out, NEW) == []
        finally:
            prompt.communicate(b"exit\r\n")
    assert held(scope) == NEW


@pytest.mark.usefixtures("_windows")
def test_an_old_result_that_cannot_be_removed_yet_stops_nothing(out, monkeypatch):
    with monkeypatch.context() as patch:
        before_each(patch, ["unlink"], lambda path: path.name == "a.csv" and refuse(32, path))
        assert publish(out, NEW) + publish(out, OLD) == []
    assert publish(out) == []
    assert not list(out.glob(".walleye/swap*/*/*"))


@pytest.mark.usefixtures("_windows")
def test_read_only_files_are_replaced(out, scope, monkeypatch):
    def protect(*paths):
        if paths[-1].is_file() and not paths[-1].stat().st_mode & 0o200:
            refuse(5, *paths)

    for path in matching(scope, "*.*"):
        path.chmod(0o444)
    before_each(monkeypatch, ("replace", "unlink"), protect)
    OutputFolder(out).replace(scope / "manifest.json", (scope / "manifest.json").read_bytes())
    assert publish(out, NEW) == []
    assert (held(scope), files.files_under(out / ".walleye/swap")) == (NEW, [])


@pytest.mark.usefixtures("_windows")
def test_a_path_too_long_for_windows(out, scope, monkeypatch):
    def limit(path, *_):
        if len(str(path)) > 259:
            raise FileNotFoundError(errno.ENOENT, "No such file or directory", str(path))

    long = NEW | {"x" * (255 - len(str(scope))): b"2"}
    with monkeypatch.context() as patch:
        before_each(patch, ("touch", "open"), limit)
        with pytest.raises(UsageError, match="limit of 259 characters"):
            publish(out, long)
    assert held(scope) == OLD
    publish(out, long)
    assert held(scope) == long


@pytest.mark.usefixtures("_windows")
@pytest.mark.parametrize("name", ["aux", "Com1.old", "mine."])
def test_a_pipeline_whose_name_windows_reserves(name, tmp_path):
    if os.name == "nt" and name != "mine.":
        pytest.skip("Windows itself may refuse to make a file named for a device")
    data = write(tmp_path / "data", simple_lake())
    write(tmp_path, {f"{name}.toml": 'extends = "annual"'})
    with pytest.raises(UsageError, match="Windows does not allow"):
        api.run(data, tmp_path / "out", pipeline=tmp_path / f"{name}.toml")


def test_only_one_module_renames():
    sources = matching(ROOT / "walleye_cli", "runner/*.py", "workflow/run/command.py", "workflow/lake/sheets.py")
    renames = re.compile(r"(?<!moves)\.rename\(|os\.replace|shutil\.move|(?<!folder)(?<!self)(?<!piecemeal)\.replace\(")
    assert [path.name for path in sources if renames.search(path.read_text(encoding="utf-8"))] == ["moves.py"]
