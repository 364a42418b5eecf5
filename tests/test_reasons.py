import importlib
import re
import shutil
from collections import Counter

import polars as pl
import pytest

from tests.helpers import ROOT, SAMPLE, assess, matching, one, simple_lake, walleye, write
from walleye_cli import api, reasons
from walleye_cli.messages import CODE_COLUMNS, DATA_COLUMNS, UNDECLARED
from walleye_cli.methods.stats.frames import joined
from walleye_cli.reasons.earlier_releases import with_message_data
from walleye_cli.reasons.harvest import NO_CREEL, PARTIAL_CREEL
from walleye_cli.reasons.reading import OPEN_QUESTION, one_question
from walleye_cli.reasons.stock import NO_AREA
from walleye_cli.schema import FLAGS, Table, without_data
from walleye_cli.settings.load import resolve
from walleye_cli.workflow.job import catalogue

FLAGGED = Table("flagged", "", (), [FLAGS])


def test_codes_stand_beside_their_sentences_and_survive_a_stage():
    hostile = pl.DataFrame({"months": [f"May; June\n{NO_AREA()}", None]})
    flags = joined(NO_CREEL.of(), PARTIAL_CREEL.where(pl.col("months").is_not_null(), "months"))
    written = FLAGGED.conform(hostile.with_columns(flags=flags))
    assert without_data(written).rows() == [
        (f"no creel; partial creel (it lacks May, June\n{NO_AREA()})", "no_creel; partial_creel"),
        ("no creel", "no_creel"),
    ]
    assert FLAGGED.conform(reasons.carried(written)).equals(written)
    assert FLAGGED.conform(written).equals(written)
    assert written.select(NO_AREA.is_in("flags_data").any(), both=PARTIAL_CREEL.is_in("flags_data").sum()).row(0) == (
        False,
        1,
    )


def test_a_message_is_the_same_data_from_a_row_and_from_a_frame():
    odd = 'Lac "Désert" \\ {0}\t\x1f/'
    assert pl.select(PARTIAL_CREEL.of(pl.lit(odd))).item() == PARTIAL_CREEL(odd)
    assert pl.select(PARTIAL_CREEL.of(pl.lit(None))).item() is None


def test_a_stage_may_write_plain_text_over_the_flags_that_it_read():
    written = FLAGGED.conform(pl.DataFrame({"flags": [NO_CREEL(), NO_CREEL()]}))
    again = FLAGGED.conform(written.with_columns(flags=pl.Series(["mine; {also} mine", None])))
    assert without_data(again).rows() == [("mine; {also} mine", "other; other"), (None, None)]
    assert FLAGGED.conform(without_data(written))["flag_codes"].to_list() == ["no_creel"] * 2


def test_open_questions_merge_into_one():
    names = [f"'{letter}, x'" for letter in "abcdefghijklmn"]
    merged = one_question([OPEN_QUESTION.message(names[5:]), OPEN_QUESTION.message(names[:7])])
    assert merged.values == (tuple(names),)
    assert merged.text.endswith("'k, x', 'l, x' and 2 more")


def test_a_lake_year_can_be_filtered_by_code(tmp_path):
    row = one(assess(tmp_path, simple_lake())["lake_years"])
    assert (row["reason"], row["reason_codes"]) == ("no creel; no spearing data for this year", "no_creel; no_spearing")


def test_every_message_on_real_and_sample_data_has_a_declared_code(sample, wisconsin):
    seen = set()
    for run in (sample, wisconsin):
        for table in map(run.__getitem__, run.tables):
            for name in set(CODE_COLUMNS.values()) & set(table.columns):
                seen |= set(table[name].drop_nulls().str.split("; ").explode().drop_nulls())
    assert len(seen) > 15
    assert seen <= reasons.declared().keys()


def test_every_reason_has_a_plain_code_and_a_remedy_that_can_be_filled_in():
    for module in catalogue.modules().values():
        importlib.import_module(module)
    settings = resolve([]).model_dump()
    for code, reason in reasons.declared().items():
        assert re.fullmatch(r"[a-z][a-z0-9_]*", code)
        assert code != UNDECLARED
        assert "; " not in reason.sentence
        assert reasons.remedy(code, settings)


