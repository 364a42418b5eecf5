import math
import re

import numpy as np
import openpyxl
import polars as pl
import pytest

from benchmarks.support import Run
from tests.helpers import KEY, SAMPLE, assess, one, simple_lake, walleye
from walleye_cli.methods.production.growth import curves
from walleye_cli.methods.production.growth import gain as growth_gain

GROWTH = {"production.method": "growth"}
# The default settings and the cap on cv, retyped so that the expected values owe nothing to the program.
K, Z, MOST_CV = {"female": 0.1, "male": 0.14}, 0.4, 0.066
SHARE_MADE = (1 + math.exp(-Z)) / 2


def longhand(mm, sex, curve):
    """A fish's increment and its sum of a(t), by the equations of gain.py. `curve` is a row of `growth_curves`."""
    at_4, at_10, cv = curve[f"{sex}_4_mm"], curve[f"{sex}_10_mm"], min(curve["length_cv"], MOST_CV)
    L = {t: at_4 + (at_10 - at_4) * (1 - math.exp(-K[sex] * (t - 4))) / (1 - math.exp(-K[sex] * 6)) for t in range(27)}
    a = {t: math.exp(-Z * t) * math.exp(-(math.log(mm / L[t]) ** 2) / (2 * cv**2)) for t in range(2, 26)}
    return mm * sum(a[t] * (L[t + 1] / L[t] - 1) for t in a) / sum(a.values()), sum(a.values())


@pytest.fixture(scope="module")
def grown(tmp_path_factory):
    return Run(SAMPLE, tmp_path_factory.mktemp("grown"), GROWTH)


def test_schnutes_form_is_von_bertalanffys_curve():
    def usual(age):
        return 686.1 * (1 - np.exp(-0.13 * (age + 0.5)))

    ages, lengths = np.arange(2, 20), np.tile(usual(np.array([4, 10])), 2)
    assert curves.mean_length(lengths, ages, np.array([0.13, 0.13]))[0] == pytest.approx(usual(ages))


def test_a_fish_on_the_curve_grows_to_the_next_age():
    # Females: L(6) = 400 + 200 (1 - exp(-0.28)) / (1 - exp(-0.84)) = 485.95, and likewise L(7) = 520.70.
    at_age_mm = growth_gain.lengths_at_age(np.array([[400.0, 600, 350, 500]]), np.array([0.14, 0.17]))
    increment, _ = growth_gain.increments(np.array([485.95]), at_age_mm, 0.01, Z)
    assert increment[0, 0] == pytest.approx(520.70 - 485.95, abs=0.01)


def test_a_fish_far_above_both_curves_is_an_old_female():
    at_age_mm = np.array([[[400, 440, 462], [360, 400, 416]]])
    increment, chance = growth_gain.increments(np.array([900]), at_age_mm, 0.01, Z)
    assert increment[0] == pytest.approx([900 * 0.05, 900 * 0.04])
    assert chance[0] == pytest.approx([1, 0])


def test_a_wide_spread_among_aged_fish_is_not_taken_as_real():
    def increment(cv):
        return growth_gain.increments(np.array([430]), np.array([[[400, 440, 462], [360, 400, 416]]]), cv, Z)[0][0, 0]

    assert increment(0.2) == increment(MOST_CV) > increment(0.06)


def test_each_method_shows_what_the_other_gives(sample, grown):
    both = sample["lake_years"].join(grown["lake_years"], on=KEY, suffix="_growth")
    for name in ("production_kg_ha", "y_over_p"):
        assert both[f"other_{name}"].equals(both[f"{name}_growth"])
        assert both[name].equals(both[f"other_{name}_growth"])
    assert both["exploitation_rate"].equals(both["exploitation_rate_growth"])
    judged = both.drop_nulls(["y_over_p", "y_over_p_growth"])
    apart = (judged["y_over_p"] > 1) != (judged["y_over_p_growth"] > 1)
    assert 0 < apart.sum() < judged.height
    assert judged["unsettled"].equals(apart)
    assert judged["why_unsettled"].is_not_null().equals(apart)


def test_an_unsettled_verdict_is_called_so_everywhere(sample, tmp_path):
    row = one(sample["lake_years"].drop_nulls("y_over_p"), unsettled=True)
    where = ("--data", SAMPLE, "--out", tmp_path, "--lake", row["wbic"], "--year", row["year"])
    for command in ("run", "explain"):
        assert row["why_unsettled"] in " ".join(walleye(command, *where).stdout.split())
    (page,) = tmp_path.glob("annual/*/report.html")
    assert "The verdict is unsettled" in page.read_text("utf-8")
    book = openpyxl.load_workbook(page.with_name("results.xlsx"))
    assert row["why_unsettled"] in list(book["lake_years"].values)[1]


