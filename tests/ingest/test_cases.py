"""The small cases with known answers that are among the outside data (WALLEYE_SHARED).

Where there is a right value, only it passes: with no settings or, if the case allows a question, once that is answered.
"""

import json
import re
import shutil
import tomllib

import pytest

from benchmarks import SHARED
from benchmarks.support import Run
from tests.helpers import shared
from tests.ingest.answers import write_answer
from walleye_cli.errors import WalleyeError

FOLDERS = [SHARED / name for name in ("cases", "layouts", "meanings") if (SHARED / name).is_dir()]
CASES = {
    f"{folder.name}/{name}": case
    for folder in FOLDERS
    for name, case in tomllib.loads((folder / "cases.toml").read_text()).items()
}
# The file cannot show which is right, so walleye stops or flags.
STOPS, FLAGS = {"cases/row_per_species_without_id"}, {"cases/fork_length_rows"}
# For a case that is right only once answered: the name of the point, and a pattern for the text of the answer.
ANSWERS = {"layouts/no_known_species_code": ("species", "'334' is walleye")}
# For a case whose rows may mean two things: part of the answer's line in walleye.toml.
OTHER_MEANING = {
    f"meanings/{case}": answer
    for case, answer in {
        "age0_distance_on_each_row": "distance_of_whole_night",
        "chain_total_on_each_lake": "total_of_several_lakes",
        "density_as_estimate": "per_acre",
        "export_pasted_twice": "pasted_twice",
        "hours_dot_minutes": "hours_dot_minutes",
        "hours_of_whole_party": "hours_of_whole_party",
        "kept_is_yes_or_no": "kept_is_yes_or_no",
        "lake_on_first_row_only": "fill_down",
        "net_total_on_each_fish": "total_on_each_fish",
        "party_catch_on_each_angler": "party_catch_on_each_angler",
        "recaptures_counted_in_tally": "recaptures_counted",
        "remark_cancels_row": "remark_cancels_row",
        "running_total": "running_total",
        "shift_named_two_ways": "shift_named_two_ways",
        "unit_changes_by_year": "some_lengths_in_cm",
        "utc_timestamps": "America/Chicago",
        "zero_counts_have_no_row": "zero_counts_have_no_row",
    }.items()
}


def flags_of(run, case):
    rows = run["lake_years"].filter(wbic=case["lake"]) if "lake" in case else run["lake_years"]
    return " ".join(rows["flags"].drop_nulls())


# Without the folders, one stand-in case reports that they are unavailable.
@pytest.mark.parametrize("name", CASES or ["cases/none found"])
def test_case(name, tmp_path):
    folder, case = shared(name), CASES[name]
    if name in STOPS:
        with pytest.raises(WalleyeError, match=case["or_asks"]):
            Run(folder, tmp_path)
        return
    run = Run(folder, tmp_path / "out", until=case.get("until", "status"))
    if name in FLAGS or "right" not in case:
        assert re.search(case["or_flags"], flags_of(run, case))
        return
    if name in ANSWERS or name in OTHER_MEANING:
        assert re.search(case["or_flags"], flags_of(run, case), re.IGNORECASE)
        if name in ANSWERS:
            point = run["open_questions"].filter(name=ANSWERS[name][0]).row(0, named=True)
            answer = next(one for one in json.loads(point["answers"]) if re.search(ANSWERS[name][1], one["text"]))
        else:
            point = next(row for row in run["open_questions"].to_dicts() if OTHER_MEANING[name] in row["answers"])
            answers = json.loads(point["answers"])[1:]  # The first keeps the reading as it is.
            answer = next(one for one in answers if OTHER_MEANING[name] in json.dumps(one["rule"]))
        folder = shutil.copytree(folder, tmp_path / "data", copy_function=shutil.copyfile)
        folder.chmod(0o755)
        write_answer(folder, point["file"], answer["rule"])
        run = Run(folder, tmp_path / "answered", until=case.get("until", "status"))
    table, column = case["look"].split(".")
    found = run[table].height if column == "rows" else run[table][column].sum()
    assert found == pytest.approx(case["right"], rel=case.get("within", 0.005))
