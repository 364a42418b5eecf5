"""Creel interviews. The record is a party, whether the file has a row for each party, species or fish."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.ingest.columns import unread
from walleye_cli.ingest.columns.fields import NO, YES, code, define, label
from walleye_cli.ingest.kind import USABLE, Clue, Doubt, Folder, Glimpse, Kind, Parsed, Rule, set_aside
from walleye_cli.ingest.kinds import clock_parts, counts, harvest, party_catch, trips, unlikely
from walleye_cli.ingest.kinds.creel_design import choice, said
from walleye_cli.ingest.questions import Answer
from walleye_cli.ingest.records.overlap import Records
from walleye_cli.ingest.unreadable import Unreadable
from walleye_cli.messages import with_remedy
from walleye_cli.reasons import reading, screening, worded_rows
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.settings.inputs import IngestSettings

col = pl.col
_FEW_HOURS = 0.02
_PARTIES_TO_JUDGE, _LARGE_PARTY, _BAGS_THAT_NOBODY_KEEPS = 30, 12, 3
_DAY = ["wbic", "name", "date"]
_TRIP = ["party_size", "hours", "start", "end", "complete"]
_WHERE = ["time", "clerk", *counts.PARTS]
_STATUS = r"status|compl|finish|\bdone\b|\bended\b|(trip|interview) (type|state|code|over)"
_VOCABULARY = (
    *trips.VOCABULARY,
    *party_catch.VOCABULARY,
    define("interview", str, "The interview's number, which ties a party's rows together", label),
    define("angler_no", str, "The angler, where each has a row", label),
    define("clerk", str, "The clerk, where each numbers interviews from 1", code),
    choice("row_per", "party species", "what a row is, where interviews have no number"),
    *counts.VOCABULARY,
    counts.KINDS[0].fields["anglers"],
    harvest.KINDS[0].fields["harvested"],
)  # fmt: skip
_CLUES = (
    Clue("incomplete", r"incompl|still|in progress|ongoing|unfinish", f"{YES}|{NO}", flag=False),
    Clue("complete", r"compl|finish|\bdone\b|\bended\b|trip over", unless="incompl|unfinish|time"),
    Clue("complete", _STATUS, f"{trips.GOING}|{trips.OVER}",
         "(trip)?(not|in|un)?(completed?|finished|ended|done)(trip|fishing)?|stillfishing|inprogress|ongoing", "time"),
    Clue("interview", r"^(creel )?(interview|intv?|party|trip|group|form|contact|sheet|card)( seq)?( (id|no|num|nbr|"
         r"number|key|code|seq))?$", r"[a-z]*\d\w*", flag=False),
    Clue("interview", r"\b(interview|party|trip|form|contact|card) (id|no|num|nbr|number)$", ".*", flag=False),
    Clue("fish_id", r"^fish (seq|index|idx|nbr)", flag=False),
    *counts.CLUES,
    unread.NOT_TO_COUNT,
)  # fmt: skip


def _is_interviews(top: Glimpse) -> bool:
    """Anglers and Harvested may stand for a party and its fish, but not in a table of counts or of a fishery."""
    present = set(top.present)
    is_counts = "day_hours" in present and "party_size" not in present
    return not is_counts and ("fishery" not in present or bool({"kept", "fate"} & present))


def _derive(parsed: Parsed) -> None:
    trips.derive(parsed)
    if parsed.has("interview"):
        # A party's later rows may leave blank what its first one said.
        party = [*_DAY, "interview"]
        parsed.rows = parsed.rows.with_columns(
            pl.coalesce(name, pl.when(col("interview").is_not_null()).then(col(name).forward_fill().over(party)))
            for name in (*_TRIP, *_WHERE, "targeted")
        )
    party_catch.derive(parsed)


def _rules(_: Parsed) -> Iterator[Rule]:
    yield ["species"], col("nameless"), with_remedy("the species is blank", "Fill it in")
    yield from trips.rules()
    yield ["kept"], col("kept").is_null(), with_remedy("no kept is given", "Fill it in")
    yield ["kept"], col("kept") > col("caught"), with_remedy("more fish were kept than caught", "Correct one of them")


def _reduce(parsed: Parsed) -> None:
    """Fold each party's rows into one, with the party's whole catch. One bad row of the species spoils the party."""
    who = _party(parsed)
    parsed.rows = parsed.rows.with_columns(party=who)
    party, ours = col("party"), col("ours")
    fault = col("reason").filter((col("category") == "bad row") & ours).min().over(party)
    rows = set_aside(
        parsed.rows, fault.is_not_null(), "bad row", worded_rows("in another row of this party, {message}", fault)
    )
    # A row for another species that cannot be read takes nothing from a party that has good rows.
    spare = ~USABLE & ~ours & USABLE.any().over(party)
    rows = set_aside(rows, spare, "other species", _COUNTED_WITH, overrule=True)
    parsed.rows = rows = rows.with_columns(listed=(ours & USABLE).sum().over(party))
    totals = _repeats_totals(parsed)
    each_fish = parsed.has("fish_id", "length_mm") and not parsed.has("angler_no")

    def of_party(name: str) -> pl.Expr:
        values = col(name).filter(USABLE & ours)
        known = pl.when(values.null_count() == 0).then(values.max() if totals[name] else values.sum())
        return pl.when(col("listed") > 0).then(known.over(party)).otherwise(name)

    lengths = col("length_mm").filter(USABLE & ours & (col("kept") > 0) & (col("fate") != "released").fill_null(True))
    rows = rows.with_columns(
        of_party("kept").alias("kept"),
        of_party("caught").alias("caught"),
        targeted=pl.when(col("targeted").count().over(party) > 0).then(
            # On the row of another species, it says that the party fished for that one.
            (col("targeted") & (ours | col("species").is_null())).any().over(party)
        ),
        first=pl.int_range(pl.len()).over(party, order_by=[~USABLE, ~ours, "row"]) == 0,
        **({"kept_lengths": lengths.implode().over(party)} if each_fish and parsed.has("length_mm") else {}),
    )
    rows = set_aside(rows, ~col("first") & ~ours, "other species", _COUNTED_WITH)
    parsed.rows = set_aside(rows, ~col("first"), "duplicate", _COUNTED_WITH)
    season = ["wbic", "name", "year"]
    all_kept = (col("kept").filter(USABLE).min() > 0) & (USABLE.sum() >= _PARTIES_TO_JUDGE)
    parsed.caution(all_kept.over(season), reading.EVERY_PARTY_KEPT())


_COUNTED_WITH = "counted with another row of the same party"


def _party(parsed: Parsed) -> pl.Expr:
    """For each row, the number of its party's first row.

    Rows are tied by their interview number. Without one, rows for different species, fish or anglers are tied when they
    describe the same trip. Any other row is a party of its own.
    """
    alone, trip = col("row"), [*_DAY, *_TRIP, *_WHERE]
    if parsed.has("interview"):
        numbered = [*_DAY, "interview", *_WHERE]
        differ = pl.struct(_TRIP[:2]).filter(USABLE).n_unique().over(numbered) > 1
        text = reading.INTERVIEW_NUMBER_SHARED()
        parsed.caution(col("interview").is_not_null() & differ, text)
        return pl.when(col("interview").is_null()).then(alone).otherwise(alone.min().over(*trip, "interview"))
    declared = said(parsed, "row_per")
    timed = parsed.has("start", "time")
    rows_of = [name for name in ("species", "fish_id", "angler_no", "fate") if parsed.has(name)]
    if declared == "party" or not (rows_of or parsed.has("length_mm")):
        return alone
    # The second row for one species, or the second first fish, is another party's.
    each_fish = parsed.has("length_mm") and not parsed.has("fish_id")
    nth = pl.lit(0) if each_fish else pl.int_range(pl.len()).over(*trip, *rows_of)
    parsed.rows = parsed.rows.with_columns(nth=nth)
    empty = ~col("ours") & col("species").is_null()
    if parsed.has("fish_id", "length_mm"):
        empty |= col("fish_id").is_null() & col("length_mm").is_null() & (col("kept") == 0) & col("ours")
    joined = pl.when(empty).then(alone).otherwise(alone.min().over(*trip, "nth", empty))
    if not (declared or timed or parsed.has("fish_id", "angler_no")):
        _refuse_if_it_matters(parsed, joined)
    return joined


def _refuse_if_it_matters(parsed: Parsed, joined: pl.Expr) -> None:
    """Stop if tying unnumbered rows into parties would remove more than a small share of a season's hours."""
    hours = (col("party_size") * col("hours")).filter(USABLE)
    rows = parsed.rows.with_columns(folded=joined != col("row"))
    at_stake = (hours.filter(col("folded").filter(USABLE)).sum() / hours.sum()).over("wbic", "name", "year")
    if (may_be_two := rows.filter(col("folded") & (at_stake > _FEW_HOURS))).height:
        raise Unreadable(
            f"{parsed.name}, row {may_be_two['row'][0]}: it has the date, party size and hours of an earlier row, and "
            "the interviews have no number, so they may be one party or two. Add a column interview_id. Or, if a "
            f"party has a row for each species or fish, add to walleye.toml: "
            f"{parsed.entry(_ROW_PER.format('species'))} "
            f"If each row is a party, make the last line: {_ROW_PER.format('party')}",
            [Answer(f"Set {_ROW_PER.format(each)}", {"constants": {"row_per": each}}) for each in ("species", "party")],
        )


