"""Every stage, by the name that pipeline files use."""

import importlib
import pkgutil
from collections.abc import Mapping
from typing import TYPE_CHECKING

from walleye_cli import stages, studies

if TYPE_CHECKING:
    from walleye_cli.runner.stage import Stage


def modules() -> dict[str, str]:
    """A study names its stages in `STAGES`. Each module of `stages/` is a stage of its own name."""
    found = {item.name: f"{stages.__name__}.{item.name}" for item in pkgutil.iter_modules(stages.__path__)}
    for item in pkgutil.iter_modules(studies.__path__):
        if item.ispkg:
            study = importlib.import_module(f"{studies.__name__}.{item.name}")
            for name, module in study.STAGES.items():
                if name in found:
                    raise ValueError(f"Two stages are named {name}.")
                found[name] = f"{study.__name__}.{module}"
    return found


def find(name: object, known: Mapping[str, str]) -> "Stage | None":
    from walleye_cli.runner.stage import Stage

    if not isinstance(name, str) or name not in known:
        return None
    module = importlib.import_module(known[name])
    return Stage.from_module(module, name) if hasattr(module, "run") else None
