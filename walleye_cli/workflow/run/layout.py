"""Where each table and file of a run goes in its folder."""

from dataclasses import replace

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.runner.execute import Execution
from walleye_cli.runner.stage import PRIVATE
from walleye_cli.schema import Column, Table
from walleye_cli.tables.columns import COUNTY

SIMULATED = Column("simulated", bool, "Some or all of the run's inputs are simulated")


def as_published(table: Table, simulated: bool = False) -> Table:
    """A headline table gains its columns at the end, so that none of its own moves."""
    if not table.headline:
        return table
    gained = [COUNTY] * ("wbic" in table.schema) + [SIMULATED] * simulated
    return replace(table, columns=[*table.columns, *(column for column in gained if column.name not in table.schema)])


def lay_out(
    done: Execution, selection: Selection, simulated: str | None, for_excel: bool
) -> tuple[dict[str, bytes], dict[str, bytes]]:
    """The files to publish, and the tables that history keeps.

    Stage tables are published whole, and headline tables hold the selection. Where two stages write a file
    of one name, such as report.html, all the earlier one's files go in a folder named for it.
    """
    content: dict[str, bytes] = {}
    kept = {}
    for step in reversed(done.steps):
        tables = {f"{table.name}.parquet" for table in step.stage.writes}
        others = [name for name in step.entry.hashes if name not in tables and not name.startswith(PRIVATE)]
        folder = f"{step.stage.name}/" if content.keys() & others else ""
        content |= {f"stages/{step.stage.name}/{name}": step.entry.read(name) for name in sorted(tables)}
        content |= {folder + name: step.entry.read(name) for name in others}
    counties = done.table("lakes").select("wbic", COUNTY.name)
    label = {SIMULATED.name: simulated} if simulated else {}

    def encoded(declared: Table) -> tuple[bytes, bytes | None]:
        table, rows = as_published(declared, bool(simulated)), selection.of(declared, done.table(declared.name))
        gained = table.schema.keys() - declared.schema.keys()
        if COUNTY.name in gained:
            rows = rows.join(counties, on="wbic", how="left", maintain_order="left")
        if SIMULATED.name in gained:
            rows = rows.with_columns(pl.repeat(True, pl.len()).alias(SIMULATED.name))
        rows = rows.select(column.name for column in table.stored).rechunk()
        return table.encode(rows, **label), table.to_csv(rows, for_excel) if table.headline else None

    wanted = [table for table in done.declarations().values() if table.headline or table.kept]
    for table in wanted:
        parquet, csv = encoded(table)
        kept[table.name] = parquet
        if csv is not None:
            content |= {f"{table.name}.parquet": parquet, f"{table.name}.csv": csv}
    return content, kept
