"""Which recommended harvests rest on an open question about a file."""

import polars as pl

from walleye_cli.methods.stats.frames import joined
from walleye_cli.reasons.reading import OPEN_QUESTION

col = pl.col


def with_open_questions(plan: pl.DataFrame, cautions: pl.DataFrame) -> pl.DataFrame:
    """Adds one flag naming the open columns and codes of a lake's earlier records, on which its forecast draws.

    `cautions` is the table data_cautions, in which a blank lake or year means every one.
    """
    before, _, _ = OPEN_QUESTION.sentence.partition("{")
    asked = cautions.filter(caution_code=OPEN_QUESTION.code).select(
        of_lake="wbic", of_year="year", name=col("caution").str.strip_prefix(before).str.replace_all("', '", "'\n'")
    )
    lakes = plan.select("wbic", "year")
    pairs = pl.concat(
        [
            lakes.join(asked, left_on="wbic", right_on="of_lake"),
            lakes.join(asked.filter(col("of_lake").is_null()).drop("of_lake"), how="cross"),
        ]
    )
    earlier = pairs.filter((col("of_year") < col("year")).fill_null(True)).with_columns(col("name").str.split("\n"))
    named = earlier.explode("name").group_by("wbic").agg(open=col("name").unique().sort().str.join(", "))
    rows = plan.join(named, on="wbic", how="left", maintain_order="left")
    return rows.with_columns(flags=joined(OPEN_QUESTION.where(col("open").is_not_null(), "open"), "flags"))
