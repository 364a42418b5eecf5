"""The settings files that `walleye init` writes: a short one, and a whole one made from the declarations."""

import json
from collections.abc import Iterator

from pydantic.fields import FieldInfo

from walleye_cli.settings.load import FORMAT_VERSION, SECTIONS

SPARE, ALL_SETTINGS = "more-templates", "all-settings.toml"
SPARE_RULE = f'[[files]]\npattern = "{SPARE}/*"\nignore = true'
_FIRST_SETTINGS = {
    "report": ("units", '"us" for inches, pounds and acres'),
    "production": ("method", '"growth" to take production from growth curves, not age classes'),
    "harvest": ("tribal_fishery", "false where there is no tribal fishery"),
}

_EXCLUDE = """\
# Leave out a bad survey without editing the export.
# [[exclude]]
# kind = "survey_fish"
# lake = 1234500
# year = 2016
# reason = "Nets were set after the spawn"
"""

_INTRODUCTION = f"""\
# Every setting, with its default. Copy what you need to walleye.toml in the data folder,
# and remove the # from the line and from its [section].
format_version = {FORMAT_VERSION}

# Read files whose headers or units walleye does not know. Our name is on the left.
# [[files]]
# pattern = "spearing_*.csv"
# kind = "harvest_totals"
# columns = {{ wbic = "Lake ID", date = "Night", harvested = "Total fish" }}
# constants = {{ fishery = "tribal" }}

# Let one file win where files disagree.
# [[files]]
# pattern = "TREATY_WALLEYE_PE.csv"
# prefer = true

# Leave files unread.
# [[files]]
# pattern = "old/*"
# ignore = true

{_EXCLUDE}
# Say that a record in records_to_check was looked up and is right. Its flag then goes.
# [[confirm]]
# lake = 1234500
# year = 2016
# code = "very_long"
# value = 890
# reason = "On the field sheet, with a photograph"

# For the retention pipeline. A regulation without years is a proposal, and is projected.
# [[retention.regulations]]
# name = "20-24 in slot"
# type = "slot"
# lengths_in = [20, 24]
# first_year = 2015
"""


def default_of(field: FieldInfo) -> str | None:
    """The default as TOML, or None when the setting is unset by default."""
    value = field.get_default(call_default_factory=True)
    return None if value is None else json.dumps(value)


def _lines() -> Iterator[str]:
    yield _INTRODUCTION
    for section, model in SECTIONS.items():
        yield f"# [{section}]"
        for name, field in model.model_fields.items():
            if name == "regulations":
                continue  # It has its own example above.
            default = default_of(field)
            yield f"## {field.description}."
            yield f"## {name} is not set by default." if default is None else f"# {name} = {default}"
        yield ""


def all_settings() -> str:
    return "\n".join(_lines())


def first_settings() -> str:
    lines = [
        "# Settings for this data folder. None is needed to start.",
        "# Remove the # from a line, and from its [section], to use it.",
        f"# {SPARE}/{ALL_SETTINGS} has every setting.",
        f"format_version = {FORMAT_VERSION}\n",
    ]
    for section, (name, hint) in _FIRST_SETTINGS.items():
        lines += [f"# [{section}]", f"# {name} = {default_of(SECTIONS[section].model_fields[name])}  # {hint}\n"]
    lines += ["[output]", 'csv = "excel"  # Accents show in Excel, and R reads TRUE and FALSE\n']
    return "\n".join([*lines, _EXCLUDE, "# The spare templates are not data.", SPARE_RULE, ""])
