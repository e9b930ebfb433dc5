"""Index files in each published shape. The made-up figures are not the real index."""

import json
from collections import defaultdict
from datetime import date

import pytest

from policyadmin.intake.reading import read_index
from tests.intake.samples import only_fault, real_file, source, warnings, workbook

CPI_U, CPI_W = "CUUR0000SA0", "CWUR0000SA0"
MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
PERIODS = [("M01", "100.0"), ("M02", "-"), ("M03", "101.125"), ("M13", "100.5"), ("S01", "100.4")]
YEAR_ROW = [2020, 100, None, 101.12500000000001, *[None] * 9, 100.5]


def flat_file(*series):
    rows = [
        f"{name}   \t2020\t{period}\t  {value}\t" for name in series for period, value in PERIODS
    ]
    return "\r\n".join(["series_id   \tyear\tperiod\t  value\tfootnote_codes", *rows])


def api_reply():
    data = [{"year": "2020", "period": period, "value": value} for period, value in PERIODS]
    results = {"series": [{"seriesID": CPI_U, "data": data}]}
    return json.dumps({"status": "REQUEST_SUCCEEDED", "message": [], "Results": results})


def wide(*titles):
    return workbook({"BLS": [*titles, ["Year", *MONTHS.split(), "Annual"], YEAR_ROW]})


SHAPES = {
    "plain": f"series,month,value\n{CPI_U},2020-01,100\n{CPI_U},2020-02,\n{CPI_U},2020-03,101.125",
    "flat file": flat_file(CPI_U),
    "api": api_reply(),
    "api in utf-16": api_reply().encode("utf-16"),
    "wide": wide(["Series Id:", CPI_U]),
    "fred": "observation_date,CPIAUCNS\n2020-01-01,100.000\n2020-02-01,\n2020-03-01,101.125",
    "old fred": f"DATE,{CPI_U}\n2020-01-01,100.000\n2020-02-01,.\n2020-03-01,101.1250000001",
    "fred resaved": "DATE;CPIAUCNS\nJan 2020;100\nFeb 2020;#N/A\nMar 2020;101,125",
}


@pytest.mark.parametrize("content", SHAPES.values(), ids=SHAPES)
def test_every_shape_gives_the_same_months(content):
    reading = read_index(source(content))
    assert [(row.series, row.month, str(row.value)) for row in reading.all()] == [
        (CPI_U, date(2020, 1, 1), "100"),
        (CPI_U, date(2020, 3, 1), "101.125"),
    ]
    [warning] = reading.report.warnings
    assert warning.message == f"{CPI_U} has no published value for 2020-02."


@pytest.mark.parametrize("month", ["2020-03", "2020/3", "2020M03", "03/2020", "3/1/2020", "202003"])
def test_months(month):
    [row] = read_index(source(f"month,value\n{month},100"), "cwur0000sa0").all()
    assert (row.series, row.month) == (CPI_W, date(2020, 3, 1))


def test_a_blank_at_the_turn_of_a_year_is_reported():
    content = f"Year,{MONTHS.replace(' ', ',')}\n2020{',100' * 11},\n2021,101{',' * 11}"
    expected = f"line 2: {CPI_U} has no published value for 2020-12."
    assert warnings(read_index(source(content), CPI_U)) == expected


def series_taken(content, *choice):
    return {row.series for row in read_index(source(content), *choice).all()}


def test_from_a_download_of_many_series_only_those_asked_for_are_taken():
    content = flat_file(CPI_U, CPI_W, "CUSR0000SA0")
    assert series_taken(content, None, {CPI_W, "OTHER"}) == {CPI_W}
    assert series_taken(content, "CPIAUCNS", {CPI_W}) == {CPI_U, CPI_W}
    assert "left out: CUSR0000SA0, CUUR0000SA0" in warnings(read_index(source(content), CPI_W))


def test_a_users_own_file_is_taken_whole():
    content = "series,month,value\nA,2020-01,1\nB,2020-01,2"
    assert series_taken(content, None, {"A"}) == {"A", "B"}


@pytest.mark.parametrize(
    ("content", "series", "cause"),
    [
        (wide(), None, "does not name its series"),
        (wide(["12-Month Percent Change"]), CPI_U, "changes, not index values"),
        (flat_file(CPI_U, CPI_W), None, "Choose one with --series"),
        (flat_file(CPI_U), CPI_W, f"no series {CPI_W}"),
        ("DATE,CPIAUCNS\n2019-01-01,100\n2020-01-01,102", None, "may be averages"),
        ("month,amount\n2020-01,100", CPI_U, "needs the columns series, month, value"),
        ("month,value\n2020-01-15,100", CPI_U, "a day, not a month"),
        ("month,value\nJan-20,100", CPI_U, "century"),
        ("month;value\n2020-01;99,5\n2020-02;100.125", CPI_U, "may be 100125"),
        ("month,value\n2020-01,0", CPI_U, "zero"),
        ("month,value\n2020-01,100\n2020-01,101", CPI_U, "same series and month"),
        ("year,period,value\n2020,Q01,100", CPI_U, "M01 to M12"),
        ('{"status": "REQUEST_NOT_PROCESSED", "message": ["Too many"]}', None, "Too many"),
        (api_reply()[:-5], None, "not a whole reply"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_refused_index_files(content, series, cause):
    assert cause in only_fault(read_index(source(content), series)).message


def test_the_real_downloads_agree_wherever_they_overlap():
    figures = defaultdict(dict)
    for path in real_file("cpi").iterdir():
        stated = CPI_U if "resaved" in path.name else None
        rows = read_index(source(path), stated, {CPI_U, CPI_W}).all()
        assert len(rows) >= 19, path.name
        for row in rows:
            figures[row.series, row.month][path.name] = str(row.value)
    assert {key: found for key, found in figures.items() if len(set(found.values())) > 1} == {}
    assert sum(len(found) > 1 for found in figures.values()) > 2 * 111 * 12
    assert (CPI_U, date(2025, 10, 1)) not in figures
    assert (CPI_W, date(2025, 10, 1)) not in figures


def test_faulty_rows_do_not_make_a_monthly_download_pass_for_a_quarterly_one():
    content = "DATE,CPIAUCNS\n2024-01-01,308.417\n2024-02-01,x\n2024-04-01,313.548\n"
    assert only_fault(read_index(source(content))).line == 3
