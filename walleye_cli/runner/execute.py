"""Run stages in order, skipping each whose fingerprint is already in the cache."""

import itertools
import time
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from walleye_cli import threads
from walleye_cli.runner import files
from walleye_cli.runner.cache import Entry, Store
from walleye_cli.runner.stage import Earlier, Encoded, Outputs, Stage
from walleye_cli.schema import Table

_SMALL = 50_000
Report = Callable[[str, str], None]


@dataclass(frozen=True)
class Provided:
    """An object that stages may ask for by its type, and the JSON that identifies it."""

    name: str
    value: Any
    identity: Any


@dataclass(frozen=True, eq=False)
class Step:
    """One stage of a run, and its files. Those of a computed stage are still being stored while the next ones run."""

    stage: Stage
    stored: Entry | Future[Entry]
    ran: bool
    seconds: float

    @property
    def entry(self) -> Entry:
        return self.stored if isinstance(self.stored, Entry) else self.stored.result()


@dataclass
class Execution:
    cache: Store
    code: str
    given: dict[type, Provided]
    force: bool = False
    steps: list[Step] = field(default_factory=list)
    _made: dict[str, list[Step]] = field(default_factory=dict)
    _held: dict[str, pl.DataFrame] = field(default_factory=dict)
    _storing: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(1))

    def give(self, given: Provided) -> None:
        self.given[type(given.value)] = given

    def has(self, table: str) -> bool:
        return table in self._made

    def table(self, name: str) -> pl.DataFrame:
        parts = (pl.read_parquet(step.entry.read(f"{name}.parquet")) for step in self._made[name])
        if self._made[name][1:] and self.declarations()[name].gathers:
            return self.declarations()[name].gather(list(parts))
        if name not in self._held:
            self._held[name] = list(parts)[-1]
        return self._held[name].clone()

    def release(self, keep: Collection[str]) -> None:
        """Free the memory of large tables that are not in `keep`. They can still be read from their files."""
        self._held = {name: rows for name, rows in self._held.items() if name in keep or rows.height < _SMALL}

    def declarations(self) -> dict[str, Table]:
        return {table.name: table for step in self.steps for table in step.stage.writes}

    def ingredients(self, stage: Stage) -> dict[str, str]:
        """A hash of each thing that the stage depends on, but for tables not yet made."""
        hashes = {n: [step.entry.hashes[f"{n}.parquet"] for step in made] for n, made in self._makers(stage).items()}
        tables = {f"table {name}": files.digest_of(held) if held[1:] else held[0] for name, held in hashes.items()}
        used = [self.given[kind] for kind in stage.uses.values() if kind in self.given]
        return {"code": self.code, **tables, **{item.name: files.digest_of(item.identity) for item in used}}

    def _makers(self, stage: Stage) -> dict[str, list[Step]]:
        """For each table that the stage reads, the earlier steps that wrote it. Later additions to it do not count."""
        earlier = list(itertools.takewhile(lambda step: step.stage is not stage, self.steps))
        return {name: [step for step in self._made[name] if step in earlier] for name in stage.reads if self.has(name)}

    def fingerprint(self, stage: Stage) -> str:
        return files.digest_of([stage.name, self.ingredients(stage)])

    def reuse(self, stage: Stage) -> Step | None:
        """Take the stage from the cache, if it is there and whole."""
        return self._add(step) if (step := self._cached(stage)) else None

    def advance(self, stages: Sequence[Stage], report: Report) -> None:
        """Reuse or compute stages of which none reads another's tables."""
        for step in threads.each(lambda stage: self._cached(stage) or self._compute(stage, report), stages):
            self._add(step)
            if not step.ran:
                report(step.stage.name, "unchanged")

    def finish(self) -> None:
        """Wait until all is stored, and raise what kept anything from it."""
        self._storing.shutdown()
        for step in self.steps:
            if isinstance(step.stored, Future):
                step.stored.result()

    def _cached(self, stage: Stage) -> Step | None:
        if self.force or not self.cache.holds(stage.name):
            return None
        entry = self.cache.find(stage.name, self.fingerprint(stage))
        return None if entry is None else Step(stage, entry, ran=False, seconds=0.0)

    def _compute(self, stage: Stage, report: Report) -> Step:
        report(stage.name, "running")
        started = time.perf_counter()
        arguments = stage.arguments(
            self.table, lambda kind: self._earlier(stage) if kind is Earlier else self.given[kind].value
        )
        outputs = dict(stage.run(**arguments))
        del arguments
        for table in stage.writes:
            if isinstance(frame := outputs[table.name], pl.DataFrame):
                outputs[table.name] = frame = table.conform(frame)
                self._held[table.name] = frame.clone()
        seconds = time.perf_counter() - started

        def store() -> Entry:
            entry = self._store(stage, outputs)
            report(stage.name, f"{seconds:.2f} s")
            return entry

        return Step(stage, self._storing.submit(store), ran=True, seconds=seconds)

    def _store(self, stage: Stage, outputs: dict[str, pl.DataFrame | Encoded | bytes]) -> Entry:
        content, rows = {}, {}
        for table in stage.writes:
            made = outputs.pop(table.name)
            made = Encoded(table.encode(made), made.height) if isinstance(made, pl.DataFrame) else made
            assert isinstance(made, Encoded)
            content[f"{table.name}.parquet"], rows[table.name] = made.parquet, made.rows
        content |= _other_files(stage, outputs)
        return self.cache.put(stage.name, self.fingerprint(stage), content, rows=rows, code=self.code)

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
            self._made.setdefault(table.name, []).append(step)
            if not step.ran:
                self._held.pop(table.name, None)  # It may be an earlier stage's, which this one revises.
        return step


def _other_files(stage: Stage, outputs: Outputs) -> dict[str, bytes]:
    others = {name: data for name, data in outputs.items() if isinstance(data, bytes)}
    if undeclared := outputs.keys() - others.keys():
        raise ValueError(f"{stage.name} returned undeclared tables: {sorted(undeclared)}")
    return others
