"""Which tests run, which share a worker, and the line that says what was left out."""

import compileall
import os
from collections import Counter

import pytest

from benchmarks import SHARED
from tests.helpers import NO_OUTSIDE_DATA, ROOT

SLOW_FIXTURES = {"browser", "exports", "users"}  # Every run of the whole state starts from `exports`.
# Runs that several files read. Their tests go to one worker, so that each is made once.
COMMON_RUNS = ("statewide", "wisconsin")


def pytest_configure(config):
    if config.args_source != pytest.Config.ArgsSource.ARGS and not (config.option.markexpr or config.option.keyword):
        config.option.markexpr = "not slow"  # Tests that are asked for by name run, slow or not.
    if not hasattr(config, "workerinput"):
        # Workers and commands inherit all of this. The tests import the checkout, so the commands that they start
        # must too, and not a copy that pip installed. Where Python is told to keep no bytecode, each would compile it.
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        compileall.compile_dir(ROOT / "walleye_cli", quiet=2)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        group = next((name for name in COMMON_RUNS if name in item.fixturenames), item.path.stem)
        item.add_marker(pytest.mark.xdist_group(group))


def skipped_line(reasons):
    """One line, from the reason of each test that was skipped."""
    outside = f"{NO_OUTSIDE_DATA} (set WALLEYE_SHARED to its folder, now {SHARED}; see docs/validation.md)"
    counts = Counter(outside if reason.startswith(NO_OUTSIDE_DATA) else reason for reason in reasons)
    return f"Skipped {len(reasons)}: " + "; ".join(f"{count} x {reason}" for reason, count in counts.most_common())


def pytest_terminal_summary(terminalreporter, config):
    if reports := terminalreporter.stats.get("skipped"):
        reasons = [report.longrepr[2].removeprefix("Skipped: ") for report in reports]
        terminalreporter.write_line(skipped_line(reasons), yellow=True)
    if config.option.markexpr == "not slow":
        terminalreporter.write_line("The slow tests run apart: make test-slow, or python -m pytest -m slow")
