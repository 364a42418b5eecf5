"""Make an .xlsx archive safe for the native reader, which gives null for cells whose value is unknown."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from xml.etree import ElementTree

from walleye_cli.ingest import limits

_CHUNK_BYTES = 4 * 1024**2
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c(?=[\s>])(?:[^<>]*?\sr=["']([A-Z]+)(\d+))?+[^<>]*+(?<!/)>""")
_ROW_OR_CELL = re.compile(rb"""<(?:\w+:)?(row|c)(?=[\s>/])(?:[^<>]*?\sr\s*=\s*["']([A-Za-z]*)(\d+))?+[^<>]*?(/?)>""")

_ERROR_TYPE = rb"""\st\s*=\s*["']e["']"""
_STORED = rb"\s*<(?:\w+:)?v(?:\s[^<>]*)?(?<!/)>\s*[^<\s]"
# It starts with a rare letter, which makes it many times faster than a search for cells.
_BARE_FORMULA = re.compile(rb"f(?:(?<=[/:]f)\s*>|(?<=[<:]f)(?:\s[^<>]*)?/>)(?!%b)" % _STORED)
_ERROR_OR_FORMULA = re.compile(
    rb"<(?P<prefix>(?:\w+:)?)c(?=[\s>])(?=[^<>]*?%b|[^<>]*+>\s*<(?:\w+:)?f[\s>/])(?P<attributes>[^<>]*+)(?<!/)>"
    rb"(?P<inside>(?:[^<]++|<(?!/?(?P=prefix)c[\s>/]))*+)</(?P=prefix)c\s*>" % _ERROR_TYPE
)
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w*)["']""")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^<>]*)?(?:/>|(?<!/)>([^<]*))")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_INLINE_TEXT = re.compile(rb"<(?:\w+:)?is[\s>/]")


def prepare(name: str, content: bytes, wanted: Callable[[str], bool]) -> tuple[bytes, set[str]]:
    """The archive with its unknown cells as text, and the hidden sheets, which are unchecked and must not be loaded."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        tabs = _tabs(name, archive)
        skipped = {tab.title for tab in tabs if tab.hidden and not wanted(tab.title)}
        read = {tab.path for tab in tabs if tab.title not in skipped}
        unread = {tab.path for tab in tabs} - read
        members = [member for member in archive.infolist() if _key(member.filename) not in unread]
        limits.check(name, sum(m.file_size for m in members), limits.UNPACKED_BYTES, "bytes when unpacked")
        to_mend = []
        for member in members:
            path = _key(member.filename)
            if path not in read and "worksheets/" not in path:
                archive.read(member)  # Checks the checksum.
                continue
            extent, unknowns = _Extent(name), False
            for piece in _pieces(archive, member):
                extent.add(piece)
                unknowns = unknowns or _mended(piece) != piece
            if unknowns:
                to_mend.append(member)
        return (_repack(archive, members, to_mend) if to_mend else content), skipped


@dataclass(frozen=True)
class _Tab:
    title: str
    path: str
    hidden: bool


def _tabs(name: str, archive: zipfile.ZipFile) -> list[_Tab]:
    """Empty if the archive has no list of sheets that can be read here; the native reader then decides."""
    members = {_key(member.filename): member for member in archive.infolist()}

    def elements(path: str, tag: str) -> list[dict[str, str]]:
        if path not in members:
            return []
        limits.check(name, members[path].file_size, limits.UNPACKED_BYTES, "bytes when unpacked")
        try:
            root = ElementTree.fromstring(archive.read(members[path]))
        except ElementTree.ParseError:
            return []
        return [{key.rpartition("}")[2]: value for key, value in e.items()} for e in root.iterfind(f".//{{*}}{tag}")]

    def links(path: str) -> Iterator[tuple[dict[str, str], str]]:
        folder, file = posixpath.split(path)
        for link in elements(posixpath.join(folder, "_rels", f"{file}.rels"), "Relationship"):
            yield link, _key(posixpath.join(folder, link.get("Target", "")))

    book = next((to for link, to in links("") if link.get("Type", "").endswith("/officeDocument")), "xl/workbook.xml")
    paths = {link.get("Id"): to for link, to in links(book)}
    return [
        _Tab(sheet.get("name", ""), paths.get(sheet.get("id"), ""), sheet.get("state", "visible") != "visible")
        for sheet in elements(book, "sheet")
    ]


def _key(path: str) -> str:
    return posixpath.normpath(path.replace("\\", "/")).lstrip("/").lower()


def _pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """The XML of a sheet, cut only between rows."""
    with archive.open(member) as file:
        held: list[bytes] = []
        while chunk := file.read(_CHUNK_BYTES):
            if (end := max(chunk.rfind(b"/row>"), chunk.rfind(b":row>"))) >= 0:
                end += len(b"/row>")
                yield b"".join([*held, chunk[:end]])
                held, chunk = [], chunk[end:]
            held.append(chunk)
        yield b"".join(held)


@dataclass
class _Extent:
    """The reader allocates the whole rectangle of a sheet, so one far-off cell can need gigabytes."""

    name: str
    width: int = 0
    height: int = 0
    row: int = 0
    column: int = 0

    def add(self, piece: bytes) -> None:
        cells = _FILLED_CELL.findall(piece)
        columns = {letters for letters, _ in cells}
        if cells and b"" not in columns:
            self.width = max(self.width, *map(_column_number, columns))
            self.row = max(map(int, {row for _, row in cells}))
            self.height = max(self.height, self.row)
        else:
            self._count(piece)
        limits.check(self.name, self.width, limits.COLUMNS, "columns")
        limits.check(self.name, self.width * self.height, limits.WORKBOOK_CELLS, "cells in one sheet")

    def _count(self, piece: bytes) -> None:
        """A row or cell with no address follows the one before it."""
        for tag, letters, row, empty in _ROW_OR_CELL.findall(piece):
            if tag == b"row":
                self.row, self.column = int(row or self.row + 1), 0
                continue
            self.column = _column_number(letters.upper()) or self.column + 1
            if not empty:
                self.width, self.height = max(self.width, self.column), max(self.height, int(row or self.row))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _mended(piece: bytes) -> bytes:
    if b'"e"' in piece or b"'e'" in piece or _BARE_FORMULA.search(piece):
        return _ERROR_OR_FORMULA.sub(_as_text, piece)
    return piece


def _as_text(cell: re.Match[bytes]) -> bytes:
    """An error or a formula with no stored value, as a cell of text. Any other cell is left as it is."""
    prefix, attributes, inside = cell.groups()
    kind = typed[1] if (typed := _TYPE.search(attributes)) else b"n"
    value = _VALUE.search(inside)
    text = (value[1] or b"").strip() if value else b""
    if kind != b"e" and (text or (value and kind == b"str") or _INLINE_TEXT.search(inside)):
        return cell[0]
    text = text or (b"#FORMULA!" if _FORMULA.search(inside) else b"#UNKNOWN!")
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, _TYPE.sub(b"", attributes), prefix, text, prefix, prefix)


def _repack(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo], to_mend: list[zipfile.ZipInfo]) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for member in members:
            pieces = _pieces(archive, member)
            with copy.open(member.filename, "w", force_zip64=True) as file:
                file.writelines(map(_mended, pieces) if member in to_mend else pieces)
    return buffer.getvalue()
