"""Why one lake's recommended harvest differs from its last harvest, for the public."""

from walleye_cli.report.lake import past_harvest
from walleye_cli.report.lake.dossier import Dossier, Row
from walleye_cli.report.lake.past_harvest import Harvest
from walleye_cli.report.numeric_limit import counts_all_adults

# Two harvests are far apart when the larger is this many times the smaller.
_FAR = 1.5


def against_last_harvest(lake: Dossier) -> str:
    """One sentence on why the recommended harvest is far from the last one, where it is."""
    plan, last = lake.plan, past_harvest.last(lake)
    if plan is None or plan["recommended_fish"] is None or last is None or lake.survey_first:
        return ""
    fish, then = plan["recommended_fish"], f"the {last.year} harvest of {last.in_words} fish"
    if last.fish > _FAR * fish:
        return f"The recommendation is far below {then}, because {_why_less(lake, plan, last)}."
    if fish > _FAR * last.fish:
        return f"The recommendation is far above {then}, because {_why_more(plan, last)}."
    return ""


def _why_less(lake: Dossier, plan: Row, last: Harvest) -> str:
    cause = {
        "recruitment": "recruitment has failed",
        "stock": f"adults are below the goal{' and the stock is declining' * bool(plan['floor_raised'])}",
        "number": "it must stay within the limit even if adults are far fewer than forecast",
        "production": "it is held to a part of the growth that is forecast",
    }[plan["limited_by"]]
    if not plan["recommended_fish"] or last.counted is None or last.fish < 1.1 * last.counted:
        return cause
    which = "adults" if counts_all_adults(last.row) else f"{lake.adult_length} and over"
    sizes = f"only {last.counted:,} of those were {which}, the fish that it is worked out for"
    return f"{cause}, and {sizes}" if last.counted > _FAR * plan["recommended_fish"] else sizes


def _why_more(plan: Row, last: Harvest) -> str:
    if not last.whole:
        return "part of that year's harvest was not counted"
    adults = last.row["adults"]
    if adults and plan["adults"] > _FAR * adults:
        return f"{plan['adults']:,.0f} adults are forecast, against {adults:,.0f} then"
    return "it follows from the adults and their growth, and not from how much people fished; it is no target to reach"
