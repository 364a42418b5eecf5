"""The suite as a fresh clone meets it."""

import os
import subprocess
import sys

import pytest

from tests.helpers import ROOT


def test_a_process_that_a_test_starts_runs_the_checkout_from_any_folder(tmp_path):
    code = "import os, sys, walleye_cli; print(os.path.samefile(walleye_cli.__path__[0], sys.argv[1]))"
    shown = subprocess.check_output([sys.executable, "-c", code, ROOT / "walleye_cli"], cwd=tmp_path, text=True)
    assert shown == "True\n"


@pytest.mark.slow
@pytest.mark.parametrize(("required", "code"), [("", 0), ("1", 1)])
def test_without_outside_data_one_line_says_so_and_ci_fails(required, code, tmp_path):
    env = os.environ | {"WALLEYE_SHARED": str(tmp_path), "WALLEYE_TESTS_REQUIRE_ALL": required}
    files = ["tests/ingest/test_cases.py", "tests/methods/production/test_real_surveys.py"]
    words = [sys.executable, "-m", "pytest", "-n", "1", "-p", "no:cacheprovider", f"--basetemp={tmp_path / 'run'}"]
    done = subprocess.run([*words, *files], cwd=ROOT, env=env, capture_output=True, text=True)
    assert done.returncode == code, done.stdout + done.stderr
    if not required:
        (line,) = [line for line in done.stdout.splitlines() if line.lower().startswith("skipped")]
        assert "needs outside data (set WALLEYE_SHARED" in line and str(tmp_path.resolve()) in line
