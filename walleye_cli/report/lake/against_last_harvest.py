"""Why one lake's recommended harvest differs from its last known harvest of adults, for the public."""

from walleye_cli.report.lake.dossier import Dossier, Row
from walleye_cli.text import plural

# Two harvests are far apart when the larger is this many times the smaller.
_FAR = 1.5


def against_last_harvest(lake: Dossier) -> str:
    """One sentence on why the recommended harvest is far from the last one, where it is."""
    plan = lake.plan
    if plan is None or plan["recommended_fish"] is None or plan.get("last_harvest_fish") is None or lake.survey_first:
        return ""
    fish, last = plan["recommended_fish"], plan["last_harvest_fish"]
    then = f"the {plan['last_harvest_year']} harvest of {plural(last, 'adult')}"
    if last > _FAR * fish:
        return f"The recommendation is far below {then}, because {_why_less(plan)}."
    if fish > _FAR * last:
        return f"The recommendation is far above {then}, because {_why_more(lake, plan)}."
    return ""


def _why_less(plan: Row) -> str:
    return {
        "recruitment": "recruitment has failed",
        "stock": f"adults are below the goal{' and the stock is declining' * bool(plan['floor_raised'])}",
        "number": "it must stay within the limit even if adults are far fewer than forecast",
        "production": "it is held to a part of the growth that is forecast",
    }[plan["limited_by"]]


def _why_more(lake: Dossier, plan: Row) -> str:
    adults = next((row["adults"] for row in lake.years if row["year"] == plan["last_harvest_year"]), None)
    if adults and plan["adults"] > _FAR * adults:
        return f"{plan['adults']:,.0f} adults are forecast, against {adults:,.0f} then"
    return "it follows from the adults and their growth, and not from how much people fished; it is no target to reach"
