"""Every command puts a lack of memory in words."""

import subprocess
import sys

import pytest

from tests.helpers import ROOT

EXHAUSTED = """
import errno
from walleye_cli.cli import app
from walleye_cli.workflow.history import runs

def exhausted(*_):
    raise {}

runs.open_history = exhausted
app.main()
"""


@pytest.mark.parametrize("error", ["MemoryError", "OSError(errno.ENOMEM, 'Cannot allocate memory')"])
def test_a_command_other_than_run_says_so(error):
    command = [sys.executable, "-c", EXHAUSTED.format(error), "history"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr[:33]) == (1, "Error: There is too little memory")
