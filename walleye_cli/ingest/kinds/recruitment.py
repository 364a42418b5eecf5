"""The agency's code for each lake's source of recruitment."""

from walleye_cli.ingest.columns.cells import Style
from walleye_cli.ingest.columns.fields import define
from walleye_cli.ingest.kind import Glimpse, Kind
from walleye_cli.ingest.kinds import management, netting
from walleye_cli.recruitment_codes import CODES, NOT_GIVEN


def _code(cell: str, _: Style) -> str | None:
    code = cell.strip().upper()
    return None if code == NOT_GIVEN else code


CODE = define("recruitment_code", str, "Source of recruitment, such as NR or ST", _code, code_table=CODES)
_BESIDE_A_CODE = "wbic name county species year date survey notes lake_class latitude longitude area_ha"


def _is_list_of_codes(top: Glimpse) -> bool:
    """An export of surveys or interviews may give each lake's code too."""
    shown_only = {item.name for item in (*management.VOCABULARY, *netting.VOCABULARY)}
    return set(top.present) - set(_BESIDE_A_CODE.split()) - shown_only == {CODE.name}


KINDS = (
    Kind(
        "recruitment_codes",
        "Each lake's source of recruitment. Lake lists, estimates and age-0 surveys may have the column too",
        "a lake's code, from its `year` on",
        needs="recruitment_code",
        may_have="year date",
        blank_ok="recruitment_code",
        vocabulary=(CODE,),
        precedence=92,
        descriptive=True,
        accepts=_is_list_of_codes,
    ),
)
