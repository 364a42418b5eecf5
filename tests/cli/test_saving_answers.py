"""Saving an answer loses nothing, whatever the form of walleye.toml and whoever else is answering."""

import codecs
import contextlib
import os
import random
import select
import sys
import threading
import tomllib
from subprocess import Popen

import pytest

from tests.cli.test_ask import ask, entries, still_open
from tests.helpers import write
from walleye_cli.errors import UsageError
from walleye_cli.settings.load import read_toml
from walleye_cli.workflow.ask import rule_file
from walleye_cli.workflow.ask.desk import Desk, Unusable
from walleye_cli.workflow.job.request import Request

ESTIMATES = "wbic,year,adults,Zq,Zr,Zs\n100,2024,1000,a,c,e\n200,2024,2000,b,d,f"


@pytest.mark.parametrize(
    "typed",
    [
        'files = [{pattern="pe.csv", prefer=true}]',
        '[["files"]]\npattern="pe.csv"\nprefer=true',
        '[files]\npattern="pe.csv"\nprefer=true',
    ],
)
def test_three_answers_close_three_questions(tmp_path, typed):
    assert "Saved 3 answers" in ask(write(tmp_path, {"pe": ESTIMATES, "walleye.toml": typed}), 1, 1, 1).output
    assert still_open(tmp_path) == []
    assert entries(tmp_path) == [{"pattern": "pe.csv", "prefer": True, "ignore_columns": ["Zq", "Zr", "Zs"]}]


@pytest.mark.parametrize(("name", "header"), [(" pe", "Zq"), ("p\\e", "Zq"), ("pe", " Zq"), ("pe", "Z\\q")])
def test_an_answer_holds_for_a_name_with_a_leading_space_or_a_backslash(tmp_path, posix, name, header):
    assert "Saved 1 answer" in ask(write(tmp_path, {name: ESTIMATES.replace("Zq", header)}), "none").output
    assert still_open(tmp_path) == []


def test_an_answer_that_leaves_its_question_open_is_taken_back(tmp_path):
    write(tmp_path, {"pe": ESTIMATES, "walleye.toml": "# Ours"})
    before = (tmp_path / "walleye.toml").read_bytes()
    desk = Desk(Request(tmp_path, tmp_path / "unused"))
    (subject,) = desk.unsettled()
    subject.points[0]["answers"][0]["rule"] = useless = {"prefer": True}
    with pytest.raises(Unusable, match="question about 'Zq' open"):
        desk.save(subject, useless)
    assert (tmp_path / "walleye.toml").read_bytes() == before


def test_answers_saved_at_the_same_moment_are_all_kept(tmp_path):
    path, headers = tmp_path / "walleye.toml", list("abcdefgh")

    def save(header):
        with rule_file.editing(path):
            rule_file.add(path, [{"pattern": "pe.csv", "ignore_columns": [header]}])

    people = [threading.Thread(target=save, args=[header]) for header in headers]
    for step in (threading.Thread.start, threading.Thread.join):
        for person in people:
            step(person)
    assert sorted(entries(tmp_path)[0]["ignore_columns"]) == headers


@contextlib.contextmanager
def terminal(folder):
    """`check --ask` at its first prompt. Yields the process, and a function to press keys and wait for some words."""
    ours, theirs = os.openpty()
    start = "import fcntl, termios; fcntl.ioctl(0, termios.TIOCSCTTY, 0); from walleye_cli.cli.app import app; app()"
    start = f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler); {start}"
    command = [sys.executable, "-c", start, "check", "--ask", "--data", str(folder)]
    process = Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, start_new_session=True)

    def press(keys, until="q quits): "):
        os.write(ours, keys.encode())
        shown = b""
        while until.encode() not in shown:
            assert select.select([ours], [], [], 60)[0], shown
            shown += os.read(ours, 4096)
        select.select([], [], [], 0.2)  # The prompt is printed just before the read begins.

    try:
        press("")
        yield process, press
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(theirs)


def test_ctrl_c_stops_at_a_prompt_and_keeps_the_answers_so_far(tmp_path, posix):
    with terminal(write(tmp_path, {"pe": ESTIMATES})) as (process, press):
        press("1\n")
        press("\x03", until="Saved 1 answer")
        assert process.wait(60) == 130
    assert still_open(tmp_path) == ["Zr", "Zs"]


def test_two_people_at_the_prompts_keep_each_others_answers(tmp_path, posix):
    write(tmp_path, {"pe": ESTIMATES, "walleye.toml": 'files = [{pattern="pe.csv", prefer=true}]'})
    with terminal(tmp_path) as (_, first), terminal(tmp_path) as (_, second):
        first("1\n")
        second("\n")
        second("1\n")
    assert still_open(tmp_path) == ["Zs"]


