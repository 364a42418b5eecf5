import shutil

import numpy as np
import polars as pl
import pytest
from helpers import assess, matching, one, shared, simple_lake
from statsmodels.regression.mixed_linear_model import MixedLM

from benchmarks.agreement import reference
from benchmarks.support import Run
from walleye_cli.errors import DataError
from walleye_cli.studies.trends import mixed_models, reasons
from walleye_cli.studies.trends.model import AGE0, compare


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
    assert "2 models did not converge or could not be fitted" in said
