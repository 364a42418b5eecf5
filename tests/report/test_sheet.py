"""Every sheet of a simulated region and of Wisconsin, read as the public would: its words against its own figures."""

import html
import re
from typing import NamedTuple

import pytest

from benchmarks.support import Run, simulate
from tests.helpers import assess, one, pages, simple_lake
from walleye_cli import reasons
from walleye_cli.reasons.public import Public
from walleye_cli.simulate.region import Plan
from walleye_cli.workflow.job.request import Request
from walleye_cli.workflow.lake import sheets
from walleye_cli.workflow.stored.published import open_results

MINOCQUA, TURTLE_FLAMBEAU, BIG_MUSKELLUNGE, METONGA = 1542400, 2294900, 1835300, 394400
PARTS = (("headline", "p"), ("lead", "section"))
N = r"(\d[\d,]*(?:\.\d+)?)"


class Sheet(NamedTuple):
    headline: str
    lead: str
    text: str
    bold: str
    plan: dict


def plain(markup):
    return " ".join(html.unescape(re.sub(r"(?s)<svg.*?</svg>|<[^>]*>", " ", markup)).split())


@pytest.fixture(scope="class")
def document(region, tmp_path_factory):
    out, plan = region.folder.parents[1], region["plan_steps"]
    path = tmp_path_factory.mktemp("sheets") / "all.html"
    sheets.write(Request(out.parent / "data", out, year=plan["year"][0] - 1, lake=plan["wbic"].to_list()), path)
    return path


@pytest.fixture(scope="class")
def season(region):
    return region["plan_steps"]["year"][0]


@pytest.fixture(scope="class")
def every(region, document):
    plans, found = {row["wbic"]: row for row in region["plan_steps"].to_dicts()}, {}
    for page in re.findall(r"(?s)<article.*?</article>", document.read_text("utf-8")):
        wbic = int(re.search(r"WBIC (\d+)", page)[1])
        parts = (re.search(rf'(?s)class="{name}[^>]*>(.*?)</{tag}>', page)[1] for name, tag in PARTS)
        found[wbic] = Sheet(*map(plain, (*parts, page, " ".join(re.findall("<strong>(.*?)<", page)))), plans[wbic])
    assert found.keys() == plans.keys() and len(found) > 20
    return found


def all_years(run):
    return open_results(run.folder).whole("lake_years")


def numbers(pattern, text):
    """The figures of each place where the pattern is found. # stands for a figure."""
    found = re.finditer(pattern.replace("#", N), text)
    return [[float(value.replace(",", "")) for value in match.groups()] for match in found]


def statements(every, pattern, at_least):
    """`at_least` is how many Wisconsin has. A small region must have one."""
    found = [(sheet, *values) for sheet in every.values() for values in numbers(pattern, sheet.text)]
    assert len(found) >= (at_least if len(every) > 500 else 1), pattern
    return found


