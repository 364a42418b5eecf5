import os
import shutil

import pytest

from benchmarks.outlook import with_autumn_surveys
from benchmarks.support import Run, simulate
from tests.helpers import SAMPLE, shared, unavailable
from tests.session import pytest_collection_modifyitems, pytest_configure, pytest_terminal_summary  # noqa: F401
from walleye_cli.simulate.region import Plan


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The sample data through `status`."""
    return Run(SAMPLE, tmp_path_factory.mktemp("sample"), until="status")


@pytest.fixture(scope="session")
def exports():
    return shared("wisconsin/exports")


@pytest.fixture
def exports_and_more(exports, tmp_path):
    """A data folder that also has the agency's other files, which hold the estimates' notes and areas."""
    for folder in (exports, exports.parent / "more"):
        shutil.copytree(folder, tmp_path / "data" / folder.name)
    return tmp_path / "data"


@pytest.fixture(scope="session")
def wisconsin(exports, tmp_path_factory):
    return Run(exports, tmp_path_factory.mktemp("wisconsin"), until="status")


@pytest.fixture(scope="session")
def statewide(exports, tmp_path_factory):
    """Wisconsin's whole run of 2016, with the autumn surveys. Its folders are data and out, side by side."""
    site = tmp_path_factory.mktemp("statewide")
    return Run(with_autumn_surveys(site / "data"), site / "out", {"intervals.draws": 100}, year=2016)


@pytest.fixture(scope="session")
def _small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    simulate(folder, Plan(seed=3, lakes=4, years=3, surveyed=0.5, surveyed_in_last_year=1, creel_worked_up=0))
    return folder


@pytest.fixture
def posix():
    if os.name != "posix":
        unavailable("needs POSIX signals, permissions and cron")


@pytest.fixture
def small(_small, tmp_path):
    """A private copy of a four-lake simulated region."""
    return shutil.copytree(_small, tmp_path / "data")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        unavailable("needs Chromium on the PATH")
    offline = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=offline)
