"""Supplied population estimates, of which each lake-year gets one."""

import polars as pl

from walleye_cli.ingest.chains import members
from walleye_cli.ingest.columns import unread
from walleye_cli.ingest.columns.cells import squash
from walleye_cli.ingest.columns.fields import CHAIN, NO, UNKNOWN, YES, define, fish_amount, fraction, worded
from walleye_cli.ingest.kind import Clue, Folder, Kind, Parsed, set_aside
from walleye_cli.ingest.kinds import covered_area
from walleye_cli.ingest.kinds.fish import SEXES
from walleye_cli.ingest.kinds.recruitment import CODE
from walleye_cli.reasons import reading
from walleye_cli.schema import LAKE_YEAR, each_cell
from walleye_cli.text import plural

col = pl.col
# Estimates this close are one figure, rounded or reworked, and raise no flag.
_ROUNDING = 0.01
_SEVERAL_LAKES = (
    r"(?i)\bchain|\blakes\b.{0,60}\b(combined|together)|\b(combined|includes|is for|covers)\b.*\blakes\b"
    r"|\b(is for|includes|covers)\b.*\band\b|\bcombined with\b|\bwbic for\b|divided by area|several lakes"
)
_A_LAKE_NAMED_CHAIN = r"(?i)\bchain (lake|lk)\b"


SE = fish_amount("se", "Standard error")
_BOTH = "all.*|.*(both|combined|pooled|total).*|adults?|m(ales?)?(and)?f(emales?)?|f(emales?)?(and)?m(ales?)?"
SEX_GROUP = define("sex", str, "M, F or U", worded({None: _BOTH, **SEXES, "U": ".*"}, "a sex"), coded_as="sex_group")
_REJECTED, _FINAL, _DRAFT = "rejected|invalid|void", "accepted|approved|final|valid", "draft|prelim.*|provisional"
_VOCABULARY = (
    fish_amount("adults", "Adult population",
                telling=True),
    SE,
    SEX_GROUP,
    CODE,
    CHAIN,
    define("cv", float, "Coefficient of variation", fraction, low=0, high=1000),
    define("rejected", str, "Rejected by the agency: yes, no or draft",
           worded({None: UNKNOWN, "no": f"{NO}|{_FINAL}", "yes": f"{YES}|{_REJECTED}", "draft": _DRAFT}, "yes or no")),
    fish_amount("all_fish", "Population of all sizes"),
    define("all_fish_cv", float, "Its coefficient of variation", fraction, low=0, high=1000),
    *covered_area.VOCABULARY,
)  # fmt: skip


def _derive(parsed: Parsed) -> None:
    for name in ("cv", "all_fish_cv"):
        in_percent = (col(name) > 1) | (col(name).filter(col(name) > 0).median() > 1)
        if percentages := parsed.rows.select(in_percent.sum()).item():
            parsed.notes.append(f"{plural(percentages, 'CV')} read as a percentage, such as 7.4 for 0.074.")
        cv = pl.when(in_percent).then((col(name) / 100).round(12)).otherwise(name)
        parsed.rows = parsed.rows.with_columns(pl.when(cv > 0).then(cv).alias(name))
    parsed.rows = parsed.rows.with_columns(se=pl.when(col("se") > 0).then("se"))
    covered_area.derive(parsed)


def _add_sexes(parsed: Parsed) -> None:
    """Estimates by sex add up, unless the file gives their total too."""
    place, usable = ["wbic", "name", "year"], col("category").is_null()
    for header, divided in parsed.dividers(place, _DESCRIBES):
        parsed.flag_column(header, divided)
    if not parsed.has("sex"):
        return
    part = usable & col("sex").is_not_null()
    rows = set_aside(parsed.rows, part & (usable & ~part).any().over(place), "duplicate", "part of the lake's total")
    parsed.rows = rows.with_columns(se=pl.coalesce("se", col("cv") * col("adults")))
    parsed.caution(part & (col("sex").filter(part).n_unique().over(place) == 1), reading.ESTIMATE_ONE_SEX())
    part &= pl.struct(*place, "sex", "category").is_first_distinct()
    rows, part = parsed.rows.with_columns(part=part), col("part")
    variance = pl.when(col("se").filter(part).null_count() == 0).then((col("se") ** 2).filter(part).sum())
    rows = rows.with_columns(
        adults=pl.when(part).then(col("adults").filter(part).sum().over(place)).otherwise("adults"),
        se=pl.when(part).then(variance.sqrt().over(place)).otherwise("se"),
        cv=pl.when(~part).then("cv"),
        added=usable & col("sex").is_not_null() & (col("row") > col("row").filter(part).min().over(place)),
    )
    rows = set_aside(rows, col("added"), "duplicate", "added to the estimate of the other sex")
    parsed.rows = rows.drop("part", "added")


_DESCRIBES = r"survey|date|\bci\b|95|acre|\bha\b|cv|cnt|amt|lower|upper|low|high|year"


