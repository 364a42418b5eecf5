"""Chains: lakes that are managed as one water."""

from walleye_cli.schema import WBIC, YEAR, Column, Table

CHAINS = Table(
    "chains",
    "The members of each chain, the largest first",
    (),
    [
        Column("chain", str, "The chain's name"),
        WBIC.meaning_is("The member"),
        Column("name", str, "Its own name"),
        Column("county", str, "Its county"),
        Column("area_ha", float, "Its own area", "ha"),
        Column("is_chain", bool, "This WBIC stands for the whole chain, and adds nothing to its area"),
        Column("reported_under", int, "The largest member, whose WBIC the chain has in every other table"),
        Column("chain_ha", float, "The chain's area", "ha"),
        Column("file", str, "The file that lists it"),
        Column("row", int, "Its row there"),
    ],
)
WHOLE, SUMMED, RAISED, UNCLEAR = "whole", "summed", "raised", "unclear"
LEFT_OUT, NOT_NEEDED, LACKING = "left out", "not needed", "lacking"
CHAIN_RECORDS = Table(
    "chain_records",
    "How each member's estimate or marks were taken, and which members a creel lacks",
    (),
    [
        WBIC.meaning_is("The chain, under its largest member"),
        YEAR,
        Column("kind", str, "Kind of input"),
        Column("member", str, "The member's name"),
        Column("adults", float, "Its supplied estimate", "fish"),
        Column(
            "taken_as",
            str,
            "whole, summed, raised to the chain's area, unclear (used as it stands), left out, not needed beside the "
            "whole chain's, or lacking from a creel",
        ),
        Column("share", float, "The share of the chain's area that the year's surveys cover; null if that is unclear"),
        Column("file", str, "File of the record"),
        Column("row", int, "Its row, or the first of several"),
    ],
)
