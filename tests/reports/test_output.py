import csv
import io
import json
from datetime import date, datetime
from decimal import Decimal
from itertools import count, islice

import openpyxl
import pytest
from django.core.management import call_command

from policyadmin.refusal import Refusal
from policyadmin.reports import registry, workbook
from policyadmin.reports.report import Column, Report, Total
from policyadmin.reports.writers import FORMATS

pytestmark = pytest.mark.django_db

COLUMNS = (Column("name"), Column("on", "date"), Column("amount", "money"))
TEXTS = ["=1+1", "+1", "-1", "@A1", 'Zoë "Z", <b>', "0012"]
ROWS = [(text, date(2020, 2, 29), Decimal("-1234.50")) for text in TEXTS]


def result(rows):
    return Report("sample", "Sample", "", (), COLUMNS, lambda request: iter(rows)).run()


def written(format, rows):
    return b"".join(FORMATS[format].write(result(rows)))


def sheets(rows):
    return openpyxl.load_workbook(io.BytesIO(written("xlsx", rows))).worksheets


def test_csv_keeps_text_from_being_a_formula_and_leaves_numbers_alone():
    heading, *rows = csv.reader(io.StringIO(written("csv", ROWS).decode()))

    assert heading == ["name", "on", "amount"]
    assert [row[0] for row in rows] == ["'=1+1", "'+1", "'-1", "'@A1", *TEXTS[4:]]
    assert {tuple(row[1:]) for row in rows} == {("2020-02-29", "-1234.50")}


def test_xlsx_cells_have_their_own_types():
    (sheet,) = sheets([*ROWS, ("<r>&</r>", date(1850, 1, 1), None)])

    *rows, odd = sheet.iter_rows(min_row=2)
    assert [(row[0].value, row[0].data_type) for row in rows] == [(text, "s") for text in TEXTS]
    assert [cell.value for cell in rows[0][1:]] == [datetime.fromisoformat("2020-02-29"), -1234.5]
    assert [cell.value for cell in odd] == ["<r>&</r> ", "1850-01-01", None]


def test_a_report_too_long_for_a_sheet_goes_on_in_another(monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 4)

    names = [[row[0] for row in sheet.values] for sheet in sheets(ROWS)]

    assert names == [["Name", *TEXTS[:4]], ["Name", *TEXTS[4:]]]


def test_a_table_lines_its_figures_up_and_rules_off_its_totals():
    text = written("table", [ROWS[0], ("x", None, Decimal("5.00")), Total(("Total", None, 7))])

    assert text.decode().splitlines()[2:] == [
        "Name   On             Amount",
        "-----  ----------  ---------",
        "=1+1   2020-02-29  -1,234.50",
        "x                       5.00",
        "-----  ----------  ---------",
        "Total                      7",
    ]


def test_json_has_money_as_text():
    assert json.loads(written("json", ROWS * 200))[-1] == {
        "name": "0012",
        "on": "2020-02-29",
        "amount": "-1234.50",
    }


@pytest.mark.parametrize("format", ["table", "csv", "json"])
def test_output_starts_before_the_rows_end(format):
    read = count()
    rows = (ROWS[0] for _ in zip(range(100_000), read, strict=False))

    assert all(islice(FORMATS[format].write(result(rows)), 3))
    assert next(read) < 2000


@pytest.mark.parametrize("name", registry.REPORTS)
def test_every_report_runs_on_a_new_home_in_every_format(name, tmp_path):
    for format in FORMATS.values():
        call_command("report", name, "--out", tmp_path / f"report{format.suffix}")

    assert (tmp_path / "report.txt").read_text().startswith(registry.find(name).title)
    assert isinstance(json.loads((tmp_path / "report.json").read_text()), list)
    assert len(list(tmp_path.iterdir())) == len(FORMATS)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["reserves"], "The reports are valuation, exhibit, journal, trial-balance"),
        (["holds", "--as-of", "2020-01-01"], "does not take `as-of`"),
        (["valuation", "--from", "2020-01-01"], "does not take `from`. It takes `as-of`"),
        (["journal", "--from", "2020-02-01", "--to", "2020-01-31"], "cannot start on 2020-02-01"),
        (["journal", "--as-of", "2020-02-01", "--to", "2020-01-31"], "not both"),
        (["holds", "--out", "{folder}/missing/holds.csv"], "cannot be written"),
        (["holds", "--out", "{folder}"], "cannot be written"),
    ],
)
def test_bad_requests_are_refused(arguments, cause, tmp_path):
    with pytest.raises(Refusal, match=cause):
        call_command("report", *(word.format(folder=tmp_path) for word in arguments))


def test_a_report_that_fails_half_way_leaves_the_earlier_file(tmp_path, monkeypatch):
    def rows(request):
        yield from ROWS * 200
        raise Refusal("The database went away.")

    monkeypatch.setitem(registry.REPORTS, "sample", Report("sample", "", "", (), COLUMNS, rows))
    (earlier := tmp_path / "sample.csv").write_text("earlier")

    with pytest.raises(Refusal, match="went away"):
        call_command("report", "sample", "--out", earlier)

    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(earlier, "earlier")]


def test_the_command_writes_only_the_report_to_standard_output(capsys):
    call_command("report", "exhibit", "--format", "csv")

    assert capsys.readouterr().out.splitlines()[:2] == [
        "line,policies,amount",
        "In force at the start,0,0.00",
    ]