def _choose(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    preferred, ledger = folder.preferred, folder.ledger
    usable = col("category").is_null()
    notes = col("notes").fill_null("")
    refused = notes.str.contains(r"(?i)\breject") & ~notes.str.contains(r"(?i)\bnot rejected")
    rows = rows.with_columns(
        rejected=col("rejected").eq_missing("yes") | refused,
        draft=col("rejected").eq_missing("draft"),
        value=col("adults").round(),
        other=~col("file").is_in(list(preferred)),
        cv=pl.coalesce("cv", col("se") / col("adults")),
    )
    # Equal estimates are one, so a rejection or a note in one file holds for its copy in another.
    equal = [*LAKE_YEAR, "value"]
    rows = set_aside(rows, col("adults") == 0, "rejected", "an estimate of 0 is no estimate")
    # So it does under another lake of its chain, and so does an exclusion.
    in_water = [col("wbic").replace(folder.chains["wbic"], folder.chains["reported_under"]), "year", "value"]
    rows = set_aside(rows, col("rejected").any().over(in_water), "rejected", "the estimate is marked rejected")
    excluded = col("category").eq_missing("excluded").any().over(in_water)
    rows = set_aside(rows, excluded, "duplicate", "the same estimate is in another row, which is left out")
    rows = covered_area.check(rows, folder, _ROUNDING)
    # A chain's name, or "part of the chain", may only say which chain the lake is in.
    of_a_chain = col("chain").str.contains(f"(?i)^({YES})$").fill_null(False)
    notes = notes.str.replace_all(r"(?i)\b(part|member|one lake) of\b.{0,40}\bchain", "")
    notes = notes.str.replace_all(_A_LAKE_NAMED_CHAIN, "lake")
    rows = rows.with_columns(
        several=((notes.str.contains(_SEVERAL_LAKES) | of_a_chain) & usable).any().over(equal),
        covers=col("covers").filter(usable).drop_nulls().first().over(equal),
        joined=col("wbic").is_in(folder.chains["wbic"].implode()),
    )
    # The whole chain's estimate may be filed under a member that has its own too.
    chain_names = [squash(name) for name in members.names(folder.chains)["name"]]
    by_name = each_cell(rows["name"], squash).is_in(chain_names).fill_null(False)
    part = ~(col("joined") & (col("covers").eq_missing("chain") | by_name))
    rows = rows.sort(~usable, "other", "draft", part, "value", col("cv").is_null(), -col("cv"), "adults", "file", "row")
    rows = rows.with_columns(
        chosen=col("value").first().over(LAKE_YEAR),
        first=pl.int_range(pl.len()).over(LAKE_YEAR) == 0,
        all_fish=col("all_fish").filter(usable & (col("all_fish") > 0)).first().over(equal),
        all_fish_cv=col("all_fish_cv").filter(usable & (col("all_fish") > 0)).first().over(equal),
        cv=col("cv").filter(usable).drop_nulls().first().over(equal),
    ).with_columns(se=col("cv") * col("adults"))
    different = usable & (col("value") != col("chosen"))
    chosen = col("chosen").cast(pl.Int64)
    ledger.caution(
        rows.filter(different & ((col("value") / col("chosen") - 1).abs() > _ROUNDING)).select(
            *LAKE_YEAR, "chosen", "value"
        ),
        reading.ESTIMATES_DIFFER.of(chosen, col("value").cast(pl.Int64)),
    )
    ledger.caution(
        rows.filter(usable & col("first") & col("several") & ~col("joined")).select(LAKE_YEAR),
        reading.ESTIMATE_OF_CHAIN(),
    )
    ledger.caution(rows.filter(usable & col("first") & col("draft")).select(LAKE_YEAR), reading.ESTIMATE_PRELIMINARY())
    ledger.caution(
        rows.filter(usable & col("first")).select(*LAKE_YEAR, caution="area_flag").drop_nulls(), col("caution")
    )
    rows = set_aside(rows, different, "superseded", pl.format("another estimate, {}, was used", chosen))
    rows = set_aside(rows, ~col("first"), "duplicate", "the same estimate is in another row")
    return rows.sort("file", "row")


KINDS = (
    Kind(
        "population_estimates",
        "Supplied estimates of adults, one for each lake-year",
        "a lake-year's estimate, or that of one `sex`",
        needs="year|date adults",
        may_have=f"se cv notes rejected all_fish all_fish_cv sex recruitment_code covers chain {covered_area.FIELDS}",
        lenient=f"all_fish all_fish_cv {covered_area.FIELDS}",
        never="length_class",
        passing=f"rejected sex covers chain {covered_area.FIELDS}",
        consults="lakes",
        appends=(covered_area.COVERED.column,),
        vocabulary=_VOCABULARY,
        clues=(
            Clue("rejected", r"status|review|version", f"{_REJECTED}|{_FINAL}|{_DRAFT}", flag=False),
            Clue("sex", r"\b(sex|gender)\b", ".*", "(fe)?males?|both(sexes)?|combined|total|all", flag=False),
            unread.NOT_TO_COUNT,
        ),
        precedence=20,
        sees_every_column=True,
        derive=_derive,
        reduce=_add_sexes,
        combine=_choose,
    ),
)
