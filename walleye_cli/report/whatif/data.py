"""The answer as `--json` gives it. Figures are metric."""

from dataclasses import asdict
from typing import Any

from walleye_cli.projections import SizeLimit
from walleye_cli.report.whatif import words
from walleye_cli.report.whatif.answer import Answer, Case, Scenario, by_year


def as_data(answer: Answer) -> dict[str, Any]:
    """The top level has the case that is shown first. Where that is "as seen", `if_recruitment_holds` has the other."""
    lake, (first, *others) = answer.lake, answer.cases
    return {
        "wbic": lake.wbic,
        "lake": lake.name,
        "members": [row["wbic"] for row in lake.members],
        "policy": answer.asked.policy,
        **_case(first),
        "if_recruitment_holds": _case(others[0]) if others else None,
        "size_limit": _size_limit(answer.size_limit, lake.settings.whatif.release_mortality)
        if answer.size_limit
        else None,
        "goal_fish": answer.goal_fish,
        "past_rate": answer.past_rate,
        "level": lake.settings.intervals.level,
        "simulated": answer.simulated,
        "provisional": lake.plan_is_provisional,
        "trial": answer.trial_settings or None,
        "in_doubt": bool(lake.doubts),
        "rough_guide": answer.rough,
        "notes": [
            *filter(None, [answer.trial]),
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
    }
