"""What a workbook's errors, formulas, times and hidden sheets become in the grid."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from tests.helpers import read
from walleye_cli.errors import DataError
from walleye_cli.ingest.columns import cells
from walleye_cli.ingest.formats import limits, xlsx
from walleye_cli.ingest.formats.workbook import read_workbook

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
FIRST, SECOND = "xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"
ONE = "<row><c><v>1</v></c></row>"
FAR_OFF = '<row r="1"><c r="A1"><v>1</v></c></row><row r="1000000"><c r="ZZ1000000"><v>1</v></c></row>'


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def edited(content, edit):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    edit(parts)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def sheet_xml(rows, prefix=""):
    text = f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>'
    return re.sub(r"<(/?)", rf"<\1{prefix}:", text).replace("xmlns", f"xmlns:{prefix}") if prefix else text


def from_xml(rows, prefix=""):
    return edited(saved(openpyxl.Workbook()), lambda parts: parts.update({FIRST: sheet_xml(rows, prefix)}))


def with_hidden(rows, state="hidden"):
    book = openpyxl.Workbook()
    book.active.title = "Data"
    book.create_sheet("Old & new").sheet_state = state
    return edited(saved(book), lambda parts: parts.update({FIRST: sheet_xml(ONE), SECOND: sheet_xml(rows)}))


def grid(content):
    (sheet,) = read_workbook("book", content)
    return sheet.head


def summary(content, *wanted):
    return [(sheet.name, sheet.hidden, sheet.head) for sheet in read_workbook("book", content, wanted.__contains__)]


@pytest.mark.parametrize(
    "error", ["#VALUE!", "#REF!", "#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#PYTHON!"]
)
def test_an_error_keeps_its_text_and_place(error):
    book = openpyxl.Workbook()
    book.active["C2"], book.active["D2"], book.active["D3"], book.active["C4"] = "n", 1 / 3, error, 4
    book.active["D3"].data_type = "e"
    assert grid(saved(book)) == [["", ""], ["n", "0.3333333333333333"], ["", error], ["4", ""]]


def test_a_formula_that_was_never_calculated():
    book = openpyxl.Workbook()
    book.active.append([2, "=A1*2", None, "=A1"])
    assert grid(saved(book)) == [["2", "#FORMULA!", "", "#FORMULA!"]]


@pytest.mark.parametrize("prefix", ["", "x"])
@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('<c t="e" s="0" r="B1"><v>#SPILL!</v></c>', "#SPILL!"),
        ("<c\n t = 'e'>\n <f>1/0</f>\n <v>#DIV/0!</v>\n</c>", "#DIV/0!"),
        ('<c t="e"><f t="array" ref="B1">A1</f><v>#CALC!</v></c>', "#CALC!"),
        ('<c t="e"><v/></c>', "#UNKNOWN!"),
        ('<c t="e"><f>A1</f></c>', "#FORMULA!"),
        ("<c><f>A1</f></c>", "#FORMULA!"),
        ("<c><f>A1>0</f><v></v></c>", "#FORMULA!"),
        ('<c t="n"><f>A1</f><v /></c>', "#FORMULA!"),
        ('<c t="b"><f>A1</f><v/></c>', "#FORMULA!"),
        ('<c t="str"><f>A1</f></c>', "#FORMULA!"),
        ('<c><f t="shared" si="0"/></c>', "#FORMULA!"),
        ('<c><f t="shared" si="0"/><v>7</v></c>', "7"),
        ("<c><f>A1-1</f><v>0</v></c>", "0"),
        ('<c t="str"><f>""</f><v></v></c>', ""),
        ('<c t="str"><f>""</f><v/></c>', ""),
        ('<c t="str"><f>"e"</f><v>e</v></c>', "e"),
        ('<c t="inlineStr"><f>A1</f><is><t>net</t></is></c>', "net"),
        ('<c t="inlineStr"><is><t>a t="e" b</t></is></c>', 'a t="e" b'),
        ('<c s="0"/>', ""),
    ],
)
def test_cells_however_they_are_written(cell, text, prefix):
    assert grid(from_xml(f"<row><c><v>1</v></c>{cell}<c><v>3</v></c></row>", prefix)) == [["1", text, "3"]]


@pytest.mark.parametrize("prefix", ["", "x"])
def test_no_cell_is_lost_between_chunks(prefix, monkeypatch):
    monkeypatch.setattr(xlsx, "_CHUNK_BYTES", 37)
    row = '<row><c><v>1</v></c><c t="e"><v>#SPILL!</v></c><c><f>A1</f></c></row>'
    assert grid(from_xml(row * 60, prefix)) == [["1", "#SPILL!", "#FORMULA!"]] * 60


def test_errors_in_an_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    errors = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
    for row, code in enumerate(errors, 1):
        sheet.write(row, 2, row)
        sheet.row(row).set_cell_error(3, code)
    assert grid(saved(book)) == [["", ""], *([str(row), text] for row, text in enumerate(errors.values(), 1))]


def formatted(form, from_1904, rows):
    """Rows of (value, number format), from C2."""
    placed = [(r, c, *cell) for r, row in enumerate(rows, 1) for c, cell in enumerate(row, 2)]
    if form == "xls":
        book = xlwt.Workbook()
        book.dates_1904 = from_1904
        sheet = book.add_sheet("Data")
        for row, column, value, style in placed:
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=style))
        return saved(book)
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet()
        for row, column, value, style in placed:
            sheet.write(row, column, value, book.add_format({"num_format": style}))
    return buffer.getvalue()


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("form", ["xlsx", "xls"])
def test_times_durations_and_dates(form, from_1904):
    expected = [
        (0, "h:mm", "00:00:00"),
        (5.5 / 24, "h:mm AM/PM", "05:30:00"),
        (5.5 / 24, "[h]:mm", "05:30:00"),
        (0.3333333, "h:mm", "08:00:00"),
        (1, "h:mm", "24:00:00"),
        (1, "[h]:mm", "24:00:00"),
        (1.25, "h:mm", "30:00:00"),
        (60.5, "[h]:mm", "1452:00:00"),
        (5000, "[h]:mm:ss", "120000:00:00"),
        (-0.25, "[h]:mm", "-06:00:00"),
        (datetime.date(2016, 4, 21), "m/d/yy", "2016-04-21 00:00:00"),
        (datetime.datetime(2016, 4, 21, 19, 30), "h:mm", "2016-04-21 19:30:00"),
        (datetime.date(1904, 6, 1), "m/d/yyyy", "1904-06-01 00:00:00"),
        ("1904-01-01 05:30:00", "@", "1904-01-01 05:30:00"),
        (1e12, "m/d/yy", "#NUM!"),
        (0.5, "General", "0.5"),
    ]
    rows = [[("a", "@"), (value, style), (1, "0"), (3, "[h]:mm")] for value, style, _ in expected]
    assert grid(formatted(form, from_1904, rows))[1:] == [["a", text, "1", "72:00:00"] for *_, text in expected]


@pytest.mark.parametrize("from_1904", [False, True])
def test_the_parsers_read_the_times(from_1904):
    row = grid(formatted("xlsx", from_1904, [[(5.5 / 24, "h:mm"), (1, "h:mm"), (1, "[h]:mm")]]))[1]
    for parser in (cells.clock, cells.duration):
        assert [parser(text, cells.Style()) for text in row] == [5.5, 24, 24]


def test_a_day_of_24_hours_in_a_1904_workbook(tmp_path):
    header = [(name, "@") for name in ("wbic", "date", "anglers", "day_hours")]
    row = [(1, "0"), (datetime.date(2016, 6, 1), "m/d/yy"), (4, "0"), (1, "[h]:mm")]
    counts = read(tmp_path, {"counts.xlsx": formatted("xlsx", True, [header, row])})["creel_counts"]
    assert counts.select("date", "day_hours").rows() == [(datetime.date(2016, 6, 1), 24)]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_if_wanted(state):
    content = with_hidden('<row><c t="e"><v>#SPILL!</v></c></row>', state)
    assert summary(content) == [("Data", False, [["1"]]), ("Old & new", True, [])]
    assert summary(content, "Old & new")[1] == ("Old & new", False, [["#SPILL!"]])


@pytest.mark.parametrize("visibility", [1, 2])
def test_a_hidden_sheet_in_an_xls(visibility):
    book = xlwt.Workbook()
    book.add_sheet("Data").write(0, 0, 1)
    (old := book.add_sheet("Old")).write(0, 0, 2)
    old.visibility = visibility
    content = saved(book)
    assert summary(content) == [("Data", False, [["1"]]), ("Old", True, [])]
    assert summary(content, "Old")[1] == ("Old", False, [["2"]])


@pytest.mark.parametrize(
    ("rows", "message"),
    [(FAR_OFF, "cells in one sheet"), ("<row><c><v>1</c", "damaged"), (ONE * 9000, "bytes when unpacked")],
    ids=["far off", "broken", "huge"],
)
def test_a_bad_hidden_sheet_matters_only_if_wanted(rows, message, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100_000)
    assert summary(with_hidden(rows)) == [("Data", False, [["1"]]), ("Old & new", True, [])]
    with pytest.raises(DataError, match=message):
        summary(with_hidden(rows), "Old & new")


@pytest.mark.parametrize("target", ["/xl/tabs/a.xml", "tabs/a.xml"])
def test_sheets_are_found_through_their_links(target):
    def move(parts):
        links = "xl/_rels/workbook.xml.rels"
        parts[links] = parts[links].replace(f"/{FIRST}", target).replace(SECOND, FIRST)
        parts[FIRST], parts["xl/tabs/a.xml"] = parts.pop(SECOND), sheet_xml("<row><c><f>1</f></c></row>")

    assert summary(edited(with_hidden(FAR_OFF), move)) == [("Data", False, [["#FORMULA!"]]), ("Old & new", True, [])]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (FAR_OFF.replace('"', "'"), "cells in one sheet"),
        (f'{ONE}<row r="1000000">{"<c/>" * 99}<c><v>1</v></c></row>', "cells in one sheet"),
        (f'{ONE}<row r="1000000"><c r="ZZ1000000"><f>1</f></c></row>', "cells in one sheet"),
        (f"<row>{'<c><v>1</v></c>' * 2001}</row>", "2,000 columns"),
    ],
    ids=["single quotes", "no address", "formula", "wide"],
)
def test_size_limits_hold_however_cells_are_addressed(rows, message):
    with pytest.raises(DataError, match=message):
        grid(from_xml(rows))


def test_a_far_off_cell_with_only_a_style_is_harmless():
    assert grid(from_xml(f'{ONE}<row r="1000000"><c r="ZZ1000000" s="0"/></row>')) == [["1"]]


def test_a_chart_sheet_is_passed_over_in_silence(tmp_path, capfd):
    with xlsxwriter.Workbook(tmp_path / "estimates.xlsx") as book:
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=data!$C$2:$C$2"})
        book.add_chartsheet("Chart1").set_chart(chart)
        sheet = book.add_worksheet("data")
        sheet.write_row(0, 0, ["wbic", "year", "adults"])
        sheet.write_row(1, 0, [100, 2016, 500])
    assert read(tmp_path)["files"]["file"].to_list() == ["estimates.xlsx [data]"]
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("stored", "minutes"),
    [("PT1H30M0.000S", 90), ("01:34:00.00000000000154875", 94), ("01:33:59.99999999999", 94), ("PT45M", 45)],
)
def test_a_strict_workbooks_durations(stored, minutes):
    [[cell]] = grid(from_xml(f'<row r="1"><c r="A1" t="d"><v>{stored}</v></c></row>'))
    assert cells.duration(cell, cells.Style()) == cells.clock(cell, cells.Style()) == minutes / 60


def test_an_open_document_is_refused_with_the_remedy_however_it_is_named(tmp_path):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", "<document-content/>")
    assert "save it as .xlsx or CSV" in read(tmp_path, {"pe.ods": buffer.getvalue()})["files"]["reason"].item()
    rule = '[[files]]\npattern = "pe.ods"\nkind = "population_estimates"'
    for folder, files in ((tmp_path, {"walleye.toml": rule}), (tmp_path / "b", {"pe.xlsx": buffer.getvalue()})):
        with pytest.raises(DataError, match=r"OpenDocument.*Save it as \.xlsx"):
            read(folder, files)
