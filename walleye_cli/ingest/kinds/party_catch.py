"""What an interview's row says of the catch: the fish of the assessed species that were kept and caught."""

import re

import polars as pl

from walleye_cli.ingest import vocabulary
from walleye_cli.ingest.columns import cells
from walleye_cli.ingest.columns.cells import Style, squash
from walleye_cli.ingest.columns.fields import amount, define, fish_amount, yes_no
from walleye_cli.ingest.kind import Parsed, unread
from walleye_cli.ingest.kinds.creel_design import ask, choice, constant, declared, one_not_other, said
from walleye_cli.ingest.questions import ignore_column, read_column
from walleye_cli.messages import with_remedy
from walleye_cli.text import quoted

col = pl.col
# Wisconsin's export has a dash where a party caught or kept none.
_DASH_IS_NONE = "keptamt"


def _percent(cell: str, style: Style) -> float:
    return cells.number(cell.removesuffix("%").strip(), style)


VOCABULARY = (
    define("targeted", bool, "The party fished for this species", yes_no()),
    define("targeted_percent", float, "The share of its time spent fishing for it", _percent, low=0, high=100),
    fish_amount("fish_released", "Fish caught and not kept"),
    amount("kept_of_all_species", "Fish kept of every species, beside a column for each"),
    choice("blank_kept", "zero unknown", "what a blank in `kept` means"),
)
PASSING = "targeted_percent fish_released kept_of_all_species blank_kept"


def derive(parsed: Parsed) -> None:
    """Fill in `kept`, `caught` and `targeted`. `ours` marks the rows that are about the assessed species."""
    for name in ("kept", "caught"):
        _prefer_walleyes_own(parsed, name)
    _pass_over_other_species(parsed)
    _settle_two_columns(parsed)
    _settle_blanks(parsed)
    _settle_count_of_a_fate(parsed)
    other = col("other_species") if parsed.has("species") else pl.lit(False)
    nothing = col("species").is_null() & parsed.has("species") & ~parsed.faulty("species")
    if parsed.has("fate") and not parsed.has("kept", "species"):
        # In a list of fish, a party that caught none has a row with no fish in it.
        nothing = pl.all_horizontal(col("fate", "length_mm", "fish_id").is_null()) & (col("count").fill_null(0) == 0)
    each = col("count").fill_null(1)
    by_fate = col("kept").is_null() & col("fate").is_not_null()
    kept_by_fate = pl.when(by_fate).then(each * (col("fate") == "kept"))
    kept = pl.coalesce("kept", kept_by_fate, pl.when(nothing | (col("caught") == 0)).then(0))
    caught = pl.coalesce("caught", pl.when(by_fate).then(each), col("kept") + col("fish_released"))
    parsed.rows = parsed.rows.with_columns(
        ours=~other & ~nothing,
        by_fate=by_fate,
        kept=pl.when(other).then(0).otherwise(kept),
        caught=pl.when(other | nothing)
        .then(0.0 if parsed.has("caught", "fate", "fish_released") else None)
        .otherwise(caught),
        nameless=nothing & (kept > 0),
        targeted=pl.coalesce("targeted", col("targeted_percent") > 0),
    )
    others = parsed.rows.filter(other)["row"].implode()
    about_fish = col("field").is_in(["kept", "harvested", "caught", "fish_released", "length_mm", "fate", "count"])
    parsed.faults = parsed.faults.filter(~(about_fish & col("row").is_in(others)))


def _names_walleye(header: str) -> bool:
    return bool(re.search("walleye|wae", squash(header)))


def _prefer_walleyes_own(parsed: Parsed, name: str) -> None:
    """Beside a column such as Kept, one with a listed header such as Walleye Kept is the one to read."""
    general = parsed.headers.get(name, "")
    own = [h for h in parsed.unread if _names_walleye(h) and squash(h) in vocabulary.spellings(name)]
    if len(own) != 1 or not general or _names_walleye(general) or declared(parsed, name):
        return
    (header,) = own
    text = col(unread(header))
    number = text.cast(pl.Float64, strict=False)
    values = pl.when((number >= 0) & (number % 1 == 0)).then(number).cast(parsed.rows[name].dtype, strict=False)
    faults = parsed.rows.filter((text != "") & values.is_null()).select(
        "row",
        field=pl.lit(name),
        column=pl.lit(header),
        reason=pl.lit(with_remedy("it is not a count", "Correct it in the file")),
    )
    parsed.faults = pl.concat([parsed.faults.filter(col("field") != name), faults])
    total = {"kept_of_all_species": col("kept")} if name == "kept" else {}
    parsed.rows = parsed.rows.with_columns(values.alias(name), **total).drop(unread(header))
    parsed.headers[name] = header
    parsed.unread.remove(header)
    parsed.settle(header)
    parsed.not_read[parsed.not_read.index(header)] = general
    parsed.mapping[parsed.mapping.index(f"{general} -> {name}")] = f"{header} -> {name}"
    parsed.notes = [note for note in parsed.notes if quoted(header) not in note]
    parsed.notes.append(f"{quoted(header)} was read as {name}, and {quoted(general)} as the fish of every species.")


