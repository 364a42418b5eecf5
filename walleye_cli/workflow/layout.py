"""Where each table and file of a run goes in its folder."""

from walleye_cli.context import Selection
from walleye_cli.runner.execute import Execution


def lay_out(done: Execution, selection: Selection) -> tuple[dict[str, bytes], dict[str, bytes]]:
    """The files to publish, and the tables that history keeps.

    Stage tables are published whole, and headline tables hold the selection. Where two stages write a file
    of one name, such as report.html, all the earlier one's files go in a folder named for it.
    """
    content: dict[str, bytes] = {}
    kept = {}
    for step in reversed(done.steps):
        tables = {f"{table.name}.parquet" for table in step.stage.writes}
        others = [name for name in step.entry.hashes if name not in tables]
        folder = f"{step.stage.name}/" if content.keys() & others else ""
        content |= {f"stages/{step.stage.name}/{name}": step.entry.read(name) for name in sorted(tables)}
        content |= {folder + name: step.entry.read(name) for name in others}
    for table in done.declarations().values():
        if table.headline or table.kept:
            rows = selection.of(table, done.table(table.name))
            kept[table.name] = table.to_parquet(rows)
            if table.headline:
                content[f"{table.name}.parquet"] = kept[table.name]
                content[f"{table.name}.csv"] = table.to_csv(rows)
    return content, kept
