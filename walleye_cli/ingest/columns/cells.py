"""Parse one cell. Each parser raises ValueError with what the cell should have been."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from walleye_cli.text import printable

T = TypeVar("T")

_MISSING = {"", "na", "n/a", "n.a.", "<na>", "nan", "null", "(null)", "\\n", "-", "--", "---", "."}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-")
_FULL_WIDTH = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
FIRST_YEAR, LAST_YEAR = 1900, 2100

_is_plain_number = re.compile(r"\d+(\.\d+)?", re.ASCII).fullmatch
_is_plain_fraction = re.compile(r"\d+\.(\d\d?|\d{4,})", re.ASCII).fullmatch
_whole_with_zeros = re.compile(r"(\d+)[.,]0+$").match
_NUMBER = {
    ".": re.compile(r"[-+]?(\d+|[1-9]\d{0,2}([, ']\d{3})+|(?=\.\d))(\.\d*)?([eE][-+]?\d{1,3})?"),
    ",": re.compile(r"[-+]?(\d+|[1-9]\d{0,2}([. ']\d{3})+|(?=,\d))(,\d*)?([eE][-+]?\d{1,3})?"),
}
_CLOCK = r"(\d{1,2})(?:[:h](\d\d)(?::(\d\d(?:\.\d+)?))?)? ?(?:([ap])\.? ?m?\.?)?"
_TIME_OF_DAY = re.compile(r"(?:,? |t)\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]\.?m\.?)? ?(z|[a-z]{3}|[-+]\d\d:?\d\d)?$")
_NUMERIC_DATE = re.compile(r"(\d{1,2})([-/. ]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_DAY_AND_MONTH = re.compile(rf"\d\d?[-/]\d\d?|\d\d?\.\d\d?\.|{_DAY}[-/. ]*([a-z]+)\.?|([a-z]+)[-/. ]*{_DAY}")


@dataclass(frozen=True)
class Style:
    """How a column writes numbers and dates."""

    decimal: str = "."
    date_order: str = "mdy"
    order_assumed: bool = False


_NOT_ALPHANUMERIC = bytes(code for code in range(128) if not chr(code).isalnum())


def clean(cell: str) -> str:
    """Trimmed text, or '' for any way of writing that a value is missing."""
    if _is_plain_number(cell):
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_INVISIBLE).translate(_DASHES | _FULL_WIDTH)
    cell = " ".join(printable(cell).split())
    if wrapped := re.fullmatch(r"""=?"([^"]*)"|'([^']*)'|'([-+\d].*)""", cell):
        cell = wrapped[wrapped.lastindex or 0].strip()
    return "" if cell.lower() in _MISSING else cell


is_error = re.compile(r"#(N/A|GETTING_DATA|#{2,}|[A-Z][A-Z/0_]{2,}[!?])|Err:\d+", re.IGNORECASE).fullmatch


def squash(text: str) -> str:
    """Letters and digits only, so that spacing, case and punctuation do not matter."""
    if text.isascii():
        return text.lower().replace("#", "number").encode().translate(None, _NOT_ALPHANUMERIC).decode()
    text = unicodedata.normalize("NFKD", text.removeprefix("ï..").removeprefix("ï»¿"))
    return re.sub(r"[^a-z0-9]", "", text.lower().replace("#", "number"))


def decimal_marks(cell: str) -> set[str]:
    """The decimal marks under which the cell is a number."""
    if _is_plain_fraction(cell):
        return {"."}
    return {mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)}


def number(cell: str, style: Style) -> float:
    if style.decimal == "." and _is_plain_number(cell):
        if len(cell) <= 15:
            return float(cell)
    elif _NUMBER[style.decimal].fullmatch(cell):
        cell = re.sub("[, ']" if style.decimal == "." else "[. ']", "", cell).replace(",", ".")
    else:
        other = " like the others in its column" if decimal_marks(cell) else ""
        raise ValueError(f"is not a number{other}")
    # Fifteen digits are all that Excel keeps, so a file gives the same numbers after a trip through it.
    return float(f"{float(cell):.15g}")


