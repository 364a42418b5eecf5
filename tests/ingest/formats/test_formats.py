"""However a table is saved, it reads the same; however it is damaged, the error names it."""

import datetime
import gzip
import io
import tempfile
import zipfile

import polars as pl
import pytest
import xlsxwriter
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from tests.helpers import SAMPLE, matching, read
from tests.ingest.dialects import DATES, HEADERS, Dialect, typed
from walleye_cli.errors import DataError
from walleye_cli.ingest.formats import limits
from walleye_cli.ingest.kinds import KINDS

SEEDED = settings(derandomize=True, deadline=None, database=None)
DIALECTS = {
    "Excel CSV": Dialect(encoding="cp1252", newline="\r\n", date="us", thousands=True, header="upper"),
    "Excel CSV UTF-8": Dialect(encoding="utf-8-sig", newline="\r\n", date="us short", blanks=True, totals=True),
    "Excel Unicode text": Dialect("txt", "utf-16", "\t", "\r\n", date="named", title=True),
    "European": Dialect(delimiter=";", decimal_comma=True, sep_line=True, header="camel"),
    "R": Dialect(header="dotted", missing="NA", quote_all=True, row_numbers=True),
    "database": Dialect("txt", "utf-16-le", "|", missing="NULL", date="timestamp", whole_with_point=True),
    "old Mac": Dialect("tsv", delimiter="\t", newline="\r", missing=".", date="serial", header="padded"),
    "gzip": Dialect("csv.gz", missing="-", date="long", remarks=True),
    "xlsx": Dialect("xlsx", title=True, blanks=True, totals=True),
    "xls": Dialect("xls", header="upper"),
    "Parquet": Dialect("parquet"),
}


def assert_same_rows(found, expected):
    places = ("file", "row", "area_source", "area_file", "area_row")
    for kind in KINDS:
        first, second = (t[kind].drop(*places, strict=False) for t in (found, expected))
        assert_frame_equal(first, second, check_exact=True)
    first, second = (t["set_aside"].select("kind", "wbic", "year", "category") for t in (found, expected))
    assert first.filter(pl.col("category") != "not data").rows() == second.rows()
    assert set(second["category"]) <= {"duplicate", "summed"}


@pytest.mark.parametrize("name", DIALECTS)
def test_every_sample_file_saved_another_way_reads_the_same(name, tmp_path):
    plain, saved = {}, {}
    for path in matching(SAMPLE, "*.csv", "studies/*"):
        table = typed(path).head(400)
        suffix, content = DIALECTS[name].save(table)
        stem = path.name.partition(".")[0]
        plain[f"{stem}.csv"], saved[f"sub folder/{stem}.{suffix}"] = table.write_csv(), content
    assert_same_rows(read(tmp_path / "saved", saved), read(tmp_path / "plain", plain))


