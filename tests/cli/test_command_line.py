"""Paths as each shell hands them over, commands that can be pasted back, and output sent to a file."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from tests.helpers import command, simple_lake, walleye, write
from walleye_cli import shell
from walleye_cli.cli import arguments
from walleye_cli.cli.app import app
from walleye_cli.errors import UsageError

on_windows = pytest.mark.skipif(os.name != "nt", reason="needs Windows' own reading of a command line")
ECHO = "import sys; from walleye_cli.cli.arguments import as_typed; print(ascii(as_typed()))"


@pytest.fixture
def _windows(monkeypatch):
    monkeypatch.setattr(shell, "WINDOWS", True)
    for name in ("MSYSTEM", "PROMPT"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.usefixtures("_windows")
@pytest.mark.parametrize(
    ("word", "sign", "written"),
    [
        (r"C:\lakes\data", "PROMPT", r"C:\lakes\data"),
        (r"C:\Pat's R&D", "PROMPT", '"C:\\Pat\'s R&D"'),
        ("a,b", "OTHER", '"a,b"'),
        ("\\\\dnr\\my share\\", "PROMPT", r'"\\dnr\my share\\"'),
        ('a="b"', "PROMPT", r'"a=\"b\""'),
        ("$fish", "PROMPT", '"$fish"'),
        ("Pat's $fish", "OTHER", "'Pat''s $fish'"),
        (r"C:\data", "MSYSTEM", r"'C:\data'"),
    ],
)
def test_quoting_for_each_shell_of_windows(word, sign, written, monkeypatch):
    monkeypatch.setenv(sign, "1")
    assert shell.command_line("walleye", word) == f"walleye {written}"


def test_a_suggested_command_survives_this_systems_shell(monkeypatch):
    monkeypatch.delenv("MSYSTEM", raising=False)
    monkeypatch.setenv("PROMPT", "$P$G")
    words = ["my data", "Pat's R&D", "data [2024]", "$HOME", "(a),b;c", "my share\\"]
    line = shell.command_line(sys.executable, "-c", "import sys; print(sys.argv[1:])", *words)
    assert subprocess.run(line, shell=True, capture_output=True, text=True).stdout.strip() == str(words)


def test_commands_suggest_what_can_be_pasted(tmp_path):
    quoted = '"my data"' if os.name == "nt" and "MSYSTEM" not in os.environ else "'my data'"
    assert f"walleye check --data {quoted}\n" in walleye("init", "my data", cwd=tmp_path).stdout
    refused = walleye("sheet", "--lake", 1, "--data", "my data", cwd=tmp_path, code=3)
    assert f"walleye run --data {quoted} --out results" in refused.stderr


def test_every_path_option_takes_a_tilde(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    needed = {"explain": ["--lake", "1", "--year", "2024"], "whatif": ["--lake", "1"]}
    needed["adopt"] = ["--year", "2024"]
    tried = set()
    for name, one in typer.main.get_command(app).commands.items():
        for option in one.params:
            if option.name in ("data", "out", "to", "folder", "pipeline"):
                words = [*needed.get(name, []), *option.opts * (option.name != "folder"), "~/a"]
                assert Path(one.make_context(name, words).params[option.name]) == tmp_path / "a", (name, words)
                tried.add(option.name)
    assert len(tried) == 5
    assert arguments.path("~data") == Path("~data")


@pytest.mark.usefixtures("_windows")
def test_what_windows_leaves_in_a_path(monkeypatch):
    monkeypatch.setenv("SURVEYS", "spring")
    typed = ['"my data"', 'my data"', "%SURVEYS%/a", "20%_or_35%"]
    assert list(map(arguments.path, typed)) == list(map(Path, ["my data", "my data", "spring/a", "20%_or_35%"]))
    with pytest.raises(UsageError, match="backslash before a closing quote"):
        arguments.path('data" --quiet')


def test_only_a_folders_last_backslash_is_doubled():
    assert arguments.close_quotes(r'w "a b\" --out="D:\"') == r'w "a b\\" --out="D:\\"'
    for line in (r'w "a b\\" c', r'w --set "a=\"b\"" --set c=\"d\" "e"'):
        assert arguments.close_quotes(line) == line


@on_windows
def test_a_quoted_folder_may_end_in_a_backslash():
    line = subprocess.list2cmdline([sys.executable, "-c", ECHO]) + r' --data ".\my data\" --out "a b\" --set a=\"b\"'
    words = ["--data", ".\\my data\\", "--out", "a b\\", "--set", 'a="b"']
    assert subprocess.run(line, capture_output=True, text=True).stdout.strip() == str(words)


def test_brackets_are_no_wildcard_and_redirected_output_is_utf8(tmp_path):
    write(tmp_path / "data 2", simple_lake())
    write(tmp_path / "data [2024]", {f"{name}-ā": text for name, text in simple_lake().items()})
    env = {name: value for name, value in os.environ.items() if name not in ("PYTHONIOENCODING", "PYTHONUTF8")}
    done = subprocess.run(command("check", "--data", "data [2024]"), cwd=tmp_path, env=env, capture_output=True)
    assert "lakes-ā.csv".encode() in done.stdout


def test_piped_answers_may_be_utf8_or_windows_1252(monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    code = "from walleye_cli.cli.streams import use_utf8; use_utf8(); print(input(), input())"
    done = subprocess.run([sys.executable, "-c", code], input="ā\n".encode() + b"dor\xe9\n", capture_output=True)
    assert done.stdout.decode().strip() == "ā doré"
