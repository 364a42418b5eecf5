"""What differs between two manifests."""

import json
from collections.abc import Mapping
from typing import Any

from walleye_cli.runner.history import Manifest
from walleye_cli.settings.load import ENTRIES


def flat_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for section, values in settings.items():
        flat |= {f"{section}.{k}": v for k, v in values.items()} if isinstance(values, dict) else {section: values}
    return flat


def overridden(run: Manifest) -> set[str]:
    """The settings that `--set`, or the API's `settings`, changed."""
    keys = run.get("overridden")
    if keys is None:  # Release 1.0 stored only the command.
        keys = [word.removeprefix("--set=").partition("=")[0].strip() for word in run["command"] if "=" in word]
    # Up to 1.2, one entry was stored by its fields, as exclude.lake and exclude.year.
    return {section if (section := key.partition(".")[0]) in ENTRIES else key for key in keys}


def input_changes(before: dict[str, str], after: dict[str, str]) -> list[str]:
    return [
        f"{name} {'added' if name not in before else 'removed' if name not in after else 'changed'}"
        for name in sorted(before.keys() | after.keys())
        if before.get(name) != after.get(name)
    ]


def setting_changes(before: Manifest, after: Manifest) -> list[str]:
    """The changed settings that can move a number. `[[entries]]` count as data, and `[report]` only changes pages."""
    old, new = flat_settings(before["settings"]), flat_settings(after["settings"])
    keys = sorted(old.keys() & new.keys() - {*ENTRIES})
    return [key for key in keys if old[key] != new[key] and not key.startswith("report.")]


def changes(before: Manifest, after: Manifest) -> list[str]:
    found = input_changes(before["inputs"], after["inputs"])
    old_settings, new_settings = flat_settings(before["settings"]), flat_settings(after["settings"])
    for key in sorted(old_settings.keys() & new_settings.keys()):
        if old_settings[key] == new_settings[key]:
            continue
        if key in ENTRIES:
            found.append(f"[[{key}]] entries changed")
        else:
            found.append(f"{key}: {json.dumps(old_settings[key])} -> {json.dumps(new_settings[key])}")
    if before["as_of"] != after["as_of"]:
        found.append(f"--as-of: {before['as_of'] or 'none'} -> {after['as_of'] or 'none'}")
    if before["walleye_version"] != after["walleye_version"]:
        found.append(f"walleye {before['walleye_version']} -> {after['walleye_version']}")
    elif before["code"] != after["code"]:
        found.append("the code or a library changed")
    return found
