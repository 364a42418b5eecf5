"""The architecture page's recipe for an estimator, followed in a copy of the package."""

import re
import shutil

import polars as pl
import pytest

from tests.helpers import ROOT, simple_lake, walleye_process, write
from walleye_cli.report import unsettled
from walleye_cli.settings.annual import ProductionSettings

# 1,000 adults on 10 ha, with equal numbers at five lengths that weigh 1e-5 mm^3 grams.
BIOMASS = 100 * sum(1e-8 * mm**3 for mm in (400, 450, 500, 550, 600)) / 5
# 210 angled fish of 1.25 kg.
HARVEST = {
    "totals": "wbic,year,fishery,harvested\n100,2016,angling,210\n100,2016,tribal,0",
    "measured": "wbic,year,fishery,length_mm,count\n100,2016,angling,500,50",
}


@pytest.mark.slow
def test_the_estimator_of_the_architecture_page_works_in_every_command(tmp_path):
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").partition("## Adding an estimator")[2]
    linked = re.findall(r"\]\(\.\./(tests/\S+\.py)\)", page)[:2]
    estimator, account = ((ROOT / path).read_text(encoding="utf-8") for path in linked)
    package = shutil.copytree(ROOT / "walleye_cli", tmp_path / "walleye_cli")
    shutil.copytree(ROOT / "pipelines", tmp_path / "pipelines")
    settings = (package / "settings/annual.py").read_text(encoding="utf-8")
    added = {
        "methods/production/turnover/__init__.py": "",
        "methods/production/turnover/estimator.py": estimator,
        "settings/annual.py": settings.replace('method: Literal["', 'method: Literal["turnover", "'),
    }
    write(package, added)
    write(tmp_path / "data", simple_lake() | HARVEST)

    def said(*arguments):
        return " ".join(walleye_process(*arguments, cwd=tmp_path, env={"PYTHONPATH": str(tmp_path)}).stdout.split())

    results = tmp_path / "results/annual/2016"
    run, lake = ("run", "--year", 2016, "--set", "production.method=turnover"), ("--lake", 100, "--year", 2016)
    said(*run)
    row = pl.read_parquet(results / "lake_years.parquet").row(0, named=True)
    assert (row["method"], row["production_kg_ha"]) == ("turnover", pytest.approx(0.2 * BIOMASS))
    assert row["y_over_p"] == pytest.approx(210 * 1.25 / 10 / (0.2 * BIOMASS))
    sure = pl.read_parquet(results / "intervals.parquet").row(0, named=True)
    assert sure["production_kg_ha_low"] < 0.2 * BIOMASS < sure["production_kg_ha_high"]
    assert "are by the turnover method." in (results / "report.html").read_text(encoding="utf-8")
    working = said("explain", *lake)
    assert f"P = 1,000.0 adults / 10.00 ha x {0.2 * BIOMASS / 100:.4f} kg an adult a year." in working
    assert "With production.method=growth" in working

    write(package, {"report/estimators/turnover.py": account})
    write(tmp_path / "data", {"estimates": "wbic,year,adults\n100,2016,2000"})
    said(*run)
    assert "is a fifth of the biomass" in (results / "report.html").read_text(encoding="utf-8")
    assert "leave out differences in P/B between lakes" in said("explain", *lake)
    assert "its own population estimate" in said("diff")
    said("sheet", *lake, "--to", "sheet.html")
    assert "by the turnover method" in (tmp_path / "sheet.html").read_text(encoding="utf-8")


def test_an_unsettled_verdict_of_a_third_estimator_gives_both_ratios_and_claims_no_cause():
    ours = {"known_kg_ha": 3.0, "production_kg_ha": 2.0}
    other = {"other_known_kg_ha": 3.2, "other_production_kg_ha": 4.0}
    rows = pl.DataFrame([ours | other | {"unsettled": True, "complete": True}])
    said = unsettled.explained(rows, ProductionSettings.model_construct(method="turnover"))["why_unsettled"][0]
    assert said == "Y/P is 1.50 by the turnover method and 0.80 by the growth method"
