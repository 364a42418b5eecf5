"""Add keys to a [[files]] entry of walleye.toml, leaving all else in the file as the user typed it."""

import contextlib
import os
import shutil
import tomllib
import uuid
from collections.abc import Iterator, Mapping, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, InlineTable, Null, Table, Whitespace

from walleye_cli.errors import UsageError
from walleye_cli.ingest.columns.recognise import added
from walleye_cli.runner import files
from walleye_cli.settings.load import FORMAT_VERSION, decoded

Keys = Mapping[str, Any]
_WAIT_SECONDS = 60


@contextlib.contextmanager
def editing(path: Path) -> Iterator[None]:
    """Keep other people's answers out of the file meanwhile. If anything goes wrong, put the file back as it was."""
    import filelock

    path = path.resolve()
    lock = path.with_name(f".{path.name}.lock")
    try:
        with filelock.FileLock(lock, timeout=_WAIT_SECONDS, mode=0o666):
            before = _content(path)
            try:
                yield
            except BaseException:
                if before is None:
                    path.unlink(missing_ok=True)
                elif _content(path) != before:
                    _replace(path, before)
                raise
            finally:
                with contextlib.suppress(OSError):  # On Windows, filelock removes it afterwards.
                    lock.unlink()
    except filelock.Timeout:
        raise UsageError(f"Someone else is saving to {path}. That answer was not saved; try again.") from None
    except OSError as error:
        raise UsageError(f"Cannot write {path}: {error.strerror}. That answer was not saved.") from error


def add(path: Path, entries: list[Keys], merge: bool = True) -> None:
    """Write the `entries`, each with its `pattern`, while `editing`. The file is replaced whole, or not at all.

    With `merge`, each is added to the last entry that has its pattern and sheet, if there is one.
    """
    path = path.resolve()
    mark, encoding, text = decoded(_content(path) or f"format_version = {FORMAT_VERSION}{os.linesep}".encode())
    line_end = "\r\n" if "\r\n" in text else "\n"
    text = text.replace("\r\n", "\n").removesuffix("\n") + "\n"
    try:
        for entry in entries:
            text = _with_entry(text, entry, merge)
    except (ValueError, tomlkit.exceptions.TOMLKitError) as error:
        raise UsageError(f"Cannot add to {path}: {error}. It is unchanged; add the answer by hand.") from error
    text = text.replace("\n", line_end)
    try:
        content = mark + text.encode(encoding)
    except UnicodeEncodeError:  # A header that Windows-1252 cannot hold.
        content = text.encode("utf-8-sig")
    _replace(path, content)


def _with_entry(text: str, entry: Keys, merge: bool) -> str:
    """Work out what the file should say, edit it, and check that it says that."""
    wanted = tomllib.loads(text)
    if isinstance(wanted.get("files"), dict):
        text, wanted["files"] = _as_list(text), [wanted["files"]]
    rules = wanted.setdefault("files", [])
    same = [index for index, rule in enumerate(rules) if merge and _place(rule) == _place(entry)]
    index = same[-1] if same else len(rules)
    rules[index : index + 1] = [_merged(rules[index], entry) if same else dict(entry)]
    text = _with_rule(text, index, rules[index])
    if tomllib.loads(text) != wanted:
        raise ValueError("the edit would change other settings")
    return text


def _place(entry: Keys) -> tuple[str, str]:
    return entry.get("pattern", "").lower(), entry.get("sheet", "").lower()


def _merged(rule: Keys, answer: Keys) -> Keys:
    """The entry with the answer added. A header has one meaning, the newest."""
    headers = (*answer.get("columns", {}).values(), *answer.get("ignore_columns", ()))
    kept = dict(rule)
    if "columns" in rule:
        kept["columns"] = {ours: theirs for ours, theirs in rule["columns"].items() if theirs not in headers}
    return added(kept, {key: value for key, value in answer.items() if key not in ("pattern", "sheet")})


