"""Add keys to a [[files]] entry of walleye.toml, leaving all else in the file as the user typed it."""

import codecs
import os
import re
import shutil
import tomllib
import uuid
from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit

from walleye_cli.errors import UsageError
from walleye_cli.runner import files
from walleye_cli.settings.load import FORMAT_VERSION

Keys = Mapping[str, Any]
_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
# An entry runs to the next section, less the comments and blank lines above that section.
_ENTRY = re.compile(
    r"^[ \t]*\[\[ *files *\]\].*\n(?:(?:[ \t]*(?:#.*)?\r?\n)*[ \t]*(?:\[files\.|[^\s#\[]).*\n)*", re.MULTILINE
)


def add(path: Path, entries: list[Keys], merge: bool = True) -> None:
    """Write the `entries`, each with its `pattern`. The file is replaced whole, or not at all.

    With `merge`, each is added to the last entry that has its pattern and sheet, if there is one.
    """
    path = path.resolve()
    try:
        raw = path.read_bytes() if path.exists() else f"format_version = {FORMAT_VERSION}{os.linesep}".encode()
        mark, encoding, text = _decoded(raw)
        for entry in entries:
            text = _with_entry(text, entry, merge)
        tomllib.loads(text)
        try:
            content = mark + text.encode(encoding)
        except UnicodeEncodeError:  # A header that Windows-1252 cannot hold.
            content = text.encode("utf-8-sig")
        _replace(path, content)
    except OSError as error:
        raise UsageError(f"Cannot write {path}: {error.strerror}. That answer was not saved.") from error
    except (tomllib.TOMLDecodeError, tomlkit.exceptions.TOMLKitError) as error:
        raise UsageError(f"Cannot add to {path}: {error}. It is unchanged; add the answer by hand.") from error


def _decoded(raw: bytes) -> tuple[bytes, str, str]:
    """The byte-order mark, the encoding and the text."""
    mark = next((mark for mark in _MARKS if raw.startswith(mark)), b"")
    encoding = _MARKS.get(mark, "utf-8")
    try:
        return mark, encoding, raw[len(mark) :].decode(encoding)
    except UnicodeDecodeError:
        return b"", "cp1252", raw.decode("cp1252", errors="replace")


def _with_entry(text: str, entry: Keys, merge: bool) -> str:
    line_end = "\r\n" if "\r\n" in text else "\n"
    text += line_end * (bool(text) and not text.endswith("\n"))
    blocks = list(_ENTRY.finditer(text))
    if not blocks and "files" in tomllib.loads(text):  # They are written as files = [{...}].
        whole: Any = tomlkit.parse(text)
        whole["files"].append(_inline(entry))
        return tomlkit.dumps(whole)
    # Only the one entry is rewritten, since tomlkit would gather scattered entries and part comments from sections.
    for block in reversed(blocks) if merge else ():
        part: Any = tomlkit.parse(block[0])
        if _place(part["files"][0]) == _place(entry):
            _update(part["files"][0], {key: value for key, value in entry.items() if key not in ("pattern", "sheet")})
            return text[: block.start()] + re.sub(r"\r?\n", line_end, tomlkit.dumps(part)) + text[block.end() :]
    new = tomlkit.dumps({key: _inline(value) for key, value in entry.items()})
    return text + f"\n[[files]]\n{new}".replace("\n", line_end)


def _place(entry: Keys) -> tuple[str, str]:
    return entry.get("pattern", "").lower(), entry.get("sheet", "").lower()


def _update(table: MutableMapping[str, Any], keys: Keys) -> None:
    """Tables and lists are added to, and other values replaced. A header has one meaning, the newest."""
    for ours, theirs in list(table.get("columns", {}).items()):
        if theirs in (*keys.get("columns", {}).values(), *keys.get("ignore_columns", ())):
            del table["columns"][ours]
    for key, value in keys.items():
        if key in table and isinstance(value, Mapping):
            _update(table[key], value)
        elif key in table and isinstance(value, list):
            table[key].extend([item for item in value if item not in table[key]])
        else:
            table[key] = _inline(value)


def _inline(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    table = tomlkit.inline_table()
    table.update({key: _inline(item) for key, item in value.items()})
    return table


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
