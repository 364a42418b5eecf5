"""A stage is a module with `TABLES` and a pure `run`.

The signature of `run` says all that the stage depends on. A parameter annotated `pl.DataFrame` is the
table of that name; any other is the settings object of its type. `run` returns its tables by name,
and any other files as bytes by relative path.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType

import polars as pl

from walleye_cli.schema import Table

Outputs = Mapping[str, pl.DataFrame | bytes]


@dataclass(frozen=True)
class Stage:
    name: str
    reads: Sequence[str]
    uses: Mapping[str, type]
    writes: Sequence[Table]
    run: Callable[..., Outputs]

    @classmethod
    def from_module(cls, module: ModuleType) -> "Stage":
        wanted = {name: p.annotation for name, p in inspect.signature(module.run).parameters.items()}
        return cls(
            name=module.__name__.rpartition(".")[2],
            reads=[name for name, annotation in wanted.items() if annotation is pl.DataFrame],
            uses={name: annotation for name, annotation in wanted.items() if annotation is not pl.DataFrame},
            writes=module.TABLES,
            run=module.run,
        )
