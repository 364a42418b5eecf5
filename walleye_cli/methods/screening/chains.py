"""Lakes that may be one water, and the evidence. This joins nothing: only the input `chains` does.

    enough alone     An estimate's notes say that it covers several lakes, or name another lake.
                     An estimate was left out because it covers far more than its lake.
                     A surveyed lake is named as a chain.
                     Two lakes have the same estimate in two or more years, and in most that both were surveyed.
    only in support  The same estimate in one year, which chance gives a few pairs in a state.

Lakes are put together if a note or the same estimate links them, or if their estimates cover the same larger area.
Only a WBIC in a note can link lakes that are known to be far apart.
"""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import polars as pl

from walleye_cli.messages import worded
from walleye_cli.text import listing, quoted

Row = dict[str, Any]
_NEAR_KM, _KM_PER_DEGREE = 10, 111
_LARGER, _SAME_AREA = 1.3, 1.1
# "Pike Chain" and "Chain O' Lakes", but not "Chain Lake" or "Upper Chain Lake".
_NAMED_AS_CHAIN = re.compile(r"(?i)\w\W+chain\b(?!\W*(lakes?|lk)\b)|\bchain[ -]o")
_LONGEST_NOTE = 140


@dataclass(frozen=True)
class Evidence:
    """A message about `lakes`. The first is the one that it was found under."""

    lakes: tuple[int, ...]
    said: str | None


def likely(estimates: pl.DataFrame, lakes: pl.DataFrame, surveyed: set[int]) -> list[tuple[list[int], list[str]]]:
    """The WBICs of each likely chain and its evidence, the best supported first.

    `estimates` have wbic, year, adults, notes, covered_area_ha, and two marks: `several` if a note says that it
    covers several lakes, and `too_large` if it was left out for its area.
    """
    rows = estimates.sort("wbic", "year", "adults").to_dicts()
    known = {row["wbic"]: {"wbic": row["wbic"]} for row in rows} | {lake["wbic"]: lake for lake in lakes.to_dicts()}
    found = [*_from_notes(rows, known), *_from_names(known, surveyed | set(estimates["wbic"]))]
    found += _from_areas(rows, known, {wbic for item in found for wbic in item.lakes})
    found += _from_equal_figures(rows, known, {wbic for item in found for wbic in item.lakes})
    groups: list[set[int]] = []
    for item in found:
        linked = [group for group in groups if group & set(item.lakes)]
        groups = [group for group in groups if group not in linked] + [set(item.lakes).union(*linked)]
    chains = [(sorted(group), [e.said for e in found if e.said and e.lakes[0] in group]) for group in groups]
    return sorted(chains, key=lambda chain: (-len(chain[1]), -len(chain[0]), chain[0]))


def _near(first: Row, second: Row) -> bool | None:
    """By their positions, or else their counties. None if that is unknown."""
    if all(lake.get(name) is not None for lake in (first, second) for name in ("latitude", "longitude")):
        east = (first["longitude"] - second["longitude"]) * math.cos(math.radians(first["latitude"]))
        return _KM_PER_DEGREE * math.hypot(first["latitude"] - second["latitude"], east) <= _NEAR_KM
    if first.get("county") and second.get("county"):
        return first["county"].casefold() == second["county"].casefold()
    return None


def _words(text: str | None) -> str:
    """Lower-case words, with a space before and after each."""
    return f" {' '.join(re.findall(r'[a-z0-9]+', (text or '').lower()))} "


def _from_notes(rows: list[Row], known: dict[int, Row]) -> Iterator[Evidence]:
    noted = [row for row in rows if row["notes"] or row["several"]]
    names = {wbic: _words(lake.get("name")) for wbic, lake in known.items()} if noted else {}
    short_names = {wbic: name.replace(" lake ", " ") for wbic, name in names.items()}
    for row in noted:
        wbic, note = row["wbic"], _words(row["notes"])
        # A number of up to four digits is more likely a year, an area or a count than a WBIC.
        others = {int(number) for number in re.findall(r"(?<= )\d{5,9}(?= )", note)} & known.keys()
        # "Deer" and "Long" are everyday words, so without "Lake" they count only in a note about several lakes.
        spelled = short_names if row["several"] else names
        namesakes: dict[str, list[int]] = defaultdict(list)
        for other, name in spelled.items():
            if name.strip() and name in note and name not in names[wbic]:
                namesakes[name] += [other] if _near(known[wbic], known[other]) is not False else []
        others |= {lakes[0] for lakes in namesakes.values() if len(lakes) == 1}
        if (others := others - {wbic}) or row["several"]:
            text = quoted(row["notes"], _LONGEST_NOTE) if row["notes"] else "that it covers several lakes"
            yield Evidence((wbic, *sorted(others)), worded("The {} estimate under {} says {}", row["year"], wbic, text))


def _from_names(known: dict[int, Row], surveyed: set[int]) -> Iterator[Evidence]:
    for wbic in sorted(surveyed & known.keys()):
        if _NAMED_AS_CHAIN.search(known[wbic].get("name") or ""):
            yield Evidence((wbic,), worded("The name of {} says that it is a chain, or in one", wbic))


def _from_areas(rows: list[Row], known: dict[int, Row], suspected: set[int]) -> list[Evidence]:
    """Each lake's newest estimate of a larger water. Under twice the lake's area, it only supports other evidence."""
    newest = {}
    for row in rows:
        listed, covered = known[row["wbic"]].get("area_ha"), row["covered_area_ha"]
        if listed and covered and (row["too_large"] or (row["wbic"] in suspected and covered > _LARGER * listed)):
            newest[row["wbic"]] = (row["year"], row["wbic"], round(covered, 1), round(listed, 1))
    wording = "The {} estimate under {} covers about {ha}, and that lake has {ha}"
    found = [Evidence((wbic,), worded(wording, *values)) for wbic, values in newest.items()]
    for (_, first, first_ha, _), (_, second, second_ha, _) in itertools.combinations(newest.values(), 2):
        if max(first_ha / second_ha, second_ha / first_ha) <= _SAME_AREA and _near(known[first], known[second]):
            found.append(Evidence((first, second), None))
    return found


def _from_equal_figures(rows: list[Row], known: dict[int, Row], suspected: set[int]) -> Iterator[Evidence]:
    years, having, equal = defaultdict(set), defaultdict(set), defaultdict(list)
    for row in rows:
        years[row["wbic"]].add(row["year"])
        having[row["year"], round(row["adults"])].add(row["wbic"])
    for (year, adults), lakes in sorted(having.items()):
        for pair in itertools.combinations(sorted(lakes), 2):
            equal[pair].append(f"{adults:,} in {year}")
    for (first, second), figures in sorted(equal.items()):
        repeated = len(figures) > max(1, len(years[first] & years[second]) / 2)
        if (repeated or suspected & {first, second}) and _near(known[first], known[second]) is not False:
            said = worded("{} and {} have the same estimate: {}", first, second, listing(figures, 4))
            yield Evidence((first, second), said)
