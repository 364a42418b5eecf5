"""A stage is a module with `TABLES` and a pure `run`.

The signature of `run` says all that the stage depends on. A parameter annotated `pl.DataFrame` is the
table of that name, and `pl.DataFrame | None` one that a pipeline may leave out. Any other is the settings
object of its type. With `**tables`, the stage also gets those that the module lists in `READS`. `run`
returns its tables by name, and any other files as bytes by relative path.
"""

import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from types import ModuleType

import polars as pl

from walleye_cli.runner.cache import Entry
from walleye_cli.schema import Table

# A file whose name starts so is kept in the cache, and not published.
PRIVATE = "."


@dataclass(frozen=True)
class Encoded:
    parquet: bytes
    rows: int


Outputs = Mapping[str, pl.DataFrame | Encoded | bytes]


@dataclass(frozen=True)
class Earlier:
    """What the same code last gave for this stage, if anything. It may save work, and must never change a result."""

    entry: Entry | None = None

    def file(self, name: str) -> bytes | None:
        return self.entry.read(name) if self.entry and name in self.entry.hashes else None

    def keep(self, table: str) -> Encoded:
        assert self.entry is not None
        return Encoded(self.entry.read(f"{table}.parquet"), self.entry.record["rows"][table])

    def table(self, name: str) -> pl.DataFrame:
        return pl.read_parquet(self.keep(name).parquet)


@dataclass(frozen=True)
class Stage:
    name: str
    reads: Sequence[str]
    uses: Mapping[str, type]
    writes: Sequence[Table]
    run: Callable[..., Outputs]
    optional: Sequence[str] = ()

    @classmethod
    def from_module(cls, module: ModuleType, name: str) -> "Stage":
        parameters = inspect.signature(module.run).parameters.values()
        wanted = {p.name: p.annotation for p in parameters if p.kind is not p.VAR_KEYWORD}
        reads = [table for table, annotation in wanted.items() if annotation is pl.DataFrame]
        optional = [table for table, annotation in wanted.items() if annotation == pl.DataFrame | None]
        return cls(
            name=name,
            reads=list(dict.fromkeys([*reads, *getattr(module, "READS", ())])),
            uses={key: kind for key, kind in wanted.items() if key not in (*reads, *optional)},
            writes=module.TABLES,
            run=module.run,
            optional=optional,
        )

    def after(self, made: Collection[str]) -> "Stage":
        """The stage in a pipeline whose earlier stages make these tables. Optional ones left are absent."""
        present = [name for name in self.optional if name in made]
        absent = [name for name in self.optional if name not in made]
        return replace(self, reads=[*self.reads, *present], optional=absent)
