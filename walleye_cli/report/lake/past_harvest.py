"""What was harvested from one lake: in fish against its adults, and in weight against their growth."""

from collections.abc import Iterator
from dataclasses import dataclass

from walleye_cli.report import caveat, provisional, verdicts
from walleye_cli.report.estimators.account import account_of
from walleye_cli.report.lake.dossier import Dossier, Row
from walleye_cli.report.numeric_limit import counts_all_adults, limit_columns
from walleye_cli.tables.method_names import GROWTH
from walleye_cli.text import chance, figure, percent, year_ranges

FISHERIES = ("angling", "tribal")
SURE, _LIKELY = 0.9, 0.65
# Two estimates of growth are far apart when the larger is this many times the smaller.
_APART = 1.5
# A finding more than this many years before the plan gets only a line.
_LONG_AGO = 10


@dataclass(frozen=True)
class Harvest:
    """One year's harvest in whole fish, and those `counted` against the adults. Unless `whole`, both are minimums."""

    year: int
    by_fishery: dict[str, int | None]
    counted: int | None
    whole: bool
    row: Row

    @classmethod
    def of(cls, row: Row) -> "Harvest":
        counts = {name: row[f"{name}_harvested"] for name in FISHERIES}
        whole = all(count is not None and row[f"{name}_complete"] for name, count in counts.items())
        rate, fish = limit_columns(row)
        parts = [row.get(f"{name}_{fish}") for name, count in counts.items() if count]
        counted = None
        if row[rate] is not None:
            counted = round(row[rate] * row["adults"])
        elif None not in parts:
            counted = round(sum(filter(None, parts)))
        return cls(row["year"], {name: n if n is None else round(n) for name, n in counts.items()}, counted, whole, row)

    @property
    def fish(self) -> int:
        return sum(filter(None, self.by_fishery.values()))

    @property
    def in_words(self) -> str:
        return f"{'' if self.whole else 'at least '}{self.fish:,}"


def last(lake: Dossier) -> Harvest | None:
    """The newest harvest with an angler survey, or else the newest in which fish were speared."""
    speared = [row for row in lake.years if row["tribal_harvested"]]
    row = lake.newest("angling_harvested") or next(reversed(speared), None)
    return Harvest.of(row) if row else None


def is_long_ago(lake: Dossier, row: Row) -> bool:
    return lake.plan_year - row["year"] > _LONG_AGO


def share_of_adults(lake: Dossier, row: Row) -> str:
    """The arithmetic of the exploitation rate, for a year that has been judged against the numeric limit."""
    taken, adults = Harvest.of(row), round(row["adults"])
    limit = f"{'over' if row['over_numeric_limit'] else 'within'} the limit of {percent(lake.limit)}"
    if is_long_ago(lake, row):
        return f"The {taken.year} harvest was {limit} of adults."
    start = f"In {taken.year}, {taken.in_words} fish of all sizes were harvested"
    if taken.counted is None or not adults:
        return f"{start}. Those of adult size were {limit} of that spring's {adults:,} adults."
    which = f"Only those of {lake.adult_length} and over count against the adults"
    if counts_all_adults(row):
        which = f"Only the adults count, including mature fish under {lake.adult_length}"
    counted = min(taken.counted, taken.fish)
    return f"{start}. {which}: {counted:,}, or {counted / adults:.0%} of that spring's {adults:,} adults, {limit}."


def verdict(lake: Dossier) -> tuple[str, str]:
    """The newest verdict, and its arithmetic with how sure it is."""
    row = lake.newest("overharvested")
    if row is None:
        return "We cannot say whether the harvest here outweighs growth.", (
            f"There is {verdicts.NONE}, because no year has all that one takes: an estimate of adults, enough of them "
            "measured, an angler survey and spearing records."
        )
    over, p = row["overharvested"], row["overharvest_probability"]
    chance_right = 1 if p is None else round(p if over else 1 - p, 9)
    answer = f"In {row['year']} the lake was {'probably ' * (chance_right < SURE)}{verdicts.WORDS[over]}."
    if row["unsettled"]:
        answer = f"Whether the lake was {verdicts.OVER} in {row['year']} is {verdicts.UNSETTLED}."
    elif chance_right < _LIKELY:
        answer = f"In {row['year']} the lake was {verdicts.WORDS[over]} by the best estimate, but it was close."
    if provisional.holds(row):
        answer = f"{caveat.WORD.capitalize()}: {answer[0].lower()}{answer[1:]}"
    return answer, " ".join(_behind_the_verdict(lake, row))


def _behind_the_verdict(lake: Dossier, row: Row) -> Iterator[str]:
    mass, partial = lake.units.mass, row["y_over_p"] is None
    ratio = row["y_over_p_minimum" if partial else "y_over_p"]
    grown = row["production_kg_ha"] * row["area_ha"]
    harvest = "the harvest" if account_of(row["method"]).counts_short else "the adults harvested"
    yield f"Adults grew by {figure(grown)} {mass} that year, and {harvest} weighed {figure(ratio * grown)} {mass}."
    least = "at least" if partial else "about"
    yield f"For every 10 {mass} grown, {least} {10 * ratio:,.1f} {mass} were harvested."
    if (p := row["overharvest_probability"]) is not None:
        yield f"Allowing for survey error, the chance that it was {verdicts.OVER} is {chance(p)}."
    elif partial:
        yield "Part of the harvest is unknown."
    yield from _by_the_other_method(lake, row)
    if provisional.holds(row):
        yield f"It may change, for {caveat.WHY}."
    if not row["overharvested"]:
        yield "A harvest below growth can still be too much, above all where few young fish survive."


def _by_the_other_method(lake: Dossier, row: Row) -> Iterator[str]:
    """The forecast has a growth figure too. Where its method is not the verdict's, this joins the two."""
    mass, other = lake.units.mass, row["other_production_kg_ha"]
    forecast_differs = lake.forecast is not None and row["method"] != GROWTH
    if other is None:
        if forecast_differs:
            yield "The forecast works out growth by another method, so the two weights cannot be compared."
        return
    which = "The forecast's method, which counts adults of every age," if forecast_differs else "A second method"
    said = f"{which} puts that year's growth at {figure(other * row['area_ha'])} {mass}"
    if row["other_y_over_p"] is not None:
        said += f", with {10 * row['other_y_over_p']:,.1f} harvested for every 10"
    elif row["unsettled"]:
        said += ", and does not agree with the verdict"
    yield f"{said}."


def methods_apart(lake: Dossier) -> str:
    """The years in which the two estimates of growth differ by over half, with or without a verdict."""
    apart = []
    for row in lake.having("production_kg_ha"):
        both = row["production_kg_ha"], row["other_production_kg_ha"]
        if None not in both and max(both) > _APART * min(both):
            apart.append(row["year"])
    return f"Growth is uncertain in {year_ranges(apart)}: two ways to work it out differ by over half." if apart else ""