def _with_rule(text: str, index: int, rule: Keys) -> str:
    """The text with this as its entry number `index`, which may be one past the last."""
    sections = _sections(text)
    if "files" in tomllib.loads(sections[0]):  # They are written as files = [{...}].
        top: Any = tomlkit.parse(sections[0])
        if index < len(top["files"]):
            _make_equal(top["files"][index], rule)
        else:
            top["files"].append(_inline(rule))
        return tomlkit.dumps(top) + "".join(sections[1:])

    entries: list[list[int]] = []  # For each, its [[files]] section and any such as [files.columns].
    for number, section in enumerate(sections):
        part = tomllib.loads(section).get("files")
        if isinstance(part, list):
            entries.append([number])
        elif part is not None:
            entries[-1].append(number)
    if index == len(entries):
        return f"{text}\n[[files]]\n{tomlkit.dumps({key: _inline(value) for key, value in rule.items()})}"
    own = entries[index]
    document: Any = tomlkit.parse("".join(sections[number] for number in own))
    _make_equal(document["files"][0], rule)
    sections[own[0]] = tomlkit.dumps(document).removesuffix("\n") + "\n"
    return "".join(section for number, section in enumerate(sections) if number not in own[1:])


def _sections(text: str) -> list[str]:
    """The keys at the top, then each [section] with the comments above it.

    Each is edited as a document of its own. Given the whole file, tomlkit would gather scattered entries, and
    leave comments above the wrong sections.
    """
    sections: list[list[str]] = [[]]
    for line in text.removesuffix("\n").split("\n"):
        last = sections[-1]
        # A bracket within a list or a text of several lines begins no section.
        if line.lstrip().startswith("[") and _is_whole("".join(last)):
            end = len(last)
            while end and _is_whole(last[end - 1]) and not tomllib.loads(last[end - 1]):
                end -= 1
            end = end if _is_whole("".join(last[:end])) else len(last)
            sections[-1:] = [last[:end], last[end:]]
        sections[-1].append(line + "\n")
    return ["".join(lines) for lines in sections]


def _is_whole(text: str) -> bool:
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return False
    return True


def _as_list(text: str) -> str:
    """A lone entry, such as [files] in single brackets, as the first [[files]] entry.

    One of another form, such as files.pattern = "x", is written afresh with its comments above it.
    """
    rule, kept, comments = tomllib.loads(text)["files"], "", []
    sections = _sections(text)
    first = next(number for number, section in enumerate(sections) if "files" in tomllib.loads(section))
    document = tomlkit.parse(sections[first])
    table = document["files"]
    if isinstance(table, Table) and not table.is_super_table():
        document["files"] = AoT([table], parsed=True)
        return "".join([*sections[:first], tomlkit.dumps(document), *sections[first + 1 :]])
    for section in sections:
        document = tomlkit.parse(section)
        if "files" in document:
            is_all = len(document) == 1
            comments += [c for key, item in document.body if is_all or key == "files" for c in _comments(item)]
            del document["files"]
            section = "" if is_all else tomlkit.dumps(document)
        kept += section
    keys = tomlkit.dumps({key: _inline(value) for key, value in rule.items()})
    return "\n".join([kept, *comments, "[[files]]", keys]).lstrip("\n")


def _comments(item: Any) -> Iterator[str]:
    """Those beside and within an item of a document."""
    if isinstance(item, Whitespace | Null):
        return
    if item.trivia.comment and not (isinstance(item, Table) and item.is_super_table()):
        yield item.trivia.comment
    if isinstance(item, Table | InlineTable):
        within = [inner for _, inner in item.value.body]
    else:
        within = list(item._iter_items()) if isinstance(item, Array) else []
    for inner in within:
        yield from _comments(inner)


def _make_equal(table: MutableMapping[str, Any], wanted: Keys) -> None:
    """Change only what differs, so that the rest keeps its spelling and its comments."""
    for key, value in wanted.items():
        if key not in table:
            table[key] = _inline(value)
        elif isinstance(value, Mapping):
            _make_equal(table[key], value)
        elif isinstance(value, list):
            table[key].extend(value[len(table[key]) :])
        elif table[key] != value:
            table[key] = value
    for key in [key for key in table if key not in wanted]:
        del table[key]


def _inline(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    table = tomlkit.inline_table()
    table.update({key: _inline(item) for key, item in value.items()})
    return table


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


def _replace(path: Path, content: bytes) -> None:
    spare = path.with_name(f".{uuid.uuid4().hex}.toml")
    try:
        files.write_new(spare, content, durable=True)
        if path.exists():
            path.open("ab").close()  # A read-only file is not to be replaced.
            shutil.copymode(path, spare)
        spare.replace(path)
    finally:
        spare.unlink(missing_ok=True)
