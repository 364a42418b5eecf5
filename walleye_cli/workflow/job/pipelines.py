"""Pipeline files: what a pipeline is for, its stages and its settings."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from walleye_cli.errors import UsageError
from walleye_cli.runner.folder import RESERVED
from walleye_cli.settings.load import read_toml
from walleye_cli.text import did_you_mean
from walleye_cli.workflow.job import catalogue

if TYPE_CHECKING:
    from walleye_cli.runner.stage import Stage
    from walleye_cli.schema import Table

_PACKAGE = Path(__file__).parents[2]
# A wheel carries the files inside the package; a checkout has them beside it.
FOLDER = next(path for path in (_PACKAGE / "pipelines", _PACKAGE.parent / "pipelines") if path.is_dir())
_KEYS = {"description": str, "needs": list, "stages": list, "subject": str, "select_by": list, "assessment": bool}


@dataclass(frozen=True)
class Pipeline:
    """`--year` and `--lake` choose among the rows of `subject`, as far as `select_by` allows.

    A pipeline with no subject is a model, and runs without data. Without `assessment`, the summary leaves
    out the verdicts of the lake-years.
    """

    name: str
    stages: Sequence[str]
    description: str = ""
    needs: Sequence[str] = ()
    subject: str = "lake_years"
    select_by: Sequence[str] = ("year", "lake")
    assessment: bool = True
    settings: Sequence[tuple[str, Mapping[str, Any]]] = field(default=())

    def load_stages(self) -> list["Stage"]:
        stages: list[Stage] = []
        made: dict[str, tuple[str, Table]] = {}
        known = catalogue.modules()
        for name in self.stages:
            if (stage := catalogue.find(name, known)) is None:
                hint = did_you_mean(str(name), known)
                raise UsageError(f"The pipeline {self.name} names an unknown stage, '{name}'.{hint}")
            if lacking := [table for table in stage.reads if table not in made]:
                raise UsageError(
                    f"In the pipeline {self.name}, {name} needs the table {lacking[0]}, which no earlier "
                    "stage makes. Add that stage, or put the stages in order."
                )
            stages.append(stage.after(made))
            for table in stage.writes:
                maker, earlier = made.setdefault(table.name, (name, table))
                if maker != name and not ((table.gathers or table.revised) and table == earlier):
                    raise UsageError(
                        f"In the pipeline {self.name}, {maker} and {name} both write the table {table.name}. "
                        "Leave one of them out, or give one table another name."
                    )
        return stages


def names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def load(name_or_file: str) -> Pipeline:
    path = FOLDER / f"{name_or_file}.toml" if name_or_file in names() else Path(name_or_file)
    if not path.is_file():
        raise UsageError(
            f"There is no pipeline or pipeline file '{name_or_file}'.{did_you_mean(name_or_file, names())} "
            f"The pipelines are {', '.join(names())}."
        )
    taken = RESERVED if path.resolve().parent == FOLDER.resolve() else (*RESERVED, *names())
    if path.stem.lower() in taken or not re.fullmatch(r"\w[\w .-]*", path.stem):
        raise UsageError(f"A pipeline's results go in a folder of its name, so rename {path}.")
    values = read_toml(path)
    base: dict[str, Any] = {"settings": []}
    if (parent := values.pop("extends", None)) is not None:
        if parent not in names():
            raise UsageError(f"{path} extends '{parent}', but the pipelines are {', '.join(names())}.")
        base = vars(load(parent))
    own = {key: values.pop(key) for key in _KEYS if key in values}
    for key, value in own.items():
        if not isinstance(value, _KEYS[key]):
            wanted = {list: "a list", str: "a string", bool: "true or false"}[_KEYS[key]]
            raise UsageError(f"'{key}' in {path} must be {wanted}.")
    merged: dict[str, Any] = base | own | {"name": path.stem, "settings": [*base["settings"], (path.name, values)]}
    stages = merged.get("stages", [])
    if stages[:1] != ["ingest"] or len(set(map(str, stages))) < len(stages):
        raise UsageError(f'{path} needs extends = "annual", or a list of stages, each once, from "ingest" on.')
    return Pipeline(**merged)
