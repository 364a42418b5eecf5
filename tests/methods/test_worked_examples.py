"""Every example in a docstring under walleye_cli/methods gives what it says. A new one is found by its `>>>`."""

import doctest
import importlib

import pytest

from tests.helpers import ROOT, matching

MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in matching(ROOT, "walleye_cli/methods/**/*.py")
    if ">>>" in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("module", MODULES)
def test_the_worked_examples_give_what_they_say(module):
    failed, attempted = doctest.testmod(importlib.import_module(module), verbose=False)
    assert attempted > 0
    assert failed == 0
