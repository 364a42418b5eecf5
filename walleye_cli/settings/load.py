"""Merge settings: the defaults, the pipeline file, `walleye.toml`, then `--set`."""

import codecs
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, Field, ValidationError

from walleye_cli.errors import UsageError
from walleye_cli.settings import annual, inputs
from walleye_cli.settings.base import Section
from walleye_cli.settings.studies.catchability import CatchabilitySettings
from walleye_cli.settings.studies.equilibrium import EquilibriumSettings
from walleye_cli.settings.studies.habitat import HabitatSettings, SafeHarvestSettings
from walleye_cli.settings.studies.long_term import LongTermSettings
from walleye_cli.settings.studies.retention import RetentionSettings
from walleye_cli.settings.studies.trends import TrendSettings
from walleye_cli.settings.whatif import WhatIfSettings
from walleye_cli.text import did_you_mean

FORMAT_VERSION = 1
FILE_NAME = "walleye.toml"
# The lists of [[entries]], which each layer adds to.
ENTRIES = ("files", "exclude", "confirm")
_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


class Settings(Section):
    files: list[inputs.FileRule] = Field([])
    exclude: list[inputs.Exclusion] = Field([])
    confirm: list[inputs.Confirmation] = Field([])
    ingest: inputs.IngestSettings
    survey: annual.SurveySettings
    abundance: annual.AbundanceSettings
    age_keys: annual.AgeKeySettings
    length_weight: annual.LengthWeightSettings
    production: annual.ProductionSettings
    growth: annual.GrowthSettings
    creel: annual.CreelSettings
    harvest: annual.HarvestSettings
    status: annual.StatusSettings
    intervals: annual.IntervalSettings
    advice: annual.AdviceSettings
    size_structure: annual.SizeStructureSettings
    whatif: WhatIfSettings
    report: annual.ReportSettings
    output: annual.OutputSettings
    trends: TrendSettings
    equilibrium: EquilibriumSettings
    long_term: LongTermSettings
    catchability: CatchabilitySettings
    habitat: HabitatSettings
    safe_harvest: SafeHarvestSettings
    retention: RetentionSettings


SECTIONS: dict[str, type[Section]] = {
    name: field.annotation
    for name, field in Settings.model_fields.items()
    if isinstance(field.annotation, type) and issubclass(field.annotation, Section)
}


def decoded(raw: bytes) -> tuple[bytes, str, str]:
    """The byte-order mark, the encoding and the text."""
    mark = next((mark for mark in _MARKS if raw.startswith(mark)), b"")
    encoding = _MARKS.get(mark, "utf-8")
    try:
        return mark, encoding, raw[len(mark) :].decode(encoding)
    except UnicodeDecodeError:
        return b"", "cp1252", raw.decode("cp1252", errors="replace")


def read_toml(path: Path) -> dict[str, Any]:
    """A settings or pipeline file, as Notepad may have saved it, without its format version."""
    try:
        _, _, text = decoded(path.read_bytes())
        values = tomllib.loads(text)
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}.") from error
    except tomllib.TOMLDecodeError as error:
        fix = "Text needs straight quotes, and a path needs / in place of each backslash."
        raise UsageError(f"{path} is not valid TOML: {error}. {fix}") from error
    version = values.pop("format_version", FORMAT_VERSION)
    if version not in (FORMAT_VERSION, str(FORMAT_VERSION)):
        is_newer = str(version).isdecimal() and int(version) > FORMAT_VERSION
        fix = "Upgrade walleye." if is_newer else f"Write format_version = {FORMAT_VERSION}."
        raise UsageError(f"{path} has format_version {version!r}, and this walleye reads {FORMAT_VERSION}. {fix}")
    return values


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """`section.key=value` pairs. A value is TOML, or else plain text."""
    values = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise UsageError(f"--set needs section.key=value, such as report.units=us, not '{assignment}'.")
        if text.lower() in ("true", "false"):
            text = text.lower()
        try:
            values[key] = tomllib.loads(f"value = {'0' * text.startswith('.')}{text}")["value"]
        except tomllib.TOMLDecodeError:
            values[key] = text
    return values


def resolve(layers: Iterable[tuple[str, Mapping[str, Any]]]) -> Settings:
    """The settings from layers of values, of which later ones win. Each layer is named, for error messages."""
    merged: dict[str, Any] = {name: {} for name in SECTIONS}
    origins: dict[str, str] = {}
    for origin, layer in layers:
        for key, value in _dotted(layer).items():
            section, _, name = key.partition(".")
            origins[key] = origins[section] = origin
            if key in ENTRIES:
                merged[key] = merged.get(key, []) + (value if isinstance(value, list) else [value])
            elif section in SECTIONS and name in SECTIONS[section].model_fields:
                merged[section][name] = value
            else:
                raise UsageError(f"Unknown setting '{key}' in {origin}.{_nearest(key)}")
    try:
        return Settings.model_validate(merged)
    except ValidationError as error:
        raise UsageError(_explain(error, origins)) from None


def _dotted(layer: Mapping[str, Any]) -> dict[str, Any]:
    flat = {}
    for key, value in layer.items():
        if isinstance(value, dict) and key not in ENTRIES and "." not in key:
            flat.update({f"{key}.{name}": item for name, item in value.items()})
        else:
            flat[key] = value
    return flat


def _nearest(key: str) -> str:
    known = [f"{name}.{field}" for name, section in SECTIONS.items() for field in section.model_fields]
    same_name = [name for name in known if name.split(".")[1] == key.split(".")[-1]]
    return did_you_mean(key, same_name) or did_you_mean(key, [*known, *ENTRIES])


def _explain(error: ValidationError, origins: Mapping[str, str]) -> str:
    problem = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
    names = [part for part in problem["loc"] if isinstance(part, str)]
    entries = [part + 1 for part in problem["loc"] if isinstance(part, int)]
    origin = origins.get(".".join(names[:2]), origins.get(names[0], "the settings"))
    place = f"'{'.'.join(names)}'{f' (entry {entries[0]})' if entries else ''} in {origin}"
    if problem["type"] == "extra_forbidden":
        model: Any = Settings
        for name in names[:-1]:
            annotation = model.model_fields[name].annotation
            model = next(iter(get_args(annotation)), annotation)
        known = model.model_fields if issubclass(model, BaseModel) else ()
        return f"Unknown setting {place}.{did_you_mean(names[-1], known)}"
    if problem["type"] == "missing":
        return f"The setting {place} is required. Add it."
    if problem["type"] == "value_error":
        return f"Bad setting {place}: {problem['msg'].removeprefix('Value error, ')}."
    return f"Bad setting {place}: {problem['msg'].replace('Input', 'it')}, not {problem['input']!r}."
