"""What is written short, twice or in parts, beside what only looks so. The records are invented."""

import datetime
import io
import zipfile

import pytest
import xlsxwriter

from tests.helpers import assess, one, read
from walleye_cli.errors import DataError

LAKES = "wbic,name,county,area_ha\n700,Long Lake,Alder,100\n800,Bass Lake,Alder,50\n900,Bass Lake,Birch,60"
OUNCE = 28.349523125


def table(header, rows):
    return f"wbic,{header}\n" + "".join(f"700,{row}\n" for row in rows.split("|"))


def column(tables, kind, name):
    return tables[kind].sort("row")[name].to_list()


def workbook(rows, **options):
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"default_date_format": "m/d/yyyy", **options}) as book:
        sheet = book.add_worksheet()
        for place, row in enumerate(rows):
            sheet.write_row(place, 0, row)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("written", "years"),
    [
        ("94 98 04", [1994, 1998, 2004]),
        ("94 4 16", [1994, 2004, 2016]),
        ("15 16", [2015, 2016]),
        ("98 2004", [1998, 2004]),
        ("99-00 00-01", [1999, 2000]),
        ("1 2 3", []),
        ("4 8 12", []),
        ("12 47 88 130", []),
        ("2015 7 45", [2015]),
    ],
)
def test_short_years(written, years, tmp_path):
    tables = read(tmp_path, {"pe": table("year,adults", "|".join(f"{year},900" for year in written.split()))})
    assert column(tables, "population_estimates", "year") == years


def test_a_short_year_that_the_date_contradicts_is_not_read(tmp_path):
    assert read(tmp_path, {"pe": table("date,yr,adults", "2023-04-20,12,900")})["population_estimates"].is_empty()


def test_short_years_of_stockings_in_a_workbook(tmp_path):
    rows = [["wbic", "Year Stocked", "Number Stocked"], [700, 98, 500], [700, 4, 600]]
    assert column(read(tmp_path, {"plants.xlsx": workbook(rows)}), "stockings", "year") == [1998, 2004]


def counted_days(folder, header, rows):
    counts = table(f"{header},date,time,anglers,day_hours", "|".join(f"{row},11:00,5,12" for row in rows.split("|")))
    return sorted(map(str, read(folder, {"counts": counts})["creel_counts"]["date"]))


@pytest.mark.parametrize("day", ["20-Apr", "4/20", "20/4", "April 20", "Apr. 20th", "Sat 20 Apr", "4-20"])
def test_a_day_and_month_take_the_year_beside_them(day, tmp_path):
    other = "21/4" if day == "20/4" else "2024-04-21"
    assert counted_days(tmp_path, "year", f"2024,{day}|24,{other}") == ["2024-04-20", "2024-04-21"]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("year", "2023,30-Dec|2024,29-Feb"),
        ("year", "2023,30-Dec|2023,29-Feb"),
        ("year", "2024,29-Feb|2023,30-Dec"),
        ("season", "2023,29-Feb|2023,30-Dec"),
        ("year", "2023-24,29-Feb|2023-24,30-Dec"),
    ],
)
def test_a_season_crosses_new_year(header, rows, tmp_path):
    assert counted_days(tmp_path, header, rows) == ["2023-12-30", "2024-02-29"]


@pytest.mark.parametrize("rows", ["2024,Apr-24", "2024,5/24|2024,6/24", "2023,29-Feb", ",20-Apr"])
def test_what_is_no_day_gets_no_year(rows, tmp_path):
    assert counted_days(tmp_path, "year", rows) == []


@pytest.mark.parametrize(
    ("header", "weights"),
    [
        ("weight_lb,weight_oz", "1,5|2,|0,12"),
        ("Lbs,Oz", "1,5|2,0|,12"),
        ("weight_lb,weight_oz", "1.3125,21|2,32|0.75,12"),
        ("weight", "1 lb 5 oz|2 lbs|12 oz"),
        ("weight_lb", "1lb5oz|2|12 oz."),
        ("weight_oz", "1 lb 5 oz|32|12 oz"),
    ],
)
def test_pounds_and_ounces(header, weights, tmp_path):
    rows = "|".join(f"2023,{mm},{weight}" for mm, weight in zip((400, 460, 335), weights.split("|"), strict=True))
    found = column(read(tmp_path, {"fish": table(f"year,length_mm,{header}", rows)}), "subsample", "weight_g")
    assert found == pytest.approx([21 * OUNCE, 32 * OUNCE, 12 * OUNCE])


def test_too_many_ounces_over_are_a_bad_value(tmp_path):
    rows = "2023,400,1,5|2023,460,2,0|2023,470,2,35"
    tables = read(tmp_path, {"fish": table("year,length_mm,weight_lb,weight_oz", rows)})
    assert "'2 lb 35 oz'" in one(tables["set_aside"], row=4)["reason"]


@pytest.mark.parametrize("header", ["adults,adults", "adults,Adults", "adults.x,adults.y", "adults,adults.1"])
def test_one_column_twice(header, tmp_path):
    tables = read(tmp_path, {"pe": table(f"year,{header}", "2022,900,900.0|2023,1500,1500")})
    assert column(tables, "population_estimates", "adults") == [900, 1500]
    assert tables["open_questions"].is_empty()


