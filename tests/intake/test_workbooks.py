"""Workbooks written by two other libraries, and some that no program should have written."""

import io
import re
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest

from policyadmin.intake.reading import PaymentRow, read_payments, read_rates
from tests.intake.samples import PAYMENT_HEADINGS, only_fault, repacked, source, workbook

SHEET = "xl/worksheets/sheet1.xml"
CELLS = ["R1", "007", date(2015, 6, 15), 1100.1]
ROWS = [PAYMENT_HEADINGS, CELLS]
PAYMENT = PaymentRow(2, "R1", "007", date(2015, 6, 15), Decimal("1100.10"))


def with_cell(column, cell):
    cells = [cell if name == column else old for name, old in zip(*ROWS, strict=True)]
    return read_payments(source(workbook({"June": [PAYMENT_HEADINGS, cells]})))


def with_sheet(change):
    return read_payments(source(repacked(workbook({"June": ROWS}), SHEET, change)))


def by_openpyxl(rows, **options):
    book, content = openpyxl.Workbook(**options), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


SAVED = {
    "shared texts": lambda: workbook({"June": ROWS}),
    "inline texts": lambda: workbook({"June": ROWS}, constant_memory=True),
    "1904 dates": lambda: workbook({"June": ROWS}, date_1904=True),
    "notes first": lambda: workbook({"Notes": [["Date", "today"]], "June": ROWS}),
    "hidden copy": lambda: workbook({"June": ROWS, "Old": ROWS}, hidden=["Old"]),
    "another writer": lambda: by_openpyxl(ROWS),
    "iso dates": lambda: by_openpyxl(ROWS, iso_dates=True),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_a_workbook_reads_the_same_however_it_is_saved(save):
    assert read_payments(source(save())).all() == [PAYMENT]


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(\w)", rb"<\1x:\2", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b"A1:D2", b"A1:XFD1048576"),
        lambda xml: xml.replace(b"<v>1100.1<", b"<f>1000+100.1</f><v>1100.0999999999999<"),
        lambda xml: re.sub(
            rb'<c r="A2".*?</c>',
            b'<c t="inlineStr"><is><r><t>R</t></r><r><t>1</t></r><rPh><t>x</t></rPh></is></c>',
            xml,
        ),
    ],
    ids=["no addresses", "prefixes", "false dimensions", "formula", "rich text"],
)
def test_the_xml_may_be_written_in_other_ways(change):
    assert with_sheet(change).all() == [PAYMENT]


def test_lines_are_the_sheets_own_row_numbers():
    rows = [["Lockbox"], [], [None, *PAYMENT_HEADINGS], [], [None, *CELLS]]
    assert read_payments(source(workbook({"June": rows}))).all()[0].line == 5


@pytest.mark.parametrize(
    ("column", "cell", "meant"),
    [
        ("policy_number", 123456789012, "123456789012"),
        ("policy_number", (123, "000000"), "000123"),
        ("policy_number", (1234, '"P"000\\-000'), "P001-234"),
        ("date", (datetime.fromisoformat("2015-06-15T23:59"), 22), date(2015, 6, 15)),
        ("date", (date(1900, 2, 28), "[$-409]d-mmm-yy"), date(1900, 2, 28)),
        ("date", "6/15/2015", date(2015, 6, 15)),
        ("amount", (1250.5, '#,##0.00 "USD";[Red](0.00)'), Decimal("1250.50")),
        ("amount", 0.1 + 0.2, Decimal("0.30")),
    ],
)
def test_cells(column, cell, meant):
    assert getattr(with_cell(column, cell).all()[0], column) == meant


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("policy_number", 1234567890123456789, "digits are lost"),
        ("policy_number", (1.23e11, "0.00E+00"), "digits are lost"),
        ("policy_number", date(2015, 3, 1), "into a date"),
        ("policy_number", "P\x001", "control character"),
        ("amount", 1.255, "fraction of a cent"),
        ("amount", True, "not a number"),
        ("amount", date(2015, 3, 1), "not a number"),
    ],
)
def test_refused_cells(column, cell, cause):
    assert cause in only_fault(with_cell(column, cell)).message


def test_a_percentage_cell_is_its_fraction():
    rows = [["product", "effective_date", "rate"], ["A", date(2020, 1, 1), (0.0425, "0.00%")]]
    assert read_rates(source(workbook({"Rates": rows}))).all()[0].rate == Decimal("0.0425")


@pytest.mark.parametrize(("cell", "cause"), [("=A2", "has no result"), ("#N/A", "error")])
def test_a_cell_without_a_value_is_not_taken_for_blank_or_for_text(cell, cause):
    content = by_openpyxl([PAYMENT_HEADINGS, ["R1", cell, *CELLS[2:]]])
    assert cause in only_fault(read_payments(source(content))).message


def test_of_two_sheets_with_a_table_one_must_be_chosen():
    content = workbook({"May": [PAYMENT_HEADINGS], "June": ROWS})
    assert "'May', 'June'" in only_fault(read_payments(source(content))).message
    assert read_payments(source(content, sheet="june")).all() == [PAYMENT]
    assert "no sheet 'July'" in only_fault(read_payments(source(content, sheet="July"))).message


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: xml + b" " * 20_000_000, "out of all proportion"),
        (lambda xml: xml.replace(b'r="D2"', b'r="XFD2"'), "beyond its first 256 columns"),
        (lambda xml: xml.replace(b'<row r="2"', b'<row r="4000000000"'), "past row 1,048,576"),
        (lambda xml: xml.replace(b"<worksheet", b"<!DOCTYPE w []><worksheet"), "damaged"),
        (lambda xml: xml[:-30], "damaged"),
    ],
    ids=["zip bomb", "far column", "far row", "document type", "cut short"],
)
def test_absurd_workbooks_are_refused(change, cause):
    assert cause in only_fault(with_sheet(change)).message


def dated(*dates, **options):
    rows = [[f"R{n}", "P1", each, 10] for n, each in enumerate(dates)]
    return read_payments(source(workbook({"Sheet": [PAYMENT_HEADINGS, *rows]}), **options))


@pytest.mark.parametrize("day_first", [None, True])
def test_a_day_first_file_that_a_spreadsheet_half_converted_is_refused(day_first):
    """Its 6/7/2015 became June 7, and its 21/7/2015 stayed text."""
    fault = only_fault(dated(date(2015, 6, 7), "21/7/2015", day_first=day_first))
    assert (fault.line, "swapped" in fault.message) == (3, True)


@pytest.mark.parametrize("proof", [date(2015, 6, 30), "8/7/2015"])
def test_stored_and_written_dates_may_mix_where_nothing_was_swapped(proof):
    first, second, _ = dated(date(2015, 6, 7), "21/7/2015", proof).all()
    assert (first.date, second.date) == (date(2015, 6, 7), date(2015, 7, 21))
