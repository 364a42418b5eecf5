"""A trial is a run whose numbers rest on `--set`. Its pages must not pass for the harvest plan."""

import json
from typing import Any

from walleye_cli.runner.history import Manifest
from walleye_cli.settings.load import ENTRIES
from walleye_cli.workflow.stored.manifest_changes import flat_settings, overridden

# These sections change how results are shown or saved, and no number.
_APPEARANCE = ("report.", "output.")


def trial_settings(run: Manifest) -> dict[str, Any]:
    """The settings that make the run a trial, such as {"advice.target": 1.2}. It is empty for an ordinary run.

    A manifest holds only the settings that its stages use, so one that is meant for another pipeline does not count.
    """
    used = flat_settings(run["settings"])
    return {key: used[key] for key in sorted(overridden(run) & used.keys()) if not key.startswith(_APPEARANCE)}


def named(settings: dict[str, Any]) -> str:
    """Such as "advice.goal_per_ha = 3, advice.target = 1.2"."""
    return ", ".join(
        f"more [[{key}]] entries" if key in ENTRIES else f"{key} = {_shown(value)}" for key, value in settings.items()
    )


def _shown(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).removesuffix(".0")


def warning(run: Manifest) -> str:
    """What a page made from the run says first. It is empty for an ordinary run."""
    settings = trial_settings(run)
    return f"This is a trial, not the harvest plan. It was run with {named(settings)}." if settings else ""
