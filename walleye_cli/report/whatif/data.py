"""The answer as `--json` gives it. Figures are metric."""

from dataclasses import asdict
from typing import Any

from walleye_cli.projections import SizeLimit
from walleye_cli.report.whatif import length_rule, words
from walleye_cli.report.whatif.answer import Answer, Case, Scenario, by_year
from walleye_cli.units import HA_PER_ACRE


def as_data(answer: Answer) -> dict[str, Any]:
    """The top level has the case that is shown first. Where that is "as seen", `if_recruitment_holds` has the other."""
    lake, (first, *others) = answer.lake, answer.cases
    return {
        "rule_in_doubt": length_rule.doubt(answer) or None,
        "wbic": lake.wbic,
        "lake": lake.name,
        "members": [row["wbic"] for row in lake.members],
        "policy": answer.asked.policy,
        **_case(first),
        "if_recruitment_holds": _case(others[0]) if others else None,
        "size_limit": _size_limit(answer.size_limit, lake.settings.whatif.release_mortality)
        if answer.size_limit
        else None,
        "stocking": _stocking(answer),
        "stocking_to_goal": _stocking_to_goal(answer),
        "goal_fish": answer.goal_fish,
        "past_rate": answer.past_rate,
        "level": lake.settings.intervals.level,
        "simulated": answer.simulated,
        "provisional": lake.plan_is_provisional,
        "trial": answer.trial_settings or None,
        "in_doubt": bool(lake.doubts),
        "rough_guide": answer.rough,
        "notes": [
            *filter(None, [length_rule.doubt(answer), answer.trial]),
            *answer.notices,
            *words.warnings(answer),
            *words.findings(answer),
            *words.size_limit(answer),
            *words.notes(answer),
        ],
    }


def _size_limit(limit: SizeLimit, release_mortality: float) -> dict[str, Any]:
    """Pairs are before, after."""
    return {
        "present": asdict(limit.present.rule),
        "present_from": limit.present.source,
        "unread_rule": limit.present.unread,
        "proposed": asdict(limit.proposed),
        "yield_change": limit.yield_change,
        "kept_fish_change": limit.kept_fish_change,
        "mean_kept_mm": (limit.before.mean_kept_mm, limit.after.mean_kept_mm),
        "spawning_potential": (limit.before.spawning_potential, limit.after.spawning_potential),
        "spawning_potential_change": limit.spawning_potential_change,
        "new_adults_change": limit.new_adults_ratio - 1,
        "release_mortality": release_mortality,
        "growth_from": limit.growth_from,
        "rate_not_reached": limit.rate_not_reached,
        "legal_share_taken": limit.legal_share_taken,
        "past_rate": sum(limit.before.adult_rates),
        "present_left_out": limit.present.left_out,
        "proposed_left_out": limit.left_out,
    }


def _stocking(answer: Answer) -> dict[str, Any] | None:
    """The gains are against the same policy unstocked. `_low` and `_high` are at the ends of survival's range."""
    if (stocking := answer.stocking) is None:
        return None
    return {
        **_fingerlings(stocking.fingerlings, stocking.every, answer.area_ha),
        "first_adults_year": answer.first_stocked_adults,
        "survival": stocking.middle.survival,
        "survival_low": stocking.low.survival,
        "survival_high": stocking.high.survival,
        "adults_added": stocking.middle.adults,
        "adults_added_low": stocking.low.adults,
        "adults_added_high": stocking.high.adults,
    }


def _stocking_to_goal(answer: Answer) -> dict[str, Any] | None:
    if (need := answer.stocking_to_goal) is None:
        return None
    return {"reachable": need.fingerlings is not None, **_fingerlings(need.fingerlings, need.every, answer.area_ha)}


def _fingerlings(count: float | None, every: int, area_ha: float) -> dict[str, Any]:
    return {
        "fingerlings": count,
        "per_ha": None if count is None else count / area_ha,
        "per_acre": None if count is None else count / area_ha * HA_PER_ACRE,
        "every": every,
    }


def _case(case: Case) -> dict[str, Any]:
    return {
        "recruitment": case.recruitment,
        "years": by_year(case).to_dicts(),
        "outcomes": [_outcome(future) for future in case.futures],
    }


def _outcome(future: Scenario) -> dict[str, Any]:
    return {
        "policy": future.policy,
        **{name: future.end[name] for name in ("year", "adults", "adults_low", "adults_high")},
        "harvest_fish": future.harvest_fish,
        "harvest_kg": future.harvest_kg,
        "chance_below_goal": future.below_goal,
        "chance_of_halving": future.halved,
        "chance_not_taken_in_full": future.falls_short,
        "stocked": bool(future.stocked),
    }
