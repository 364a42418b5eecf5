"""What is said of stocking: what the fish asked about would add, and how many the goal would take."""

from collections.abc import Iterator

from walleye_cli.report.whatif.answer import Answer
from walleye_cli.text import about, percent, plural
from walleye_cli.units import HA_PER_ACRE


def asked(answer: Answer) -> str:
    """The end of the question, such as ", and 13,000 large fingerlings (10 per acre) are stocked every autumn"."""
    if answer.stocking is None:
        return ""
    fingerlings, every = answer.stocking.fingerlings, answer.stocking.every
    return f", and {_fingerlings(answer, fingerlings)} {'is' if fingerlings == 1 else 'are'} stocked {_often(every)}"


def findings(answer: Answer) -> Iterator[str]:
    """The gain, and how much it turns on survival; then what the goal would take."""
    if (stocking := answer.stocking) and answer.first_stocked_adults > answer.last_year:
        yield (
            f"The stocking adds no adults by {answer.last_year}: the first come in the fourth spring, "
            f"{answer.first_stocked_adults}. Look further ahead to see them."
        )
    elif stocking:
        low, middle, high = stocking.low, stocking.middle, stocking.high
        yield (
            f"Against the same policy unstocked, stocking adds about {_adults(middle.adults)} adults by "
            f"{answer.last_year}, if {percent(middle.survival)} of the fingerlings live to be adults. That survival is "
            f"a rough figure: at {percent(low.survival)} the gain is about {_adults(low.adults)}, and at "
            f"{percent(high.survival)} about {_adults(high.adults)}."
        )
    if answer.stocking_to_goal:
        yield _to_goal(answer)


def _to_goal(answer: Answer) -> str:
    need = answer.stocking_to_goal
    assert need
    odds = f"even odds of the goal in {answer.last_year}"
    if need.fingerlings == 0:
        return f"With this fishing, the lake has at least {odds} with no extra stocking."
    if answer.first_stocked_adults > answer.last_year:
        return f"No stocking could give {odds}, since fingerlings are not adults until the fourth spring."
    if need.fingerlings is None:
        most = _rate(answer, need.most_per_ha)
        return f"With this fishing, no usual rate of stocking (up to {most}) {_often(need.every)} would give {odds}."
    said = (
        f"With this fishing, {odds} would take about {_fingerlings(answer, need.fingerlings)} {_often(need.every)} "
        f"from {answer.lake.plan_year}, on top of any usual stocking."
    )
    if answer.stocking:
        return said
    survival = percent(answer.lake.settings.whatif.stocking_survival)
    return f"{said} That rests on a rough figure: that {survival} of them live to be adults."


def notes(answer: Answer) -> Iterator[str]:
    """What stocking does not do."""
    need = answer.stocking_to_goal
    if answer.stocking:
        yield (
            f"The first stocked adults come in the fourth spring, {answer.first_stocked_adults}. The tables allow for "
            "the whole range of survival, so their gain can differ from the one above."
        )
    if counted := answer.stocking or (need if need and need.fingerlings else None):
        since_first = answer.last_year - answer.first_stocked_adults
        if counted.every > 1 and since_first >= 0 and since_first % counted.every == 0:
            yield f"Stocked adults peak in each spring that a stocking comes of age, and {answer.last_year} is one."
        yield (
            "Stocked fish do not restore natural recruitment, so the gain fades when stocking stops. They are on top "
            "of any usual stocking; stockings on record are not added. Fry and small fingerlings are not covered."
        )


def _adults(gain: float) -> str:
    return about(round(gain))


def _fingerlings(answer: Answer, count: float) -> str:
    return f"{plural(count, 'large fingerling')} ({_rate(answer, count / answer.area_ha)})"


def _rate(answer: Answer, per_ha: float) -> str:
    """The rate per acre is always given: it is how stockings are ordered."""

    def figure(rate: float) -> str:
        return f"{rate:,.0f}" if rate >= 10 else f"{rate:.2g}" if rate >= 0.01 or not rate else "under 0.01"

    per_acre = f"{figure(per_ha * HA_PER_ACRE)} per acre"
    return per_acre if answer.lake.units.us else f"{per_acre}, or {figure(per_ha)} per ha"


def _often(every: int) -> str:
    return {1: "every autumn", 2: "every second autumn"}.get(every, f"in autumn every {every} years")
