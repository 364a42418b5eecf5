"""Choose one supplied population estimate for each lake-year."""

from collections.abc import Collection

import polars as pl

from walleye_cli.ingest.findings import Findings
from walleye_cli.ingest.rows import set_aside
from walleye_cli.schema import LAKE_YEAR

col = pl.col
_SEVERAL_LAKES = (
    r"(?i)\bchain|\blakes\b.{0,60}\b(combined|together)|\b(combined|includes|is for|covers)\b.*\blakes\b"
    r"|\b(is for|includes|covers)\b.*\band\b|\bcombined with\b|\bwbic for\b|divided by area|several lakes"
)


def choose_estimates(rows: pl.DataFrame, preferred: Collection[str], findings: Findings) -> pl.DataFrame:
    usable = col("category").is_null()
    notes = col("notes").fill_null("")
    refused = notes.str.contains(r"(?i)\breject") & ~notes.str.contains(r"(?i)\bnot rejected")
    rows = rows.with_columns(
        rejected=col("rejected").fill_null(False) | refused,
        value=col("adults").round(),
        other=~col("file").is_in(list(preferred)),
        cv=pl.coalesce("cv", col("se") / col("adults")),
    )
    # Equal estimates are one, so a rejection or a note in one file holds for its copy in another.
    equal = [*LAKE_YEAR, "value"]
    rows = set_aside(rows, col("adults") == 0, "rejected", "an estimate of 0 is no estimate")
    rows = set_aside(rows, col("rejected").any().over(equal), "rejected", "the estimate is marked rejected")
    rows = rows.with_columns(several=(notes.str.contains(_SEVERAL_LAKES) & usable).any().over(equal))
    rows = rows.sort(~usable, "other", "value", col("cv").is_null(), -col("cv"), "adults", "file", "row")
    rows = rows.with_columns(
        chosen=col("value").first().over(LAKE_YEAR),
        first=pl.int_range(pl.len()).over(LAKE_YEAR) == 0,
        all_fish=col("all_fish").filter(usable & (col("all_fish") > 0)).first().over(equal),
        all_fish_cv=col("all_fish_cv").filter(usable & (col("all_fish") > 0)).first().over(equal),
        cv=col("cv").filter(usable).drop_nulls().first().over(equal),
    ).with_columns(se=col("cv") * col("adults"))
    different = usable & (col("value") != col("chosen"))
    chosen = col("chosen").cast(pl.Int64)
    findings.caution(
        rows.filter(different).select(*LAKE_YEAR, "chosen", "value"),
        pl.format("population estimates differ: {} was used, not {}", chosen, col("value").cast(pl.Int64)),
    )
    findings.caution(
        rows.filter(usable & col("first") & col("several")).select(LAKE_YEAR),
        "the notes of the population estimate say that it covers several lakes or a chain",
    )
    rows = set_aside(rows, different, "superseded", pl.format("another estimate, {}, was used", chosen))
    rows = set_aside(rows, ~col("first"), "duplicate", "the same estimate is in another row")
    return rows.sort("file", "row")
