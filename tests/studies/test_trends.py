import shutil

import numpy as np
import polars as pl
import pytest
from statsmodels.regression.linear_model import OLS
from statsmodels.regression.mixed_linear_model import MixedLM

from benchmarks.agreement import reference
from benchmarks.support import Run
from tests.helpers import assess, matching, one, shared, simple_lake
from walleye_cli.errors import DataError
from walleye_cli.methods.stats import lake_trend
from walleye_cli.studies.trends import mixed_models, reasons
from walleye_cli.studies.trends.model import AGE0, compare, judge


@pytest.fixture(scope="module")
def state(exports, tmp_path_factory):
    data = tmp_path_factory.mktemp("state")
    more = ("WALLEYE_FALLYOY_CPE.xlsx", "NLDAS_mean_temperatures_WBIC.csv", "Hansen_WI_waterQuality.csv")
    for path in [*matching(exports, "*"), *(shared(f"wisconsin/more/{name}") for name in more)]:
        shutil.copyfile(path, data / path.name)
    return Run(data, data / "out", pipeline="trends", until="trends")


def test_the_density_trend_agrees_with_lme4(state):
    shared("reference")
    ours = state["trend_models"].filter(response="ln_density")
    for theirs in reference("density_trend_lme4.csv").to_dicts():
        model = one(ours, model=theirs["model"])
        assert model["lake_years"] == theirs["lake_years"] == 1225
        assert (model["slope"], model["slope_se"]) == pytest.approx(
            (theirs["slope_per_year"], theirs["slope_se"]), rel=0.01
        )
        assert model["aic"] == pytest.approx(theirs["aic"], abs=0.5)
    best = one(ours, best=True)
    assert (best["model"], best["from_year"], best["to_year"], round(best["percent_change"])) == (
        "random_slope",
        1990,
        2017,
        -33,
    )


def test_wisconsins_other_files_are_read_as_they_are(state):
    assert state["files"]["kind"].null_count() == 0
    assert state["age0_surveys"].height == 1950
    models = state["trend_covariate_models"]
    assert models.height == 6 * 9 * 3
    assert models.group_by("response").agg(pl.col("lake_years").n_unique())["lake_years"].to_list() == [1] * 6
    assert AGE0 in state["trend_models"]["response"]


def lakes_with_slopes(rng, lakes=60):
    lake, year = np.repeat(np.arange(lakes), 5), rng.integers(-12, 13, lakes * 5).astype(float)
    warmth = rng.normal(0, 1, lakes)[lake]
    y = 1 + rng.normal(0, 0.6, lakes)[lake] + (rng.normal(-0.02, 0.03, lakes))[lake] * year + 0.3 * warmth
    return y + rng.normal(0, 0.3, len(y)), np.column_stack([np.ones(len(y)), year, warmth]), lake


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("structure", ["random_intercept", "random_slope"])
def test_mixed_models_agree_with_statsmodels(structure):
    y, X, lake = lakes_with_slopes(np.random.default_rng(1))
    Z = X[:, : mixed_models.STRUCTURES[structure]]
    ours, theirs = mixed_models.fit(y, X, lake, structure), MixedLM(y, X, lake, exog_re=Z).fit(reml=False)
    assert ours.coefficients == pytest.approx(theirs.fe_params, rel=1e-3)
    assert ours.aic == pytest.approx(theirs.aic, abs=0.01)
    fixed, random = (X @ theirs.fe_params).var(ddof=1), ((Z @ theirs.cov_re) * Z).sum(axis=1).mean()
    shares = np.array([fixed, fixed + random]) / (fixed + random + theirs.scale)
    assert [ours.r_squared_marginal, ours.r_squared_conditional] == pytest.approx(shares, rel=1e-3)


def test_a_fit_that_fails_is_reported_and_never_chosen(monkeypatch):
    y, X, lake = lakes_with_slopes(np.random.default_rng(2))
    rows = pl.DataFrame({"response": "p_over_b", "wbic": lake, "year": X[:, 1] + 2000, "value": y})
    monkeypatch.setattr(mixed_models, "MOST_EVALUATIONS", 60)
    models = {model["model"]: model for model in compare(rows, [()], (1990, 2010))[0]}
    assert (models["random_slope"]["reason"], "aic" in models["random_slope"]) == (reasons.NOT_CONVERGED(), False)
    best = models["random_intercept"]
    assert best["best"]
    assert best["replacement_years_change"] == pytest.approx(1 / best["predicted_to"] - 1 / best["predicted_from"])


