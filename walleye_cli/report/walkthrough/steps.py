"""The steps, in order."""

from collections.abc import Sequence
from dataclasses import replace

from walleye_cli.report import caveat, provisional
from walleye_cli.report.estimators.account import account_of
from walleye_cli.report.units import Units
from walleye_cli.report.walkthrough import chain, forecast, inputs, season, verdict
from walleye_cli.report.walkthrough.parts import Block, LakeYear

_CHANGE = "The change from last year"


def walk(it: LakeYear, origin: Sequence[str]) -> list[Block]:
    result = it.row("lake_years")
    if not result:
        name = it.row("forecasts", wbic=it.wbic)["lake"] or "Lake"
        lacking = f"The lake has no spring survey or harvest in {it.year}, and so only an outlook."
        return [
            Block(f"{name} ({it.wbic}), {it.year}", [*origin, *season.decided(it), lacking]),
            *([Block("The chain", members)] if (members := list(chain.members(it))) else []),
            Block("Outlook", list(forecast.forecast(it))),
            Block("Recommended harvest", list(forecast.recommendation(it))),
            *([Block(_CHANGE, change)] if (change := list(season.change(it))) else []),
        ]
    # Messages stored without codes are recognised by their metric wording.
    stored = replace(it, units=Units(us=False)).row("lake_years")
    if provisional.holds(result):
        origin = [*origin, f"{caveat.sentence('These results are')} {caveat.HOW}"]
    blocks = [Block(f"{result['lake'] or 'Lake'} ({it.wbic}), {it.year}", [*origin, *season.decided(it)])]
    account = account_of(it.settings.production.method)
    steps = {
        "The chain": chain.members(it),
        "Source rows": inputs.sources(it),
        "Adults": inputs.adults(it),
        account.fits_title: account.fits(it),
        "Biomass and production": account.working(it, result),
        "Harvest": inputs.harvest(it, result),
        "Verdict": verdict.verdict(it, result),
        "Outlook": forecast.forecast(it),
        "Recommended harvest": forecast.recommendation(it),
        _CHANGE: season.change(it),
        "Flags": verdict.flags(it, stored),
        "What would give a Y/P": verdict.remedies(it, stored),
    }
    for title, step in steps.items():
        if parts := list(step):
            blocks.append(Block(f"{len(blocks)}. {title}", parts))
    return blocks