def whole(cell: str, style: Style) -> int:
    value = number(cell, style)
    if abs(value) > 1e15 or value != int(value):
        raise ValueError("is not a whole number")
    return int(value)


def identifier(cell: str, style: Style) -> int:
    if re.fullmatch(r"\d[.,]\d\dE\+\d\d", cell):
        raise ValueError("was rounded by a narrow Excel column and has lost digits")
    if (value := whole(cell, style)) <= 0:
        raise ValueError("is not a number above 0")
    return value


def age(cell: str, style: Style) -> int:
    return 0 if cell.lower() == "yoy" else whole(cell.removesuffix("+").strip(), style)


def year(cell: str, style: Style) -> int:
    # Excel turns the season 2010-11 into the date 2010-11-01.
    if season := re.fullmatch(r"(\d{4}) ?[-_/] ?(\d{4}|\d\d)(-01( 00:00:00)?)?", cell):
        value = int(season[1])
        if int(season[2]) not in (value + 1, (value + 1) % 100):
            raise ValueError("is not a year, or a season such as 2010-11")
    else:
        value = whole(cell, style)
    if not FIRST_YEAR <= value <= LAST_YEAR:
        raise ValueError("is not a four-digit year")
    return value


def month(cell: str, style: Style) -> int:
    value = _month_named(cell.lower().rstrip(".")) or (whole(cell, style) if decimal_marks(cell) else 0)
    if not 1 <= value <= 12:
        raise ValueError("is not a month")
    return value


def _month_named(word: str) -> int | None:
    return next((i + 1 for i, name in enumerate(_MONTHS) if len(word) >= 3 and name.startswith(word)), None)


def _date_part(cell: str) -> str:
    return re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", "", _TIME_OF_DAY.sub("", cell.lower()))


def lacks_year(cell: str) -> bool:
    """Whether the cell is only a day and month, such as 20-Apr, 4/20 or April 20."""
    parts = _DAY_AND_MONTH.fullmatch(_date_part(cell)) if len(cell) < 40 else None
    return bool(parts and all(_month_named(name) for name in parts.groups() if name))


def with_year(cell: str, year: int) -> str:
    """A day and month as a whole date, with any time of day still after it."""
    time = _TIME_OF_DAY.search(cell.lower())
    text = _date_part(cell).rstrip(".")
    mark = re.fullmatch(r"\d+([-/.])\d+", text)
    return f"{text}{mark[1] if mark else ' '}{year}{time[0] if time else ''}"


def date_orders(cell: str) -> set[str]:
    """The orders under which the cell is a date; empty when the order does not matter."""
    parts = _NUMERIC_DATE.fullmatch(_date_part(with_year(cell, 2000) if lacks_year(cell) else cell))
    if not parts or int(parts[1]) == int(parts[3]):
        return set()
    return {order for order, place in (("mdy", 1), ("dmy", 3)) if int(parts[place]) <= 12}


def date(cell: str, style: Style) -> datetime.date:
    try:
        value = _date(_date_part(cell), style)
    except (ValueError, OverflowError):
        value = None
    if value is None or not FIRST_YEAR <= value.year <= LAST_YEAR:
        order = "4/21/2016" if style.date_order == "mdy" else "21/4/2016"
        raise ValueError(f"is not a date such as 2016-04-21 or {order}")
    return value


def _date(text: str, style: Style) -> datetime.date | None:
    if iso := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)", text):
        return datetime.date(*(int(part) for part in iso.groups() if part))
    if parts := _NUMERIC_DATE.fullmatch(text):
        first, second = int(parts[1]), int(parts[3])
        month_day = (first, second) if style.date_order == "mdy" else (second, first)
        return datetime.date(full_year(parts[4]), *month_day)
    if serial := re.fullmatch(r"(\d{5})([.,]\d+)?", text):
        # R counts days from 1970, so its 2016 would read as Excel's 1946. Before 1960 is refused.
        return _EXCEL_EPOCH + datetime.timedelta(int(serial[1])) if int(serial[1]) >= 21916 else None
    words = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    digits = [word for word in words if word.isdecimal()]
    names = [_month_named(word) for word in words if not word.isdecimal()]
    if len(digits) == 2 and len(names) == 1 and names[0]:
        day, in_year = reversed(digits) if len(digits[0]) == 4 else digits
        return datetime.date(full_year(in_year), names[0], int(day))
    return None