dialects = st.builds(
    Dialect,
    format=st.sampled_from(["csv", "csv", "txt", "csv.gz", "xlsx", "xls", "parquet"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    delimiter=st.sampled_from(",;\t|"),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    header=st.sampled_from(list(HEADERS)),
    date=st.sampled_from(list(DATES)),
    missing=st.sampled_from(["", "NA", "-", ".", "NULL"]),
    **{name: st.booleans() for name, value in vars(Dialect()).items() if value is False},
)
nights = st.lists(
    st.fixed_dictionaries(
        {
            "wbic": st.integers(1, 5_999_999),
            "date": st.dates(datetime.date(1961, 1, 1), datetime.date(2049, 12, 31)),
            "fishery": st.sampled_from(["angling", "tribal"]),
            "harvested": st.integers(0, 2_000_000).map(lambda hundredths: hundredths / 100),
            "se": st.none() | st.integers(1, 99_999).map(lambda tenths: tenths / 10),
            "survey": st.sampled_from(["Été", "a;b", 'the "big" one', "x, y|z"]),
        }
    ),
    min_size=1,
    max_size=12,
)


@settings(SEEDED, max_examples=150)
@given(nights, dialects)
def test_a_random_table_in_a_random_dialect_reads_back(rows, dialect):
    table = pl.DataFrame(rows, schema_overrides={"se": pl.Float64})
    # A file that looks European and has only dates like 4/5/2016 is refused; that has its own test.
    european = dialect.delimiter == ";" or dialect.decimal_comma
    assume(not (european and dialect.date.startswith("us")) or table["date"].dt.day().max() > 12)
    suffix, content = dialect.save(table)
    with tempfile.TemporaryDirectory() as folder:
        assert_frame_equal(read(folder, {f"t.{suffix}": content})["harvest_totals"].select(table.columns), table)


@settings(SEEDED, max_examples=200)
@given(
    st.sampled_from(list(DIALECTS)),
    st.sampled_from(["survey_fish", "lakes", "creel_interviews"]),
    st.randoms(use_true_random=True),
)
@pytest.mark.slow
def test_a_corrupted_file_is_read_or_named_but_never_crashes(name, sample, rng):
    suffix, content = DIALECTS[name].save(typed(SAMPLE / f"{sample}.csv").head(25))
    damaged = bytearray(content[: rng.randrange(len(content))] if rng.random() < 0.3 else content)
    for _ in range(rng.randrange(6) if damaged else 0):
        place = rng.randrange(len(damaged))
        damaged[place] = rng.choice([rng.randrange(256), *b'",\n-9e'])
    with tempfile.TemporaryDirectory() as folder:
        try:
            tables = read(folder, {f"t.{suffix}": bytes(damaged)})
        except DataError as error:
            assert f"t.{suffix}" in str(error)
        else:
            assert tables["files"].height >= 1


def test_every_sheet_is_read_and_rows_are_numbered_as_excel_shows_them(tmp_path):
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        first, second = book.add_worksheet("PE"), book.add_worksheet("Lakes")
        for number, row in ((3, ["wbic", "year", "adults"]), (4, [1, 2016, 2.38582140422631]), (6, [1, 2015, "many"])):
            first.write_row(number, 1, row)
        second.write_row(0, 0, ["wbic", "area_acres"])
        second.write_row(1, 0, [1, 100])
    tables = read(tmp_path, {"book.xlsx": buffer.getvalue()})
    assert tables["set_aside"].select("file", "row", "column").rows() == [("book.xlsx [PE]", 7, "adults")]
    assert tables["population_estimates"]["adults"].to_list() == [2.38582140422631]
    assert tables["lakes"]["area_ha"][0] == pytest.approx(40.468564)


def test_rs_write_table_has_no_header_for_its_row_numbers(tmp_path):
    found = read(tmp_path, {"r.txt": '"wbic"\t"year"\t"adults"\n"1"\t100\t2016\t50\n"2"\t200\t2015\t60'})
    assert found["population_estimates"].select("wbic", "year", "adults").rows() == [(100, 2016, 50), (200, 2015, 60)]


def test_a_file_with_utf_8_and_windows_text_keeps_both(tmp_path):
    text = "wbic,name,area_ha\n1,Lac Brûlé,5\n".encode() + "2,Été,6\n".encode("cp1252")
    assert read(tmp_path, {"lakes": text})["lakes"].sort("wbic")["name"].to_list() == ["Lac Brûlé", "Été"]


def test_lock_files_hidden_files_and_our_own_results_are_skipped(tmp_path):
    estimate = "wbic,year,adults\n1,2016,5"
    files = {
        "~$a.xlsx": b"\0",
        ".b.csv": b"\0",
        ".git/c.csv": b"\0",
        "out/walleye-output.json": "{}",
        "out/d.csv": estimate,
    }
    files |= {"copy/manifest.json": '{"walleye_version": "1"}', "copy/e.csv": estimate, "map.pdf": b"%PDF"}
    files |= {"lake_years": "wbic,year,adults,y_over_p\n1,2016,5,1", "counts": "wbic,date,anglers\n1,2016-06-01,4"}
    assert dict(read(tmp_path, files)["files"].select("file", "reason").rows()) == {
        "counts.csv": "it is nearest to creel_counts, but lacks: day_hours",
        "lake_years.csv": "it is one of walleye's own results",
        "map.pdf": "it is not a CSV, text, Excel or Parquet file",
    }


def far_off_cell():
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "wbic")
        sheet.write(1_000_000, 1500, 1)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", b"", "is empty"),
        ("a.csv", b"\xef\xbb\xbf\r\n", "is empty"),
        ("a.csv", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        ("a.csv", b"wbic,year,adults\n1,2016,500\n2,20", "row 3, so it looks truncated"),
        ("a.csv", b'wbic,year,adults,notes\n1,2016,5,"oops\n2,2016,6,\n3,2016,7,\n', "quotation mark"),
        ("a.csv.gz", gzip.compress(b"wbic,year,adults\n1,2016,500\n" * 9)[:-9], "truncated"),
        ("a.xlsx", far_off_cell()[:900], "truncated"),
        ("a.xls", b"<html><table>", "web page"),
        ("a.parquet", b"PAR1 and no more", "truncated"),
        ("a.csv", b"wbic," * 3000 + b"\n", "2,000 columns"),
        ("a.csv", b"x" * 2_000_000, "bytes in one line"),
        ("a.xlsx", far_off_cell(), "cells in one sheet"),
        ("a.csv", b"wbic,year,adults,adults\n1,2016,5,6\n", "two columns for adults"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_file_is_an_error_that_names_it(name, content, message, tmp_path):
    with pytest.raises(DataError, match=f"^{name}.*{message}"):
        read(tmp_path, {name: content})


def test_size_limits_are_checked_before_unpacking(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(DataError, match=r"huge\.csv has more than"):
        read(tmp_path)
    (tmp_path / "huge.csv").unlink()
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 70_000_000)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(80_000_000))
    for name, content in (("a.csv.gz", gzip.compress(bytes(1_000_000)) * 200), ("a.xlsx", buffer.getvalue())):
        with pytest.raises(DataError, match="bytes when unpacked"):
            read(tmp_path / name[-2:], {name: content})


def test_gzip_files_joined_end_to_end_are_read_whole_and_a_wrong_checksum_is_refused(tmp_path):
    packed = gzip.compress(b"wbic,year,adults\n100,2015,1200\n")
    joined = read(tmp_path / "joined", {"a.csv.gz": packed + gzip.compress(b"300,2016,7\n")})
    assert joined["population_estimates"]["adults"].to_list() == [1200, 7]
    with pytest.raises(DataError, match="damaged gzip"):
        read(tmp_path / "damaged", {"a.csv.gz": packed[:-8] + bytes(4) + packed[-4:]})