_ROW_PER = 'constants = {{ row_per = "{}" }}'


def _repeats_totals(parsed: Parsed) -> dict[str, bool]:
    """For `kept` and `caught`: True if a party's rows each repeat its whole catch, False if each gives a share."""
    several = parsed.rows.filter(USABLE & col("ours") & (col("listed") > 1))
    each_fish = parsed.has("fish_id", "length_mm")
    found = {}
    for name in ("kept", "caught"):
        parties = several.group_by("party").agg(same=col(name).n_unique() == 1, most=col(name).max())
        repeated = parties.filter(col("most") > (1 if each_fish else 0))["same"]
        shares = parsed.has("angler_no") or several["by_fate"].any()
        found[name] = not shares and len(repeated) > 0 and repeated.sum() >= 0.9 * len(repeated)
    if not parsed.has("fish_id", "length_mm", "angler_no", "fate"):
        how = "count once" if found["kept"] else "were added"
        parsed.caution(USABLE & (col("listed") > 1), reading.PARTY_ROWS_REPEATED(how))
    return found


def _doubts(settings: IngestSettings) -> Iterator[Doubt]:
    party, kept, bag = col("party_size"), col("kept"), settings.bag_limit
    usual, shown = kept.median().over(LAKE_YEAR), (party, kept, pl.lit(bag))
    beyond = kept > _BAGS_THAT_NOBODY_KEEPS * bag * party
    yield Doubt("kept", beyond, screening.KEPT_IMPOSSIBLE, usual, shown, impossible=True)
    yield Doubt("kept", kept > bag * party, screening.OVER_BAG_LIMIT, usual, shown)
    yield unlikely.towering("kept", "fish kept")
    yield Doubt("party_size", party > _LARGE_PARTY, screening.LARGE_PARTY, party.median(), (party, party.median()))


