"""The effort of fyke netting, in a file of its own or repeated on the rows of the fish."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.ingest.columns.cells import squash
from walleye_cli.ingest.columns.fields import amount, define, label
from walleye_cli.ingest.kind import Parsed, Rule
from walleye_cli.messages import with_remedy
from walleye_cli.text import quoted

col = pl.col
VOCABULARY = (
    amount("net_nights", "Nets times nights, for the row's date and net", 10_000, unit="net-nights"),
    amount("nets", "Nets lifted; with `nights` it gives `net_nights`", 1000),
    amount("nights", "Nights that they fished", 365),
    define("net", str, "Which net, where effort is given net by net", label, free=True),
)
FIELDS = "net_nights nets nights net"


def derive(parsed: Parsed) -> None:
    """Where net-nights are not given they are nets x nights. A row that names its net is of one net."""
    if parsed.has("nights"):
        nets = pl.coalesce("nets", pl.when(col("net").is_not_null()).then(1))
        parsed.rows = parsed.rows.with_columns(net_nights=pl.coalesce("net_nights", nets * col("nights")))


def derive_beside_fish(parsed: Parsed) -> None:
    """Effort beside fish counts once for each date and net, so it is not used if the nets cannot be told apart."""
    derive(parsed)
    site = next((header for header in parsed.not_read if squash(header) in ("site", "station")), None)
    if site and site not in parsed.ignored and parsed.has("net_nights") and not parsed.has("net", "nets"):
        parsed.rows = parsed.rows.with_columns(net_nights=pl.lit(None, pl.Float64))
        parsed.notes.append(
            f"Its net-nights are not used: they may be those of each {quoted(site)} or of them all. In walleye.toml, "
            "give that column as net if it is the first, or list it in ignore_columns."
        )


def rules(_: Parsed) -> Iterator[Rule]:
    yield (
        ["net_nights", "nets", "nights"],
        col("net_nights").is_null(),
        with_remedy("no net-nights are given", "Fill them in"),
    )