def test_a_code_is_declared_once():
    with pytest.raises(ValueError, match="twice"):
        reasons.Reason("no_creel", "another sentence", "")


def test_results_stored_without_codes_still_get_their_remedies():
    stored = "no population estimate (no marked fish was recaptured); partial creel (it lacks May)"
    row = one(with_message_data(pl.DataFrame({"reason": [stored]})))
    assert [why.code for why in reasons.messages(row, "reason")] == ["no_estimate", "partial_creel"]
    row = one(with_message_data(pl.DataFrame({"reason": ["words of no release"]})))
    assert [why.code for why in reasons.messages(row, "reason")] == [UNDECLARED]


def test_a_retired_reason_keeps_its_remedy_and_is_not_listed():
    assert "shifts_assumed" not in reasons.declared()
    assert reasons.remedy("shifts_assumed", {}) == "Add a shift column, or correct day_hours"


def test_every_declared_reason_is_raised_somewhere():
    sources = [path.read_text("utf-8") for path in (ROOT / "walleye_cli").rglob("*.py")]
    code = re.sub(r"(?m)^from .* import (\([^)]*\)|.*)", "", "\n".join(sources))
    names = re.findall(r"(?m)^(\w+) = Reason\(", code)
    uses = Counter(re.findall(r"\b([A-Z][A-Z0-9_]+)\b(?! = Reason|\.code|\.is_in)", code))
    assert len(names) > 100
    assert [name for name in names if not uses[name]] == []


def test_a_reason_that_says_provisional_is_declared_so():
    saying = [code for code, reason in reasons.declared().items() if "provisional" in reason.sentence]
    assert reasons.provisional_codes() == sorted(saying) == ["file_not_read", "open_question"]


def test_the_data_of_messages_is_only_in_parquet_files(tmp_path):
    write(tmp_path / "data", simple_lake())
    printed = [
        walleye(*command, "--json", cwd=tmp_path).stdout for command in (["run", "--until", "status"], ["check"])
    ]
    results = api.load(tmp_path / "results/annual/all")
    assert "flags_data" in pl.read_parquet(results.folder / "lake_years.parquet").columns
    shown = [" ".join(results[name].columns) for name in results.tables]
    for text in [*printed, *shown, *(path.read_text("utf-8") for path in matching(results.folder, "*.csv"))]:
        assert not re.search(r"(reason|flags|problem|caution|class)_data|wording", text)


def test_rewording_changes_no_behaviour(tmp_path, monkeypatch):
    data = shutil.copytree(SAMPLE, tmp_path / "data")
    write(data, {"more": "wbic,year,adults,cv,Zq adjusted\n9000400,2011,40000,0.1,7\n9000300,2010,many,0.1,9"})

    def behaviour(out):
        run = api.run(data, tmp_path / out, year=2024, until="outlook")
        summary, tables = run.manifest["summary"], {name: run[name] for name in run.tables}
        assert "open_question" in "".join(tables["harvest_plan"]["flag_codes"].drop_nulls())
        counts = [summary[part]["provisional"] for part in ("assessment", "harvest_plan")]
        counts += sorted(summary["assessment"]["not_estimated"].values())
        words = [*DATA_COLUMNS, "passed_over"]
        return counts, {name: table.drop(words, strict=False) for name, table in tables.items()}, tables["lake_years"]

    counts, tables, lake_years = behaviour("before")
    for place, reason in enumerate(sorted(reasons.declared().values(), key=lambda reason: reason.sentence)):
        slots = " (so). Or ".join(re.findall(r"{.*?}", reason.sentence))
        monkeypatch.setitem(vars(reason), "sentence", f"{999 - place} (new). Words {slots}")
    new_counts, new_tables, new_lake_years = behaviour("after")
    assert not new_lake_years["flags"].equals(lake_years["flags"])
    assert new_counts == counts
    assert [name for name in tables if not new_tables[name].equals(tables[name])] == []
