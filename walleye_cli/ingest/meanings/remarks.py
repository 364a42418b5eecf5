"""A remark that cancels its row, in any kind of record."""

import polars as pl

from walleye_cli.ingest.kind import USABLE, Parsed, set_aside
from walleye_cli.ingest.meanings.meaning import Meaning

col = pl.col
_RECORD = r"(row|record|entry|line|interview|count|form|data|survey)"
# Each must begin a clause, so that "not void" and "angler does not use bait" pass.
_VOID = (
    rf"(?i)(^|[;:,.(-] *)(please |this {_RECORD} is )?("
    rf"(void(ed)?|invalid|duplicate|disregard|ignore|delete|exclude|omit|do ?n[o']?t (use|count|include))"
    rf"( this)?( {_RECORD})?( (from|in|for) (the )?(analysis|estimates?|totals?)| of .*)? *($|[;:,.!()-])|"
    rf"entered (twice|in error|by mistake)|(test|practice|training|dummy) (row|record|entry|data|interview))"
)
_NOT_DONE = (
    r"(?i)\bno (count|survey|sample|sampling|data|interview|report|creel)s?\b|\brefus|\bdeclined\b|"
    r"(\bnot|n't|\bunable to|\bnever) (be )?(count|survey|sampl|interview|shock|report|record|conduct|done|run\b)|"
    r"\b(count|survey|shift|sampling|run)s? (was |were )?(cancel|missed|skipped|abort|called off)|"
    r"(^|[;:,.(-] *)(cancel+ed|missed|skipped|aborted|unknown)\b *($|[;:,.(-]|due|for|because)|\bbroke down|\bbreakdown"
)
_KINDS = (
    "creel_counts creel_interviews harvest_totals age0_surveys age0_passes age0_estimates survey_fish subsample "
    "harvested_fish angler_catch mark_recapture_totals net_effort stockings population_estimates"
)
# The figures that get a 0 when the work was not done, because the form needs a number.
_FIGURES = (
    "anglers boat_anglers shore_anglers ice_anglers pier_anglers boats kept harvested caught count age0_caught "
    "age0_population marked examined adults"
)


def _cancelled(parsed: Parsed) -> pl.Expr:
    """The remark says not to use the row, or that the work was not done where the row's figure is 0."""
    names = [name for name in _FIGURES.split() if parsed.has(name)]
    # In an interview, `anglers` is the size of the party.
    figures = [col(name) for name in names if name != "anglers" or "party_size" not in parsed.rows.columns]
    nothing = pl.sum_horizontal(figures) == 0 if figures else pl.lit(False)
    if parsed.has("open", "closed"):
        nothing &= col("open").fill_null(True)
    remark = col("remark")
    return USABLE & (remark.str.contains(_VOID) | (nothing & remark.str.contains(_NOT_DONE)))


def _leave_out(parsed: Parsed, where: pl.Series) -> None:
    parsed.rows = set_aside(parsed.rows, pl.lit(where), "excluded", "its remark cancels it")


MEANINGS = (
    Meaning(
        "remark_cancels_row",
        _KINDS,
        "remark",
        _cancelled,
        "has a remark that a row is not to be used, or that its 0 was not counted",
        "The rows are used",
        "Rows with such a remark are left out",
        _leave_out,
        step="rows",
    ),
)