@pytest.mark.parametrize(("version", "fix"), [("2", "Upgrade"), ('"2"', "Upgrade"), ("0", "Write"), ('"one"', "Write")])
def test_only_a_newer_format_is_told_to_upgrade(tmp_path, version, fix):
    path = tmp_path / "walleye.toml"
    path.write_text('format_version = "1"')
    assert read_toml(path) == {}
    path.write_text(f"format_version = {version}")
    with pytest.raises(UsageError, match=fix):
        read_toml(path)


def settings_text(rng):
    """A settings file in a form chosen at random, in which each ¶ is the place for a comment."""
    files = rng.choice(["files", '"files"', "'files'"])
    others = ["¶\n[report] ¶\nunits = 'us'\n", '[[exclude]]\nreason = """\n[[files]]\n# Señor"""\n', "[creel]\n¶\n"]
    rng.shuffle(others)

    def keys(number):
        listed = rng.choice(['["old"]', '[ ¶\n  "old", ¶\n]', "[\n'old' ¶\n]"])
        return [f'pattern = "{number}.csv"', f'"ignore_columns" = {listed}']

    def inline(number):
        codes = rng.choice(['values = {sex = {1 = "M"}}', 'values.sex.1 = "M"'])
        return "{" + ", ".join(rng.sample([*keys(number), codes, 'columns = {se = "Err"}'], 4)) + "}"

    def table(number, header):
        lines = f"¶\n{header} ¶\n" + "".join(f"{key} ¶\n" for key in keys(number))
        lines += rng.choice(['columns = {se = "Err"} ¶\n', 'columns.se = "Err" ¶\n'])
        apart = others.pop() if others and rng.random() < 0.4 else ""
        below = f'{apart}¶\n[{files}.values.sex] ¶\n1 = "M" ¶\n'
        return lines + rng.choice(['values.sex.1 = "M" ¶\n' + apart, below])

    numbers = range(rng.randint(1, 3))
    dotted = [*keys(0), 'values.sex.1 = "M"', 'columns.se = "Err"']
    form = rng.choice(
        [
            lambda: "".join(table(n, rng.choice([f"[[{files}]]", f"  [[ {files} ]]"])) for n in numbers),
            lambda: table(0, f"[{files}]"),
            lambda: f"{files} = [{', '.join(map(inline, numbers))}] ¶\n",
            lambda: f"{files} = [ ¶\n" + "".join(f"  {inline(n)}, ¶\n" for n in numbers) + "]\n",
            lambda: f"{files} = {inline(0)} ¶\n",
            lambda: "".join(f"¶\n{files}.{key} ¶\n" for key in dotted),
            lambda: f"{files} = [] ¶\n",
            lambda: "",
        ]
    )
    return "¶\nformat_version = 1 ¶\n" + form() + "".join(others) + rng.choice(["", "¶"])


def test_every_entry_and_comment_survives_in_every_form_of_toml(tmp_path):
    path = tmp_path / "walleye.toml"
    encodings = [(b"", "utf-8"), (b"", "cp1252"), (codecs.BOM_UTF8, "utf-8")]
    encodings += [(codecs.BOM_UTF16_LE, "utf-16-le"), (codecs.BOM_UTF16_BE, "utf-16-be")]
    for seed in range(100):
        rng = random.Random(seed)
        first, *parts = settings_text(rng).split("¶")
        comments = [f"# [note] {number}." for number in range(len(parts))]
        text = first + "".join(comment + part for comment, part in zip(comments, parts, strict=True))
        (mark, encoding), line_end = rng.choice(encodings), rng.choice(["\n", "\r\n"])
        path.write_bytes(mark + text.replace("\n", line_end).encode(encoding))
        expected = tomllib.loads(text)
        rules = expected.get("files", [])
        expected["files"] = rules = [rules] if isinstance(rules, dict) else rules

        for header in (" lead", "back\\slash", 'a "b" # ñ'):
            pattern = f"{rng.randrange(3)}.csv"
            answer = {"ignore_columns": [header], "values": {"sex": {header: "F"}}, "columns": {"se": header + "!"}}
            rule_file.add(path, [{"pattern": pattern, **answer}])
            if rule := next((rule for rule in rules if rule["pattern"] == pattern), None):
                rule["ignore_columns"].append(header)
                rule["values"]["sex"][header] = "F"
                rule["columns"]["se"] = header + "!"
            else:
                rules.append({"pattern": pattern, **answer})

        raw = path.read_bytes()
        after = raw[len(mark) :].decode(encoding)
        assert raw.startswith(mark) and after.count("\r\n") == after.count("\n") * (line_end == "\r\n"), seed
        assert tomllib.loads(after) == expected, seed
        assert [comment for comment in comments if after.count(comment) != 1] == [], seed
