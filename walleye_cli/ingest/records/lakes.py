"""Find a lake by its name."""

import difflib
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import polars as pl

from walleye_cli.ingest.columns.cells import squash
from walleye_cli.ingest.kind import set_aside
from walleye_cli.messages import with_remedy
from walleye_cli.text import listing, printable, quoted

col = pl.col


def plain_name(name: str) -> str:
    """'Lake Nokomis', 'NOKOMIS LAKE' and 'Nokomis' are one name."""
    return squash(re.sub(r"\b(lake|lk)\b", "", name.lower())) or name.casefold()


_SHORT = {"st": "saint", "ste": "sainte", "mt": "mount", "lt": "little", "fl": "flowage", "no": "number"}
_COMPASS = {"n": "north", "s": "south", "e": "east", "w": "west"}
_PART_LAST = re.compile(r"(?i)(.+),\s*((?:north|south)?(?:east|west)?|upper|middle|lower|big|little)\W*")
# Other names in brackets, and the township, range and section.
_ADDITIONS = re.compile(r"(?i)\([^)]*\)?|\[[^\]]*\]?|\bT\d+N\s*R\d+[EW](\s*S\d+)?")
_LOCATION = re.compile(r"(?i)[(\[]?\bT? ?\d+ ?N[ ,]*R? ?\d+ ?[EW](?:[ ,]*(?:S|Sec\.?)? ?\d+)?[)\]]?")
_WATER = (
    "lakes?|lk|flowage|fl|flow|(mill)?ponds?|reservoir|creek|cr|brook|river|chain|slough|marsh|bog|springs?|inlet|"
    "outlet|channel|thoroughfare"
)
_PART = r"(north|south)?(east|west)?|[nsew]|upper|middle|lower|big|little|no|number|\d+|one|two|three|i+"
_SITE = r"park|landing|ramp|launch|access|beach|dock|pier|marina|campground|resort|site|station|bridge|road|rd"
_MOST_NEAREST, _SHORTLIST, _LEAST_LIKENESS = 3, 30, 0.7


def _spelled_out(name: str) -> str:
    """'bigSaintGermain' is 'Big St. Germain Lake', and 'N. Turtle' is 'Turtle Lake, North'."""
    if parts := _PART_LAST.fullmatch(name):
        name = f"{parts[2]} {parts[1]}"
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub("['\u2019]", "", name))
    words = re.findall(r"[^\W_]+|#", spaced.lower())
    # A leading L may be Little.
    words = [word for place, word in enumerate(words) if word not in ("lake", "lk") and not (place and word == "l")]
    if len(words) > 1:
        words = [_SHORT.get(word) or _COMPASS.get(word, word) for word in words]
    return squash("".join(words)) or name.casefold()


def _bare(name: str) -> str:
    """'Averill Lake (Mud)' is Averill, and never Mud."""
    return _spelled_out(_ADDITIONS.sub(" ", name).strip() or name)


def _before_a_site(name: str) -> Iterator[str]:
    """Each start of the name that is followed only by a site: Long Lake, in 'Long Lake COUNTY PARK (31N 07E 14)'.

    A site has a word such as Park, or a land-survey location. It names no other water, as 'Long Lake Flowage' does.
    """
    text, located = _LOCATION.subn(" ", name)
    for word in re.finditer(r"[^\W_]+", text):
        start, rest = text[: word.end()], text[word.end() :]
        # 'Pine Island Park' is not Pine Lake.
        if rest.strip() and not (re.search(rf"(?i)\b({_WATER})\b", start) or re.match(r" *[,:(@]| - | at ", rest)):
            continue
        words = re.findall(r"[^\W_]+", rest.lower().replace(start.lower(), " "))
        is_site = any(re.fullmatch(_SITE, word) for word in words)
        is_part = bool(words) and all(re.fullmatch(_PART, word) for word in words)
        is_other = any(re.fullmatch(_WATER, word) for word in words) or (words and words[0].isdecimal())
        if (is_site or located) and not is_part and not is_other:
            yield start


def _county(county: str) -> str:
    return re.sub("^saint", "st", squash(county).removesuffix("county"))


def _one_letter_apart(first: str, second: str) -> bool:
    short, long = sorted((first, second), key=len)
    if len(short) == len(long):
        return sum(a != b for a, b in zip(short, long, strict=True)) == 1
    return len(long) == len(short) + 1 and any(long[:at] + long[at + 1 :] == short for at in range(len(long)))