class EverySheet:
    """What holds in any `region`."""

    def test_the_headline_is_the_condition_and_never_soothes_a_stock_in_trouble(self, every, season):
        for sheet in every.values():
            plan = sheet.plan
            said = re.search(f"ondition for {season}: (.*?)[.]", sheet.headline)[1]
            if plan["evidence"] == "old or none":
                assert said.startswith("survey first") and not re.search(r"\d adult", sheet.bold)
                continue
            assert said == plan["condition"] or (said == "near the goal" and plan["condition"].endswith("goal"))
            if plan["condition"] != "at goal":
                assert not re.search(
                    "not overharvested|within the limit|forecast of adults meets the goal", sheet.lead
                ), sheet.lead
            assert ("Too few young" in sheet.headline) == (plan["age0_trend"] == "failed")
            if plan["condition"] == "declining":
                assert ("Adults fell" in sheet.headline) == bool(plan["adults_fell"])
                assert ("oung fish have fallen" in sheet.headline) == (plan["age0_trend"] == "falling")
            if plan["condition"] == "never estimated":
                assert not re.search(r"\d adult", sheet.bold)

    def test_a_verdict_leads_only_when_recent_and_recent_bad_news_always_does(self, every, season):
        for sheet, year in statements(every, r"In # the lake was", 100):
            leads = f"In {year:.0f} the lake was" in sheet.lead
            if season - year > 5:
                assert not leads and f"history: it was {season - year:.0f} years before {season}" in sheet.text
                assert ("Adults grew by" in sheet.text) == (season - year <= 10)
            elif re.search("the lake was (probably )?overharvested", sheet.text):
                assert leads
                assert sheet.plan["condition"] != "at goal" or "overharvested" in sheet.headline

    def test_the_share_of_adults_is_of_one_year_and_can_be_worked_out(self, every, region):
        pattern = r"In #, (?:at least )?# fish of all sizes [^:]*: #, or #% of that spring's # adults"
        stored = {(row["wbic"], row["year"]): row for row in all_years(region).to_dicts()}
        for sheet, year, fish, long, share, adults in statements(every, pattern, 100):
            assert long <= fish and share == pytest.approx(100 * long / adults, abs=0.501)
            assert adults == round(stored[sheet.plan["wbic"], year]["adults"])
            assert share == 35 or ("adults, over the limit of 35%" in sheet.text) == (share > 35)
            assert numbers(rf"Fish harvested, {year:.0f} (?:at least )?#", sheet.text) in ([], [[fish]])
        for _, total, angling, tribal in statements(every, "# all sizes: angling #, tribal #", 100):
            assert total == angling + tribal
        # A count in brackets after one fishery would be read as that fishery's.
        assert not any(re.search(r"tribal \S+ \([\d,]+ adults?\)", sheet.text) for sheet in every.values())

    def test_the_verdict_follows_from_the_weights_beside_it(self, every):
        pattern = (
            r"Adults grew by # kg that year, and the adults harvested weighed # kg. For every 10 kg grown, \D+# kg"
        )
        for sheet, grown, taken, for_ten in statements(every, pattern, 50):
            assert for_ten == pytest.approx(10 * taken / grown, rel=0.015, abs=0.06)
            if "is unsettled" not in sheet.text and grown != taken:
                assert ("not overharvested" in sheet.text) == (taken < grown)

    def test_the_recommended_harvest_can_be_worked_out(self, every, season):
        pattern = f"by # kg in {season}. The full harvest is #% of that: at # kg a fish, # fish"
        for sheet, grown, share, each, fish in statements(every, pattern, 300):
            # The weights are printed to about 1%, and the fish are rounded down.
            assert 0.99 * fish <= grown * share / 100 / each <= 1.01 * (fish + 1)
            for part, after in numbers(r"(?:cut to |full one \()#%\)?: # fish", sheet.text):
                assert after == pytest.approx(fish * part / 100, abs=1.01 + fish / 100)
                fish = after
            ((ceiling,),) = numbers(f"For {season} it is # adult", sheet.text)
            assert numbers(rf"Recommended harvest, {season} (?:\([a-z ,]+\) )?# adult", sheet.text) == [
                [min(fish, ceiling)]
            ]
        pattern = r"as its goal \(# against #\), so the harvest is [a-z ]+ \(#%\)"
        for sheet, adults, goal, share in statements(every, pattern, 100):
            ((floor,),) = numbers("It falls to none at # adults", sheet.text) or [[0]]
            assert share == pytest.approx(100 * (adults - floor) / (goal - floor), abs=1 + 150 / (goal - floor))

    def test_trends_agree_with_their_figures_and_years(self, every, season):
        for word, sign in (("fell", -1), ("rose", 1)):
            for _, before, then, after, now in statements(every, f"adults {word} from # in # to # in #", 30):
                assert then < now < season and sign * (after - before) > 0
        for sheet, density, goal in statements(every, "is # adults per ha, (?:above|below) [a-z ]+ goal of #", 250):
            assert ("ha, below the goal" in sheet.lead) == (density < goal)

    def test_a_recommendation_far_from_the_last_harvest_says_why(self, every):
        sides = set()
        for sheet in every.values():
            fish, last, year = (
                sheet.plan[name] for name in ("recommended_fish", "last_harvest_fish", "last_harvest_year")
            )
            if sheet.plan["evidence"] == "old or none" or None in (fish, last):
                continue
            side = "below" if last > fish else "above"
            said = re.search(rf"far {side} the {year} harvest of {last:,} adults?, because \w", sheet.text)
            assert bool(said) == (max(fish, last) > 1.5 * min(fish, last))
            sides.add(said and side)
        assert sides == {"below", "above", None}

    def test_last_years_figure_and_the_change_add_up_to_this_years(self, every, season):
        for word, sign in (("more", 1), ("fewer", -1)):
            pattern = rf"comes to # adults?; the figure for {season} is # {word}, mainly because \w"
            for sheet, then, change in statements(every, pattern, 30):
                assert then == sheet.plan["last_year_fish"] and then + sign * change == sheet.plan["recommended_fish"]
                assert ("there is a new estimate" in sheet.text) == (sheet.plan["why_changed"] == "a new estimate")

    def test_a_past_growth_is_also_given_by_the_method_of_the_forecast(self, every, region):
        stored = {(row["wbic"], row["year"]): row for row in all_years(region).to_dicts()}
        for sheet in every.values():
            if "Adults grew by" in sheet.text and "forecast to grow" in sheet.text:
                assert re.search("The forecast's method|by another method", sheet.text)
        for sheet, year, grown in statements(every, "In # the lake was .*The forecast's method[^.]* at # kg", 30):
            row = stored[sheet.plan["wbic"], year]
            assert grown == pytest.approx(row["other_production_kg_ha"] * row["area_ha"], rel=0.01)

    def test_methods_that_differ_by_over_half_are_named_with_or_without_a_verdict(self, every, region, season):
        expected = set()
        for row in all_years(region).drop_nulls(["production_kg_ha", "other_production_kg_ha"]).to_dicts():
            low, high = sorted((row["production_kg_ha"], row["other_production_kg_ha"]))
            if row["year"] < season and high - low > low / 2:
                expected.add(row["wbic"])
        assert {wbic for wbic, sheet in every.items() if "differ by over half" in sheet.text} == expected
        assert expected

    def test_the_words_are_public(self, every):
        jargon = r"strat(a|um)|\(\d+\)|\w_\w|\.(csv|xlsx|toml)|--\w|`|Y/P|\bCV\b|creel|\bNone\b(?! is)|\bnan\b"
        for sheet in every.values():
            assert not re.search(jargon, sheet.text), sheet.text

    def test_the_longest_sheets_each_print_on_one_page(self, document, browser):
        page = browser.new_page(viewport={"width": 720, "height": 960})
        page.emulate_media(media="print")
        page.goto(document.as_uri())
        assert page.evaluate("[...document.querySelectorAll('article')].every(a => a.scrollHeight <= a.clientHeight)")
        page.evaluate(
            "[...document.querySelectorAll('article')].sort((a, b) => b.innerText.length - a.innerText.length)"
            ".slice(10).forEach(a => a.remove())"
        )
        assert pages(page) == 10


