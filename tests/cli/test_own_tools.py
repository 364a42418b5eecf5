"""Living beside the user's Jupyter, matplotlib, Excel and R."""

import ast
import os
import re
import subprocess
import sys
import tomllib

from tests.helpers import ROOT, assess, matching, simple_lake, snapshot, walleye_process, write
from tests.methods.verdict.test_status import HARVEST


def test_jupyters_backend_and_a_matplotlibrc_change_nothing(tmp_path):
    write(tmp_path / "data", simple_lake() | HARVEST)
    walleye_process("run", "--out", "plain", cwd=tmp_path)
    write(tmp_path, {"matplotlibrc.": "axes.facecolor: black\nsavefig.bbox: tight\nsvg.id: mine\nlines.marker: x"})
    (tmp_path / "matplotlibrc.").rename(tmp_path / "matplotlibrc")
    walleye_process("run", "--out", "styled", cwd=tmp_path, env={"MPLBACKEND": "inline_of_another_environment"})
    assert snapshot(tmp_path / "styled/annual/all/figures") == snapshot(tmp_path / "plain/annual/all/figures")


def test_a_notebook_keeps_its_own_backend():
    code = "import walleye_cli.report.plotting, matplotlib; print(matplotlib.get_backend())"
    shown = subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"MPLBACKEND": "pdf"}, cwd=ROOT)
    assert shown.strip() == b"pdf"


def test_csv_suits_excel_and_r_only_when_asked(tmp_path):
    files = simple_lake() | HARVEST
    files["lakes"] = files["lakes"].replace("Plain", "Brûlé")
    plain = (assess(tmp_path, files).folder / "lake_years.csv").read_bytes()
    assert plain.startswith(b"wbic,") and b",false," in plain
    run = assess(tmp_path, {}, {"output.csv": "excel"})
    expected = b"\xef\xbb\xbf" + plain.replace(b",true", b",TRUE").replace(b",false", b",FALSE")
    assert ((run.folder / "lake_years.csv").read_bytes(), run.ran) == (expected, [])


def test_the_dependencies_are_the_libraries_that_are_imported():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    imported = set()
    for path in matching(ROOT, "walleye_cli/**/*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            imported |= {item.name for item in node.names} if isinstance(node, ast.Import) else set()
            imported |= {node.module} if isinstance(node, ast.ImportFrom) else set()
    libraries = {name.partition(".")[0] for name in imported} - {*sys.stdlib_module_names, "walleye_cli"}
    libraries |= {"tzdata"} if "zoneinfo" in imported else set()  # Its data, which Windows lacks.
    assert libraries == {re.match(r"\w+", line)[0] for line in declared}