def _letter_pairs(key: str) -> set[str]:
    return {f" {key} "[at : at + 2] for at in range(len(key) + 1)}


def _likeness(first: str, second: str) -> float:
    return difflib.SequenceMatcher(None, first, second).ratio()


class SeveralLakes(LookupError):
    """A name fits more than one lake."""


class _Lake(NamedTuple):
    wbic: int
    name: str
    county: str


def _once_each(lakes: Iterable[_Lake]) -> list[_Lake]:
    """Two lists may both hold a lake. The first entry with a county stands for it."""
    kept: dict[int, _Lake] = {}
    for lake in lakes:
        if lake.wbic not in kept or (lake.county and not kept[lake.wbic].county):
            kept[lake.wbic] = lake
    return list(kept.values())


class LakeNames:
    """Looks lakes up in the lake list. `notes` gathers (file, sentence) for a corrected county or a site."""

    def __init__(self, lakes: pl.DataFrame) -> None:
        self._rows = lakes.drop_nulls(["wbic", "name"]).select("wbic", "name", col("county").fill_null(""))
        self.notes: list[tuple[str, str]] = []

    def add(self, lakes: pl.DataFrame) -> None:
        """Know these `name`s too, each with its `wbic` and `county`."""
        if lakes.height:
            self._rows = pl.concat([self._rows, lakes.select("wbic", "name", col("county").fill_null(""))])
            for cached in ("_indexes", "_by_letter_pair"):
                vars(self).pop(cached, None)

    def has(self, name: str) -> bool:
        return any(self._named(name))

    def find(self, name: str, county: str | None = None) -> int:
        """The WBIC, or a LookupError that says why there is not exactly one."""
        wanted = _county(self._corrected(county) or county) if county else None
        where = f" in {quoted(county)}" if county else ""
        for lakes in self._named(name):
            found = _once_each(lake for lake in lakes if wanted in (None, _county(lake.county)))
            if len(found) == 1:
                return found[0].wbic
            if found:
                options = [f"{lake.wbic} ({lake.county or 'no county'})" for lake in found]
                raise SeveralLakes(f"several lakes are named {quoted(name)}{where}: {listing(options, 12)}")
        problem = f"no lake named {quoted(name)}{where} is in the lake list"
        if county and self.has(name):
            problem += self._elsewhere(name, county)
        elif nearest := self.nearest(name, county):
            problem += f". Nearest: {listing(nearest)}"
        raise LookupError(problem)

    def nearest(self, name: str, county: str | None = None) -> list[str]:
        """Lakes to offer for a name that matches none. Those of the county come first."""
        key, wanted = _bare(name), _county(self._corrected(county) or county) if county else None
        pairs = _letter_pairs(key)
        shared = Counter(other for pair in sorted(pairs) for other in self._by_letter_pair.get(pair, ()))
        shortlist = sorted(shared, key=lambda other: -shared[other] / (len(other) + len(key)))[:_SHORTLIST]
        ranked = sorted(
            (_county(lake.county) != wanted, -likeness, lake)
            for other in shortlist
            if (likeness := _likeness(key, other)) >= _LEAST_LIKENESS or (len(key) > 3 and key in other)
            for lake in self._indexes[-1][other]
        )
        return [self._describe(lake) for lake in _once_each(lake for *_, lake in ranked)[:_MOST_NEAREST]]

    def fill_wbic(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Fill in the WBIC of rows that give only a name. A row whose name is not that of one lake is set aside."""
        unnamed = col("wbic").is_null() & col("name").is_not_null()
        matched: list[tuple[str, str | None, int | None, str | None]] = []
        sites: list[str] = []
        for name, county in rows.filter(unnamed).select("name", "county").unique().rows():
            try:
                matched.append((name, county, self.find(name, county), None))
            except LookupError as error:
                if not self.has(name) and (lake := self._without_site(name, county)):
                    matched.append((name, county, lake.wbic, None))
                    sites.append(name)
                else:
                    matched.append((name, county, None, with_remedy(str(error), "Add its WBIC")))
        if not matched:
            return rows
        schema = {"name": pl.String, "county": pl.String, "wbic of name": pl.Int64, "why unmatched": pl.String}
        found = pl.DataFrame(matched, schema=schema, orient="row")
        rows = rows.join(found, on=["name", "county"], how="left", nulls_equal=True, maintain_order="left")
        by_name = rows.filter(unnamed & col("wbic of name").is_not_null())
        self._note_counties(by_name)
        self._note_sites(by_name.filter(col("name").is_in(sites)))
        rows = set_aside(rows, unnamed & col("wbic of name").is_null(), "bad row", col("why unmatched"))
        return rows.with_columns(wbic=pl.coalesce("wbic", "wbic of name")).drop("wbic of name", "why unmatched")

    @cached_property
    def _indexes(self) -> list[dict[str, list[_Lake]]]:
        """Lakes by their names as written, spelled out, and bare."""
        indexes: list[dict[str, list[_Lake]]] = [defaultdict(list) for _ in range(3)]
        for lake in sorted(set(map(_Lake._make, self._rows.rows()))):
            for index, key in zip(indexes, (plain_name, _spelled_out, _bare), strict=True):
                index[key(lake.name)].append(lake)
        return indexes

    @cached_property
    def _by_letter_pair(self) -> dict[str, list[str]]:
        """The names that hold each pair of letters. It narrows thousands of names to the few worth comparing."""
        keys = defaultdict(list)
        for key in self._indexes[-1]:
            for pair in _letter_pairs(key):
                keys[pair].append(key)
        return keys

    @cached_property
    def _counties(self) -> dict[str, str]:
        return {_county(county): county for county in self._rows["county"].unique().sort() if _county(county)}

    def _named(self, name: str) -> list[list[_Lake]]:
        """The lakes of a name, from the closest way to match it to the loosest."""
        keys = (plain_name(name), _spelled_out(name), _spelled_out(name))
        return [index.get(key, []) for index, key in zip(self._indexes, keys, strict=True)]

    def _without_site(self, name: str, county: str | None) -> _Lake | None:
        """The lake that a name with a site after it leaves, if it leaves just one."""
        wanted = _county(self._corrected(county) or county) if county else None
        named = (lake for start in _before_a_site(name) for lakes in self._named(start) for lake in lakes)
        found = _once_each(lake for lake in named if wanted in (None, _county(lake.county)))
        # A lake that is listed with its location may be a namesake in another township.
        return found[0] if len(found) == 1 and not _LOCATION.search(found[0].name) else None

    def _note_sites(self, rows: pl.DataFrame) -> None:
        for file, name in rows.drop_nulls("file").group_by("file").agg(col("name").min()).sort("file").rows():
            note = f"Names such as {quoted(name, 80)} were read as a listed lake, followed by a site on it."
            self.notes.append((file, note))

    def _corrected(self, county: str) -> str | None:
        """For a county that the list does not have, the only one that is a letter away."""
        given = _county(county)
        if given in self._counties:
            return None
        near = [spelling for key, spelling in self._counties.items() if _one_letter_apart(given, key)]
        return near[0] if len(near) == 1 else None

    def _elsewhere(self, name: str, county: str) -> str:
        """The end of the error for a name that is listed only in other counties: where it is, and how to recode.

        Recoding is not offered for a county that the list has, since that would move its other lakes too.
        """
        given = _county(county)
        lakes = _once_each(lake for named in self._named(name) for lake in named)
        lakes.sort(key=lambda lake: -_likeness(given, _county(lake.county)))
        text = f", which has {listing(map(self._describe, lakes), 5)}"
        if given in self._counties or self._corrected(county) or not lakes[0].county:
            return text
        key = county if re.fullmatch(r"[A-Za-z0-9_-]+", county) else json.dumps(county, ensure_ascii=False)
        line = f"values = {{ county = {{ {key} = {json.dumps(lakes[0].county, ensure_ascii=False)} }} }}"
        return (
            f"{text} but no county {quoted(county)}. If that is {quoted(lakes[0].county)}, "
            f"put `{printable(line)}` in this file's [[files]] entry in walleye.toml"
        )

    def _note_counties(self, rows: pl.DataFrame) -> None:
        for file, county in sorted(rows.select("file", "county").drop_nulls().unique().rows()):
            if meant := self._corrected(county):
                note = f"The lake list has no county {quoted(county)}, so it was read as {quoted(meant)}."
                if (file, note) not in self.notes:
                    self.notes.append((file, note))

    @staticmethod
    def _describe(lake: _Lake) -> str:
        return f"{quoted(lake.name)} ({lake.wbic}, {printable(lake.county) or 'no county'})"
