"""The workbook's first sheet: the harvest plan by county and name, with the columns to work from first."""

import polars as pl

from walleye_cli.report import recommended, standing
from walleye_cli.report.units import Units
from walleye_cli.report.workbook import Sheet
from walleye_cli.schema import Column

col = pl.col


def plan_sheet(plan: Sheet, steps: pl.DataFrame | None, units: Units, simulated: bool) -> Sheet:
    """`plan` is the table `harvest_plan` in the reader's units. Every column stays, under its own name."""
    area, density = units.name("area_ha"), units.name("adults_per_ha")
    # Rows get copied out, so each says what its figure is.
    after = [*[pl.lit("simulated data")] * simulated, pl.lit(f"in adults, {recommended.WHOSE_IN_BRIEF}")]
    labels = recommended.as_shown(plan.frame, steps, "chain", "adopted: " + col("adopted_reason"))["note"]
    frame = recommended.as_shown(plan.frame, steps, *after)
    frame = frame.with_columns((col("adults") / col(area)).alias(density), remarks=labels)
    if steps is not None:  # Last season's 0 on old evidence is no finding either.
        unfounded = steps.filter(last_evidence="old or none", last_year_fish=0).filter(
            col("last_adopted_fish").is_null()
        )
        frame = frame.with_columns(pl.when(~col("wbic").is_in(unfounded["wbic"].implode())).then("last_year_fish"))
    frame = frame.sort(col("county").str.to_lowercase(), col("lake").str.to_lowercase(), "wbic", nulls_last=True)

    finer = f". Only in the workbook: {standing.NEAR_GOAL}, {standing.MEMBER}, and {standing.SURVEY_FIRST}"
    columns = [c.meaning_is(c.meaning + finer) if c.name == "condition" else c for c in plan.columns]
    columns += [
        Column(density, float, "The forecast of adults over the area; only in the workbook", units.unit("fish/ha")),
        Column("remarks", str, "How far to trust the row, its chain, and the reason adopted; only in the workbook"),
        Column("note", str, "What the recommended harvest is; only in the workbook"),
    ]
    widths = {"wbic": 8, "lake": 16, "county": 9, "condition": 15, area: 6, density: 5}
    widths |= {"estimate": 6, "estimate_year": 5, "last_harvest_fish": 6, "last_harvest_year": 5}
    widths |= {"last_year_fish": 5, "recommended_fish": 5, "ceiling_fish": 5}
    widths |= {"adopted_fish": 6} if frame["adopted_fish"].count() else {}
    widths |= {"why_changed": 14, "remarks": 16 if frame["adopted_reason"].count() else 13}
    order = list(widths)
    columns.sort(key=lambda column: order.index(column.name) if column.name in widths else len(order))
    season = f" for {frame['year'][0]}" if frame.height else ""
    footer = f"The plan{season}. Harvests are in adults, {recommended.WHOSE_IN_BRIEF}."
    return Sheet(plan.table, columns, frame, widths, footer)