def test_what_the_data_cannot_support_is_named(tmp_path):
    with pytest.raises(DataError, match="cannot support any trend"):
        assess(tmp_path, simple_lake(), pipeline="trends", until=None)
    rows = "".join(
        f"100,{year},{1000 * 0.98 ** (year - 1990) * (1.01 if year % 2 else 1)}\n" for year in range(1990, 2016)
    )
    run = assess(
        tmp_path, {"more": f"wbic,year,adults\n{rows}", "estimates": "wbic,year,adults"}, pipeline="trends", until=None
    )
    said = " ".join(run["findings"]["finding"])
    assert "Adult density fell: -41% from 1990 to 2016" in said
    assert "Production cannot be estimated" in said
    assert "2 models could not be fitted" in said


def test_least_squares_and_the_slope_within_lakes_agree_with_statsmodels():
    y, X, lake = lakes_with_slopes(np.random.default_rng(1))
    ours, theirs = mixed_models.fit(y, X, lake, "none"), OLS(y, X).fit()
    assert [*ours.coefficients, *ours.errors, ours.aic - 2, ours.r_squared_marginal] == pytest.approx(
        [*theirs.params, *theirs.bse, theirs.aic, theirs.rsquared]
    )
    levels = OLS(y, np.column_stack([X[:, 1], np.eye(60)[lake]])).fit()
    assert lake_trend.fit(y, X[:, 1], lake).slope == pytest.approx(levels.params[0])


def surveys(rng, slope=0.0, shared_years=0.0, favour=0.0, visits=3, lakes=150):
    """With `favour`, rich lakes are surveyed early and poor ones late. Errors have heavy tails."""
    level, years = rng.normal(0, 0.7, lakes), np.arange(28)
    odds = np.exp(-favour * level[:, None] * (years - 13.5))
    year = np.concatenate([rng.choice(years, visits, replace=False, p=row / row.sum()) for row in odds])
    lake = np.repeat(np.arange(lakes), visits)
    value = level[lake] + (slope + rng.normal(0, 0.01, lakes))[lake] * (year - 13.5)
    value += rng.normal(0, shared_years, 28)[year] + 0.3 * rng.standard_t(4, len(year))
    return pl.DataFrame({"response": "ln_density", "wbic": lake, "year": 1990 + year, "value": value})


@pytest.mark.parametrize(
    ("world", "papers_model", "ours"),
    [
        ({"favour": 0.2}, (90, 100), (0, 8)),
        ({"shared_years": 0.25}, (20, 100), (0, 8)),
        ({"slope": -0.025, "shared_years": 0.1}, (90, 100), (90, 100)),
    ],
)
def test_a_trend_is_told_from_the_choice_of_lakes_and_from_shared_years(world, papers_model, ours, monkeypatch):
    monkeypatch.delitem(mixed_models.STRUCTURES, "random_slope")
    rng, significant, named = np.random.default_rng(1), 0, 0
    for _ in range(100):
        rows = surveys(rng, **world)
        best = next(model for model in compare(rows, [()], (1990, 2018))[0] if model["best"])
        significant += best["p_value"] < 0.05
        named += judge(rows, best)["verdict"] in (("fell",) if "slope" in world else ("fell", "rose"))
    assert papers_model[0] <= significant <= papers_model[1]
    assert ours[0] <= named <= ours[1]


def test_lakes_surveyed_once_each_give_no_verdict(tmp_path):
    rows = surveys(np.random.default_rng(1), favour=0.2, visits=1).with_columns(wbic=pl.col("wbic") + 1000)
    files = {
        "lakes": rows.select("wbic", name=pl.format("Lake {}", "wbic"), area_ha=100).write_csv(),
        "estimates": rows.select("wbic", "year", adults=(800 * pl.col("value").exp()).round()).write_csv(),
    }
    run = assess(tmp_path, files, pipeline="trends", until="trends")
    assert one(run["trend_models"], best=True)["p_value"] < 0.001
    assert run["findings"]["finding"][0].endswith("Cannot be judged: adult density.")


def test_wisconsins_fall_in_density_shows_within_lakes(state):
    best = one(state["trend_models"], response="ln_density", best=True)
    assert best["verdict"] == "fell"
    assert best["within_lake_change_low"] < best["percent_change"] < best["within_lake_change_high"]
