"""Run stages in order, skipping each whose fingerprint is already in the cache."""

import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from walleye_cli import threads
from walleye_cli.runner import files
from walleye_cli.runner.cache import Entry, Store
from walleye_cli.runner.stage import Earlier, Encoded, Outputs, Stage
from walleye_cli.schema import Table

_SMALL = 50_000


@dataclass(frozen=True)
class Given:
    """An object that stages may ask for by its type, and the JSON that identifies it."""

    name: str
    value: Any
    identity: Any


@dataclass(frozen=True)
class Step:
    stage: Stage
    entry: Entry
    ran: bool
    seconds: float


@dataclass
class Execution:
    cache: Store
    code: str
    given: dict[type, Given]
    force: bool = False
    steps: list[Step] = field(default_factory=list)
    _made: dict[str, list[Entry]] = field(default_factory=dict)
    _held: dict[str, pl.DataFrame] = field(default_factory=dict)

    def give(self, given: Given) -> None:
        self.given[type(given.value)] = given

    def has(self, table: str) -> bool:
        return table in self._made

    def table(self, name: str) -> pl.DataFrame:
        if (entries := self._made[name])[1:]:
            return self.declarations()[name].gather([pl.read_parquet(e.read(f"{name}.parquet")) for e in entries])
        if name not in self._held:
            self._held[name] = pl.read_parquet(entries[0].read(f"{name}.parquet"))
        return self._held[name].clone()

    def release(self, keep: Collection[str]) -> None:
        """Free the memory of other large tables. They can still be read from their files."""
        self._held = {name: rows for name, rows in self._held.items() if name in keep or rows.height < _SMALL}

    def declarations(self) -> dict[str, Table]:
        return {table.name: table for step in self.steps for table in step.stage.writes}

    def ingredients(self, stage: Stage) -> dict[str, str]:
        """A hash of each thing that the stage depends on, but for tables not yet made."""
        hashes = {n: [entry.hashes[f"{n}.parquet"] for entry in self._made[n]] for n in stage.reads if self.has(n)}
        tables = {f"table {name}": files.digest_of(held) if held[1:] else held[0] for name, held in hashes.items()}
        used = [self.given[kind] for kind in stage.uses.values() if kind in self.given]
        return {"code": self.code, **tables, **{item.name: files.digest_of(item.identity) for item in used}}

    def fingerprint(self, stage: Stage) -> str:
        return files.digest_of([stage.name, self.ingredients(stage)])

    def reuse(self, stage: Stage) -> Step | None:
        """Take the stage from the cache, if it is there and whole."""
        return self._add(step) if (step := self._cached(stage)) else None

    def advance(self, stages: Sequence[Stage], starting: Callable[[Stage], None]) -> list[Step]:
        """Reuse or compute stages of which none reads another's tables."""
        return [
            self._add(step) for step in threads.each(lambda s: self._cached(s) or self._compute(s, starting), stages)
        ]

    def _cached(self, stage: Stage) -> Step | None:
        entry = None if self.force else self.cache.find(stage.name, self.fingerprint(stage))
        return None if entry is None else Step(stage, entry, ran=False, seconds=0.0)

    def _compute(self, stage: Stage, starting: Callable[[Stage], None]) -> Step:
        starting(stage)
        started = time.perf_counter()
        arguments: dict[str, Any] = dict.fromkeys(stage.optional) | {name: self.table(name) for name in stage.reads}
        for name, kind in stage.uses.items():
            arguments[name] = self._earlier(stage) if kind is Earlier else self.given[kind].value
        outputs = dict(stage.run(**arguments))
        del arguments

        def encode(table: Table) -> Encoded:
            frame = outputs.pop(table.name)
            if isinstance(frame, Encoded):
                return frame
            assert isinstance(frame, pl.DataFrame)
            self._held[table.name] = frame = table.conform(frame)
            return Encoded(table.encode(frame), frame.height)

        encoded = dict(zip((table.name for table in stage.writes), threads.each(encode, stage.writes), strict=True))
        content = {f"{name}.parquet": made.parquet for name, made in encoded.items()} | _other_files(stage, outputs)
        rows = {name: made.rows for name, made in encoded.items()}
        entry = self.cache.put(stage.name, self.fingerprint(stage), content, rows=rows, code=self.code)
        return Step(stage, entry, ran=True, seconds=time.perf_counter() - started)

    def _earlier(self, stage: Stage) -> Earlier:
        entry = None if self.force else self.cache.newest(stage.name)
        return Earlier(entry if entry and entry.record.get("code") == self.code else None)

    def describe(self) -> list[dict[str, Any]]:
        """The stages, for the manifest."""
        return [
            {
                "name": step.stage.name,
                "ran": step.ran,
                "seconds": round(step.seconds, 3),
                "rows": step.entry.record["rows"],
                "fingerprint": step.entry.record["fingerprint"],
                "depends_on": {name: value[:12] for name, value in self.ingredients(step.stage).items()},
            }
            for step in self.steps
        ]

    def _add(self, step: Step) -> Step:
        self.steps.append(step)
        for table in step.stage.writes:
            self._made.setdefault(table.name, []).append(step.entry)
        return step


def _other_files(stage: Stage, outputs: Outputs) -> dict[str, bytes]:
    others = {name: data for name, data in outputs.items() if isinstance(data, bytes)}
    if undeclared := outputs.keys() - others.keys():
        raise ValueError(f"{stage.name} returned undeclared tables: {sorted(undeclared)}")
    return others