def full_year(digits: str) -> int:
    return int(digits) + (0 if len(digits) != 2 else 2000 if int(digits) < 50 else 1900)


def _as_hours_and_minutes(cell: str) -> str:
    """A strict workbook's PT1H30M0.000S is 1:30:00, and its 01:33:59.99999999 is 1:34:00. Any other cell stays."""
    seconds = r"(\d+(?:\.\d+)?)"
    if parts := re.fullmatch(rf"P(?:(\d+)D)?T(?=\d)(?:(\d+)H)?(?:(\d+)M)?(?:{seconds}S)?", cell):
        days, hours, minutes, rest = (float(part or 0) for part in parts.groups())
    elif parts := re.fullmatch(r"(\d+):([0-5]\d):([0-5]\d\.\d+)", cell):
        days, (hours, minutes, rest) = 0, map(float, parts.groups())
    else:
        return cell
    whole = round(((days * 24 + hours) * 60 + minutes) * 60 + rest)
    return f"{whole // 3600}:{whole // 60 % 60:02d}:{whole % 60:02d}"


def clock(cell: str, style: Style) -> float:
    """Hours after midnight."""
    text = re.sub(r"^\d+[-/]\d+[-/]\d+[ t]", "", _as_hours_and_minutes(cell).lower())
    if re.fullmatch(r"0[.,]\d+", text):
        return round(float(text.replace(",", ".")) * 1440) / 60
    text = re.sub(r"^(\d\d?)(\d\d)(?:[.,]0+)?( ?[ap].*)?$", r"\1:\2\3", text)
    if parts := re.fullmatch(_CLOCK, text):
        hour, minute = int(parts[1]), int(parts[2] or 0)
        if parts[4] and 1 <= hour <= 12:
            hour = hour % 12 + 12 * (parts[4] == "p")
        # A spreadsheet's time of the next morning is written 25:30:00.
        if minute < 60 and hour * 60 + minute <= (2880 if parts[3] else 1440):
            return (hour * 60 + minute + round(float(parts[3] or 0) / 60)) / 60
    raise ValueError("is not a time such as 7:30 PM, 19:30 or 1930")


def moment(cell: str, style: Style) -> float:
    """Hours after midnight or, where the cell has a date too, since the calendar began."""
    dated = re.fullmatch(r"(.*?\d)(?:,? |T)(\d{1,2}:\d\d.*)", cell)
    if serial := re.fullmatch(r"(\d{5})[.,](\d+)", cell):
        return 24 * date(serial[1], style).toordinal() + clock(f"0.{serial[2]}", style)
    if not dated or re.match(r"1899-12-3|190[04]-01-0", cell):
        return clock(cell, style)
    return 24 * date(dated[1], style).toordinal() + clock(dated[2].removesuffix("Z"), style)


def duration(cell: str, style: Style) -> float:
    cell = _as_hours_and_minutes(cell)
    if parts := re.fullmatch(r"(?:1899-12-3[01] )?(\d+):([0-5]\d)(?::\d\d)?", cell):
        return (int(parts[1]) * 60 + int(parts[2])) / 60
    if parts := re.fullmatch(r"(?i)(?=\d)(?:([\d.,]+) ?h(?:ou)?r?s?\.?)? ?(?:(\d+) ?m(?:in(?:ute)?s?)?\.?)?", cell):
        return number(parts[1] or "0", style) + int(parts[2] or 0) / 60
    return number(cell, style)


def words(groups: Mapping[T, Iterable[str]]) -> dict[str, T]:
    """A look-up from each squashed spelling to its meaning."""
    return {squash(word): meaning for meaning, spellings in groups.items() for word in spellings}


def word(cell: str) -> str:
    """A cell squashed for a look-up. A spreadsheet's 1.0 is 1."""
    return squash(parts[1] if (parts := _whole_with_zeros(cell)) else cell)
