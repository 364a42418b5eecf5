"""`walleye whatif`: project one lake of a stored run under a policy, beside carrying on. No result is changed."""

from dataclasses import replace
from pathlib import Path

from walleye_cli import reasons
from walleye_cli.context import Selection
from walleye_cli.errors import DataError, UsageError
from walleye_cli.methods import calibration
from walleye_cli.methods.outlook import policies, projection, size_limit
from walleye_cli.methods.outlook.harvest_rule import HarvestRule
from walleye_cli.methods.outlook.stocking import Stocking
from walleye_cli.projections import Gain, Rate, SizeLimit, StockingGains, StockingToGoal
from walleye_cli.report import recommended
from walleye_cli.report.lake import context, dossier
from walleye_cli.report.lake.dossier import Dossier
from walleye_cli.report.whatif import page
from walleye_cli.report.whatif.answer import Answer, Case, Kind, Scenario
from walleye_cli.runner import loose
from walleye_cli.runner.folder import OutputFolder
from walleye_cli.settings.stored import RunSettings
from walleye_cli.workflow.job.request import Request
from walleye_cli.workflow.lake import run_choice
from walleye_cli.workflow.lake.sheets import PAGES
from walleye_cli.workflow.lake.whatif_options import Question
from walleye_cli.workflow.stored import trials
from walleye_cli.workflow.stored.published import Stored


def ask(request: Request, question: Question, to: Path | None = None) -> Answer:
    """With `to`, the page is written there too."""
    if len(request.lakes) != 1:
        raise UsageError("whatif follows one lake at a time. Give --lake once.")
    if to and (to.suffix.lower() not in PAGES or to.is_dir()):
        raise UsageError("The page is a web page, to print from a browser. Give --to a file such as whatif.html.")
    answer = _answer(request, question)
    if to is None:
        return answer
    notices = loose.write(OutputFolder(request.out), to, page.render(answer))
    return replace(answer, notices=[*answer.notices, *notices])


def _answer(request: Request, question: Question) -> Answer:
    [(stored, [wbic], passed_over)] = run_choice.runs(request)
    today, tables = run_choice.today(request, stored), run_choice.lake_tables(stored)
    settings = RunSettings.of(stored.manifest["settings"])
    if today.whatif:  # No result depends on these, so no run stores them.
        settings = replace(settings, whatif=today.whatif)
    found = dossier.dossiers(tables, run_choice.selection(request, stored, [wbic]), today.units, settings)
    described = _with_a_forecast(found, wbic, request)
    if not described.managed and not question.limits_size and question.harvest is None and question.rate is None:
        raise DataError(f"{described.name}: {recommended.NOT_MANAGED} Give --harvest, --rate, --minimum or --slot.")

    advice = settings.advice
    lake = projection.Lake.of(wbic, stored.those(projection.TABLES), advice.decline, settings.whatif.natural_mortality)
    goal_fish = lake.goal_fish(advice.goal_per_ha, advice.stocked_goal_per_ha)
    limit = (
        _size_limit(stored, described, question, Rate(lake.past_rate, lake.creel_years))
        if question.limits_size
        else None
    )

    area_ha, level = lake.forecast["area_ha"], settings.intervals.level
    fingerlings = question.stock.fingerlings(area_ha) if question.stock else 0
    stocking = Stocking(fingerlings, question.every, settings.whatif.stocking_survival)
    compared = _policies(question, limit, settings)
    asked_policy = compared[0][2]

    def futures(as_seen: bool) -> list[Scenario]:
        followed = []
        for kind, amount, policy in compared[:2] if question.stock else compared:
            future = projection.project(lake, policy, question.years, goal_fish, level, as_seen)
            followed.append(Scenario(**vars(future), policy=kind, amount=amount))
        if not question.stock:
            return followed
        asked, unchanged = followed
        future = projection.project(lake, asked_policy, question.years, goal_fish, level, as_seen, stocking)
        return [replace(asked, **vars(future), stocked=True), unchanged, replace(asked, stocked=False)]

    cases = [Case("as seen", futures(as_seen=True))] if lake.warned else []
    supplied = context.ContextTables(**stored.those(context.ContextTables._fields))
    return Answer(
        lake=described,
        context=context.of(supplied, wbic, described.plan_year, today.units),
        cases=[*cases, Case("holds", futures(as_seen=False))],
        goal_fish=goal_fish,
        past_rate=lake.past_rate,
        creel_years=lake.creel_years,
        highest_rate=projection.HIGHEST_RATE,
        recruitment_seen=lake.recruitment_seen,
        size_limit=limit,
        stocking=_gains(lake, asked_policy, question.years, stocking) if question.stock else None,
        stocking_to_goal=_to_goal(lake, asked_policy, question.years, goal_fish, stocking),
        first_stocked_adults=lake.forecast["year"] + calibration.YEARS_TO_ADULT,
        area_ha=area_ha,
        simulated=bool(stored.manifest["simulated"]),
        origin=today.origin,
        trial=trials.warning(stored.manifest),
        trial_settings=trials.trial_settings(stored.manifest),
        notices=[*passed_over, *today.notices],
    )