class TestSimulated(EverySheet):
    @pytest.fixture(scope="class")
    @classmethod
    def region(cls, tmp_path_factory):
        site = tmp_path_factory.mktemp("region")
        plan = Plan(
            seed=1, lakes=24, years=20, surveyed=0.12, surveyed_in_last_year=0.4, failing_every=6, studies=False
        )
        year = simulate(site / "data", plan)["year"].max()
        settings = {"intervals.draws": 100, "report.units": "metric"}
        return Run(site / "data", site / "out", settings, until="outlook", year=year)


class TestWisconsin(EverySheet):
    @pytest.fixture(scope="class")
    @classmethod
    def region(cls, statewide):
        return statewide

    def test_the_lakes_that_are_easy_to_misread(self, every, statewide):
        assert "1,305 in 2015" in every[MINOCQUA].lead and "A stocked lake would be treated" in every[MINOCQUA].text
        assert "14,521, or 39% of that spring's 36,855 adults" in every[TURTLE_FLAMBEAU].text
        assert "2,388 fish of all sizes" in every[BIG_MUSKELLUNGE].lead and "64%" in every[BIG_MUSKELLUNGE].lead
        assert any("We cannot say" in sheet.text and "differ by over half" in sheet.text for sheet in every.values())
        earlier = one(statewide["plan_steps"], wbic=METONGA)["earlier_year"]
        assert f"Adults fell between {earlier} and 2016" in every[METONGA].headline


def test_each_public_sentence_is_for_a_real_flag_and_an_unknown_flag_gets_the_general_one():
    assert set(Public) <= {reason.public for reason in reasons.declared().values()}
    assert reasons.public_sentences(["a_new_flag", "column_divides_party", "aged_twice"]) == [Public.GENERAL]
    assert reasons.public_sentences(["open_question", "counts_repeated"]) == []


def test_details_add_one_page_and_the_legal_figure_stands_beside_ours(browser, tmp_path):
    supplied = {
        "legal": "wbic,year,safe_harvest\n100,2017,1250",
        "stocking": "wbic,year,stocked\n100,2015,4000",
        "rules": "wbic,year,regulation\n100,2012,<b>no night fishing</b>",
    }
    assess(tmp_path, simple_lake() | supplied, {"intervals.draws": 100}, until=None, year=2016)
    page = browser.new_page()
    for details, printed in ((False, 1), (True, 2)):
        written = sheets.write(Request(tmp_path / "data", tmp_path / "out", lake=100), None, details)
        page.goto(written.paths[0].as_uri())
        assert pages(page) == printed
    ours, legal = (" ".join(text.split()) for text in page.locator(".plan .fact").all_inner_texts())
    assert "not the legal safe harvest" in ours and legal.startswith("Legal safe harvest, 2017 1,250 fish")
    text = page.locator("body").inner_text()
    assert "4,000" in text and "<b>no night fishing</b>" in text and "Adults per hectare" in text


def test_a_lake_whose_young_fall_while_its_adults_rise_says_just_that(tmp_path):
    catches = zip(range(2010, 2017), (90, 80, 70, 80, 9, 8, 7), strict=True)
    files = {
        "estimates": "wbic,year,adults\n100,2011,500\n100,2016,1000",
        "autumn": "wbic,year,age0_caught,distance_miles" + "".join(f"\n100,{year},{n},1" for year, n in catches),
    }
    assess(tmp_path, simple_lake() | files, {"intervals.draws": 100}, until="outlook", year=2016)
    text = plain(sheets.write(Request(tmp_path / "data", tmp_path / "out", lake=100), None).paths[0].read_text("utf-8"))
    assert "declining. Young fish have fallen, though adults rose between 2011 and 2016." in text
    assert "8.0 young fish per mile on average in 2014, 2015 and 2016, against 80.0 in earlier years" in text