@pytest.mark.parametrize("last", ["41", ""])
def test_twins_that_differ_far_down_are_an_error(last, tmp_path):
    rows = "|".join([*(f"{1900 + n},40,40" for n in range(120)), f"2023,40,{last}"])
    with pytest.raises(DataError, match=r"two columns for harvested.*row 122"):
        read(tmp_path, {"spearing": table("year,speared,Speared", rows)})


@pytest.mark.parametrize(
    ("header", "values", "used"),
    [
        ("kind_x", ["Walleye", *[""] * 9], 10),
        ("spp_x", ["Walleye", *[""] * 9], 10),
        ("kind_x", ["Walleye", *["Baseline"] * 9], 10),
        ("review", ["final", *["rejected"] * 9], 10),
        ("review", ["rejected", *["final"] * 9], 9),
        ("kind_x", ["Walleye", *["Muskellunge"] * 9], 1),
    ],
)
def test_a_guess_never_costs_many_rows(header, values, used, tmp_path):
    rows = "|".join(f"{2000 + n},900,{value}" for n, value in enumerate(values))
    tables = read(tmp_path, {"pe": table(f"year,adults,{header}", rows)})
    assert tables["population_estimates"].height == used
    assert tables["open_questions"]["name"].to_list() == [header]


@pytest.mark.parametrize(
    ("nights", "adults"),
    [
        ("100,NA,100|80,19,61|90,30,NA", (80 * 100 + 90 * 161) / 50),
        ("100,,|80,19,100|90,30,161", (80 * 100 + 90 * 161) / 50),
        ("100,,100|79,19,", 101 * 80 / 20 - 1),
        ("100,0,100|80,,61|90,30,", None),
        ("100,,300|80,19,300|90,30,300", None),
        ("120,,100|80,19,150|90,30,210", None),
    ],
)
def test_only_a_night_before_any_marks_may_leave_recaptures_blank(nights, adults, tmp_path):
    rows = "|".join(f"2024-04-2{day},{night}" for day, night in enumerate(nights.split("|")))
    files = {"lakes": LAKES, "marks": table("date,examined,recaptured,marked", rows)}
    if adults is None:
        assert read(tmp_path, files)["mark_recapture_totals"].is_empty()
    else:
        assert assess(tmp_path, files, until="abundance")["abundance"]["adults"].to_list() == pytest.approx([adults])


def test_a_lake_followed_by_a_site(tmp_path):
    sites = ["Long Lake TOWN HALL (31N 07E 14)", "Long Lake LONG LAKE (31N 07E 15)", "Long Lake - north landing"]
    others = [
        *("Long Lake Flowage", "Long Lake Flowage COUNTY PARK (31N 07E 14)", "Long Lake Creek (31N 07E 14)"),
        *("Long Lake North (31N 07E 14)", "Long Lake 2", "Long Island Park", "Bass Lake COUNTY PARK"),
    ]
    plants = "lake,year,stocked\n" + "".join(f"{name},2020,{n + 1}\n" for n, name in enumerate([*sites, *others]))
    tables = read(tmp_path, {"lakes": LAKES, "plants": plants})
    assert sorted(tables["stockings"].select("wbic", "stocked").rows()) == [(700, 1), (700, 2), (700, 3)]


def test_wisconsins_exports_of_stockings_and_recruitment_sources(tmp_path):
    plants = """
        STOCKING_YEAR,STOCKED_COUNTY_NAME,STOCKED_WB_NAME,LOCAL_WB_NAME,SPECIES_NAME,STOCK_NAME,SUM_FISH_STOCKED_NUMBER
        2019,BIRCH,BASS LAKE,MUD,WALLEYE,UNSPECIFIED,2000
        2019,BIRCH,BASS LAKE,MUD,MUSKELLUNGE,UNSPECIFIED,50
    """
    estimates = table("Survey Year,Population Estimate,Primary Recruitment Source", "2019,900,STOCKED")
    tables = read(tmp_path, {"lakes": LAKES, "plants": plants, "pe": estimates})
    assert tables["stockings"].select("wbic", "year", "stocked").rows() == [(900, 2019, 2000)]
    assert one(tables["population_estimates"])["recruitment_code"] == "ST"
    assert tables["open_questions"].is_empty()


def test_a_1904_workbook_as_modern_excel_saves_it(tmp_path):
    night = datetime.date(2024, 4, 25)
    plain = workbook([["wbic", "date", "speared"], [700, night, 41]], date_1904=True)
    extension = (
        b'<extLst><ext uri="{140A7094-0E35-4892-8432-C4D2E57EDEB5}" '
        b'xmlns:x15="http://schemas.microsoft.com/office/spreadsheetml/2010/11/main">'
        b'<x15:workbookPr chartTrackingRefBase="1"/></ext></extLst></workbook>'
    )
    with zipfile.ZipFile(io.BytesIO(plain)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</workbook>", extension))
    assert one(read(tmp_path, {"spearing.xlsx": buffer.getvalue()})["harvest_totals"])["year"] == 2024


def test_march_spearing_with_no_year_in_its_date_is_in_the_spring_of_its_season(tmp_path):
    nights = "wbic,season,date,speared\n100,2012,22-Mar,10\n100,2012,15-Jan,7"
    found = read(tmp_path, {"lakes": "wbic,name,area_ha\n100,Long Lake,100", "spearing": nights})["harvest_totals"]
    assert sorted(map(str, found["date"])) == ["2012-03-22", "2013-01-15"]
    assert found["year"].to_list() == [2012, 2012]