def test_explain_derives_growth_production_for_a_calculator(grown):
    row = one(grown["lake_years"].drop_nulls("y_over_p"))
    out = grown.outcome.folder.parents[1]
    text = walleye("explain", "--out", out, "--lake", row["wbic"], "--year", row["year"]).stdout.replace(",", "")
    table = np.array([line.split()[1:] for line in text.splitlines() if re.match(r"\s+[FM]\s+\d", line)], float)
    mm, sampled, kg, growth = table.T[:4]
    sexes = [{"F": "female", "M": "male"}[letter] for letter in re.findall(r"(?m)^ +([FM]) +\d", text)]
    curve = one(grown["growth_curves"], wbic=row["wbic"], year=row["year"])
    assert growth == pytest.approx([longhand(*fish, curve)[0] for fish in zip(mm, sexes, strict=True)], abs=0.15)
    b = float(re.search(r"\^([\d.]+)", text)[1])
    gain = (sampled * kg * ((1 + growth / mm) ** b - 1)).sum() / sampled.sum() * (1 + math.exp(-0.4)) / 2
    assert gain * row["density_per_ha"] == pytest.approx(row["production_kg_ha"], rel=0.002)


def test_borrowed_growth_is_flagged_and_less_sure(grown):
    rows = grown["lake_years"].drop_nulls("production_kg_ha").join(grown["growth_curves"], on=KEY)
    error = dict(rows.group_by("growth_from").agg(pl.col("curve_error").median()).rows())
    assert error["lake_year"] < error["lake"] < error["region"]
    assert rows.filter(fish_aged=0)["flag_codes"].str.contains("growth_borrowed").all()


def test_with_no_aged_fish_anywhere_there_is_a_reason(tmp_path):
    files = simple_lake()
    files["aged"] = files["aged"].replace(",age,", ",note,")
    run = assess(tmp_path, files, GROWTH, until=None)
    row = one(run["lake_years"])
    assert row["production_kg_ha"] is None
    assert "no_ages" in row["reason_codes"]


def test_one_lake_without_sexes_gets_a_production_and_says_so(tmp_path):
    run = assess(tmp_path, simple_lake(), GROWTH, until=None)
    row, curve = one(run["lake_years"]), one(run["growth_curves"])
    gains = []
    for mm in range(400, 601, 50):
        increments, chances = zip(*(longhand(mm, sex, curve) for sex in K), strict=True)
        gains.append(np.average([1e-8 * ((mm + increment) ** 3 - mm**3) for increment in increments], weights=chances))
    assert row["production_kg_ha"] == pytest.approx(100 * np.mean(gains) * SHARE_MADE, rel=1e-6)
    # Its fish grow 50 mm a year at every age. A von Bertalanffy curve must slow down, so it gives somewhat less.
    truth = 100 * np.mean([1e-8 * ((mm + 50) ** 3 - mm**3) for mm in range(400, 601, 50)]) * SHARE_MADE
    assert 0.8 * truth < row["production_kg_ha"] < truth
    assert {"adults_unsexed", "ages_unsexed"} <= set(row["flag_codes"].split("; "))


def test_a_lake_whose_fish_follow_known_curves_gets_their_true_gain(tmp_path):
    def mm(sex, age):
        return {"female": 800, "male": 620}[sex] * (1 - math.exp(-K[sex] * (age + 2)))

    # 100 adults a hectare, half of each sex. Each age is exp(-Z) as common as the one before.
    fish = {(sex, age): round(500 * math.exp(-Z * (age - 5))) for sex in K for age in range(5, 15)}
    netted = "".join(f"100,2016,{mm(*of):.1f},{of[0]},FYKE NET,{n}\n" for of, n in fish.items())
    aged = "".join(f"100,2016,{mm(*of):.1f},{of[0]},{of[1]},{1e-5 * mm(*of) ** 3:.1f},20\n" for of in fish)
    files = simple_lake() | {
        "fyke": "wbic,year,length_mm,sex,gear,count\n" + netted,
        "aged": "wbic,year,length_mm,sex,age,weight_g,count\n" + aged,
    }
    gains = [1e-8 * (mm(sex, age + 1) ** 3 - mm(sex, age) ** 3) for sex, age in fish]
    truth = 100 * np.average(gains, weights=list(fish.values())) * SHARE_MADE
    row = one(assess(tmp_path, files, GROWTH)["lake_years"])
    assert row["production_kg_ha"] == pytest.approx(truth, rel=0.03)