def _combine(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    if rows["file"].n_unique() > 1:
        # A numbered party is one party in any file, and its row for the species is the one that counts.
        party = ["wbic", "date", "interview", "party_size", "hours", "clerk", "category"]
        order = [
            ~col("ours"),
            ~col("file").is_in(list(folder.preferred)),
            -col("kept"),
            -col("caught").fill_null(0),
            "file",
        ]
        again = col("interview").is_not_null() & (col("file") != col("file").first().over(party, order_by=order))
        differ = USABLE & again & (col("kept").filter("ours").n_unique().over(party) > 1)
        folder.ledger.caution(rows.filter(differ).select(LAKE_YEAR), reading.FILES_DIFFER("creel interviews"))
        rows = set_aside(rows, again, "duplicate", "the same interview is in another file")
    extras = "caught targeted day_type"
    return Records("creel interviews", "date angler_type section", "interview party_size hours kept", extras)(
        rows, folder
    )


_PASSING = (
    f"{trips.PASSING} {party_catch.PASSING} anglers harvested interview angler_no clerk row_per shift time "
    f"{clock_parts.names('time')} fish_id length_mm fate count"
)
KINDS = (
    Kind(
        "creel_interviews",
        "Interviews of angling parties",
        "a party; or one species, fish or angler of a party, tied by `interview`. Every party adds its hours",
        needs="date party_size|anglers hours|minutes|start|start_hour|party_hours "
        "hours|minutes|end|end_hour|party_hours kept|harvested|fate",
        may_have=f"caught complete targeted section angler_type day_type {_PASSING}",
        lenient="party_hours caught fish_released kept_of_all_species non_anglers targeted targeted_percent "
        "time time_hour time_minute day_type length_mm",
        passing=_PASSING,
        vocabulary=_VOCABULARY,
        clues=_CLUES,
        precedence=11,
        by_season=True,
        sees_every_column=True,
        keeps_other_species=True,
        accepts=_is_interviews,
        derive=_derive,
        rules=_rules,
        reduce=_reduce,
        doubts=_doubts,
        combine=_combine,
    ),
)