def _with_a_forecast(found: list[Dossier], wbic: int, request: Request) -> Dossier:
    if not found or found[0].outlook is None:
        raise DataError(
            f"Lake {wbic} cannot be projected: it has no forecast in the stored run, for want of a sign of walleye "
            "by that year. Give a later --year, or add its surveys and run again."
        )
    lake, outlook = found[0], found[0].outlook
    if request.year not in (None, lake.plan_year - 1):
        raise run_choice.no_run(request)
    if not outlook["adults"]:
        remedies = (reasons.remedy(why.code, lake.settings.stored) for why in reasons.messages(outlook, "reason"))
        raise DataError(
            f"{lake.name} cannot be projected: {outlook['reason'] or 'it has no forecast of adults'}. "
            + " ".join([*(f"{remedy}." for remedy in remedies), "Then run again."])
        )
    return lake


def _policies(
    question: Question, limit: SizeLimit | None, settings: RunSettings
) -> list[tuple[Kind, float | None, policies.Policy]]:
    """The policy asked about, with its quota or rate; then those that it is compared with."""
    unchanged: tuple[Kind, None, policies.Policy] = ("unchanged", None, policies.CarryOn())
    if limit:
        limited = policies.CarryOn(
            limit.death_rate_ratio, limit.harvest_rate_ratio, limit.weight_ratio, limit.new_adults_ratio
        )
        return [("size limit", None, limited), unchanged]
    if question.harvest is not None:
        return [("harvest", question.harvest, policies.Quota(question.harvest)), unchanged]
    if question.rate is not None:
        return [("rate", question.rate, policies.Rate(question.rate)), unchanged]
    rule = policies.Recommended(settings.advice.as_rules(HarvestRule), settings.advice.decline)
    return [("recommended", None, rule), unchanged, ("no harvest", None, policies.Rate(0))]


def _gains(lake: projection.Lake, policy: policies.Policy, years: int, stocking: Stocking) -> StockingGains:
    """Against the same policy unstocked, on the same paths, with the recruitment that is seen."""

    def adults(survival: float) -> float:
        fixed = replace(stocking, survival=survival, drawn=False)
        return projection.project(lake, policy, years, 0, 0.9, as_seen=True, stocking=fixed).end["adults"]

    unstocked, (low, high) = adults(0), calibration.SURVIVAL_RANGE
    survivals = (min(stocking.survival * factor, 1) for factor in (low, 1, high))
    gains = (Gain(survival, adults(survival) - unstocked) for survival in survivals)
    return StockingGains(stocking.fingerlings, stocking.every, *gains)


def _to_goal(
    lake: projection.Lake, policy: policies.Policy, years: int, goal_fish: float, like: Stocking
) -> StockingToGoal | None:
    """Only for a lake that is below its goal or failing."""
    if not lake.warned and lake.forecast["adults"] >= goal_fish:
        return None
    fingerlings = projection.fingerlings_to_goal(lake, policy, years, goal_fish, as_seen=True, like=like)
    return StockingToGoal(fingerlings, like.every, calibration.MOST_FINGERLINGS_PER_HA)


def _size_limit(stored: Stored, lake: Dossier, question: Question, past: Rate) -> SizeLimit:
    settings = lake.settings
    if not stored.has("growth_curves"):
        raise DataError(f"Run {stored.manifest['run']} has no growth curves, which a size limit needs. Run again.")
    rules = settings.whatif.as_rules(
        size_limit.SizeLimitRules,
        female_k=settings.growth.female_k,
        male_k=settings.growth.male_k,
        adult_length_mm=settings.survey.adult_length_mm,
    )
    tables = size_limit.SizeLimitTables(**stored.those(size_limit.SizeLimitTables._fields))
    known = tables._replace(lake_years=Selection(lake.plan_year - 1).up_to(tables.lake_years))
    return size_limit.compare(
        known, lake.wbic, lake.plan_year, rules, question.minimum_mm, question.slot_mm, past, question.left_out
    )