def _pass_over_other_species(parsed: Parsed) -> None:
    """Where h_wae is read, h_yep is the same thing for another listed species, and Fish Kept for all of them."""
    for name in ("kept", "harvested", "caught", "fish_released"):
        parts = re.fullmatch("(.*)(?:walleyes?|wae)(.*)", squash(parsed.headers.get(name, "")))
        if parts:
            others = {parts[1] + species + parts[2] for species in vocabulary.species("others")}
            general = {header for header in (name, *vocabulary.spellings(name)) if not _names_walleye(header)}
            for header in parsed.unread:
                if squash(header) in others | general:
                    parsed.settle(header)


def _settle_two_columns(parsed: Parsed) -> None:
    """`harvested` is `kept` by another name. Where a file has both, the one that names walleye is read."""
    kept, harvested = parsed.headers.get("kept", ""), parsed.headers.get("harvested", "")
    if not harvested:
        return
    is_own = _names_walleye(harvested) and not _names_walleye(kept) and not declared(parsed, "kept")
    if not parsed.has("kept", "fate") or (kept and is_own):
        total = pl.coalesce("kept_of_all_species", "kept")
        parsed.rows = parsed.rows.with_columns(kept=col("harvested").cast(pl.Int64), kept_of_all_species=total)
    elif kept and (declared(parsed, "kept") or (_names_walleye(kept) and not _names_walleye(harvested))):
        total = pl.coalesce("kept_of_all_species", "harvested")
        parsed.rows = parsed.rows.with_columns(kept_of_all_species=total, harvested=pl.lit(None, pl.Float64))
    elif kept:
        answers = [
            one_not_other(f"{quoted(header)} is the fish kept of the species", "kept", header, other)
            for header, other in ((kept, harvested), (harvested, kept))
        ]
        differ = col("harvested").is_not_null() & col("kept").ne_missing(col("harvested"))
        ask(parsed, "harvested", differ, f"is not read, and {quoted(kept)} gives the fish kept", *answers)
    else:
        fate = parsed.headers["fate"]
        ask(
            parsed,
            "harvested",
            col("harvested") > col("count").fill_null(1) * (col("fate") == "kept").fill_null(False),
            f"is not read, and {quoted(fate)} says which fish were kept",
            ignore_column(harvested),
            one_not_other("It is the fish kept", "kept", harvested, fate),
        )


def _settle_blanks(parsed: Parsed) -> None:
    """A blank among the fish kept is none only where the row, the agency's layout or walleye.toml says so."""
    name = "kept" if parsed.has("kept") else "harvested"
    if not parsed.has(name) or parsed.has("fate"):
        return
    blank = col("kept").is_null() & ~parsed.faulty("kept") & ~parsed.faulty("harvested")
    dashes = squash(parsed.headers[name]) == _DASH_IS_NONE
    meaning = said(parsed, "blank_kept") or ("zero" if dashes else None)
    none = blank & ((col("kept_of_all_species") == 0) | (meaning == "zero"))
    none_caught = col("caught").is_null() & ~parsed.faulty("caught") & (dashes and parsed.has("caught"))
    parsed.rows = parsed.rows.with_columns(kept=pl.when(none).then(0).otherwise("kept")).with_columns(
        caught=pl.when(none_caught & (col("kept") == 0)).then(0.0).otherwise("caught")
    )
    if meaning is None and not parsed.has("species"):
        ask(
            parsed,
            name,
            blank & col("caught").ne_missing(0) & (col("kept") != 0).all(),
            "has blanks and no zeros, and the parties with a blank are set aside",
            constant("A blank is not known", blank_kept="unknown"),
            constant("A blank is none kept", blank_kept="zero"),
        )


def _settle_count_of_a_fate(parsed: Parsed) -> None:
    """Beside a fate, `caught` is how many fish met it, unless the rows are single fish that repeat a party's total."""
    if not (parsed.has("fate") and parsed.has("caught")) or parsed.has("kept", "count"):
        return
    trip = ["wbic", "name", "date", "interview", "party_size", "hours", "start", "time", "species"]
    repeats = pl.struct(*trip, "fate", "caught").is_duplicated() & (col("caught") > 1)
    header = parsed.headers["caught"]
    if parsed.has("length_mm", "fish_id") or parsed.rows.select(repeats.any()).item():
        ask(
            parsed,
            "caught",
            col("caught") > pl.len().over(trip),
            "is read as the party's whole catch, and each row as one fish",
            ignore_column(header),
            read_column(header, "count", "How many fish met the row's fate"),
        )
    else:
        parsed.rows = parsed.rows.with_columns(count=col("caught").cast(pl.Int64))
