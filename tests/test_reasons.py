import importlib
import re

import polars as pl
import pytest

from tests.helpers import assess, one, simple_lake
from walleye_cli import reasons
from walleye_cli.methods.stats.frames import joined
from walleye_cli.reasons.harvest import NO_CREEL, PARTIAL_CREEL
from walleye_cli.schema import CODE_COLUMNS, FLAGS, UNDECLARED, Table
from walleye_cli.settings.load import resolve
from walleye_cli.workflow.job import catalogue

FLAGGED = Table("flagged", "", (), [FLAGS])


def test_codes_stand_beside_their_sentences_and_survive_a_stage():
    hostile = pl.DataFrame({"months": ["May; June\x1fno_area", None]})
    flags = joined(NO_CREEL.of(), PARTIAL_CREEL.where(pl.col("months").is_not_null(), "months"))
    written = FLAGGED.conform(hostile.with_columns(flags=flags))
    assert written.rows() == [
        ("no creel; partial creel (it lacks May, June no_area)", "no_creel; partial_creel"),
        ("no creel", "no_creel"),
    ]
    assert FLAGGED.conform(reasons.carried(written)).equals(written)
    assert FLAGGED.conform(written).equals(written)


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
    assert [code for _, code in reasons.messages(stored, None)] == ["no_estimate", "partial_creel"]
