"""Each way of writing a date, an amount or a rate."""

from datetime import date
from decimal import Decimal

import pytest

from policyadmin.intake.reading import read_payments, read_rates
from tests.intake.samples import only_fault, payments, refusal, source, table, warnings


def read_column(delimiter=",", options=None, **column):
    [heading] = column
    reading = read_payments(source(payments(delimiter=delimiter, **column), **options or {}))
    return [str(getattr(row, heading)) for row in reading.all()]


def fault_in(delimiter=",", **column):
    return only_fault(read_payments(source(payments(delimiter=delimiter, **column))))


@pytest.mark.parametrize(
    "written",
    [
        *("2015-06-15", "2015/6/15", "20150615", "6/15/2015", "06-15-2015", "15.06.2015"),
        *("15-Jun-2015", "15JUN2015", "June 15, 2015", "Monday, June 15th, 2015", "Jun. 15 2015"),
        *("6/15/15", "15-Jun-15", "42170", "2015-06-15 00:00:00", "6/15/2015 4:30 PM"),
        "2015-06-15T00:00:00-05:00",
    ],
)
def test_dates(written):
    assert read_column(date=[written]) == ["2015-06-15"]


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("2015-02-29", "no such date"),
        ("13/13/2015", "no such date"),
        ("0215-06-15", "not between 1850 and 2199"),
        ("6/15/33", "century"),
        ("15 Jnu 2015", "not a date"),
        ("June 2015", "not a date"),
        ("61515", "not a date"),
        ("2015-06-15T02:00:00Z", "not a date"),
        ("01.02.2015", "first or second"),
    ],
)
def test_refused_dates(written, cause):
    fault = fault_in(date=[written])
    assert (fault.line, fault.column, fault.value) == (2, "date", written)
    assert cause in fault.message


def test_the_month_comes_first_by_default_and_a_warning_says_so():
    reading = read_payments(source(payments(date=["6/7/2015"])))
    assert reading.all()[0].date == date(2015, 6, 7)
    assert "month first, such as 6/7/2015 on line 2" in warnings(reading)


def test_a_later_date_makes_the_whole_file_day_first():
    assert read_column(date=["6/7/2015", "21/3/2015"]) == ["2015-07-06", "2015-03-21"]


def test_a_date_with_points_is_not_swept_along_by_american_ones():
    assert fault_in(date=["6/15/2015", "01.02.2015"]).value == "01.02.2015"


def test_dates_in_both_orders_are_refused():
    fault = fault_in(date=["21/3/2015", "6/7/2015", "6/15/2015"])
    assert fault.line == 2
    assert "6/15/2015 on line 4" in fault.message


@pytest.mark.parametrize(
    ("delimiter", "dates"), [(";", ["06/07/2015"]), (",", ["01/07/2002", "01/01/2012"])]
)
def test_a_file_that_hints_at_day_first_needs_its_order_stated(delimiter, dates):
    assert "first or second" in fault_in(delimiter, date=dates).message
    assert read_column(delimiter, {"day_first": True}, date=dates)[0][5:7] == "07"


@pytest.mark.parametrize(
    ("delimiter", "written", "meant"),
    [
        (",", ["$125,000.50", "USD 125000.5", "+125 000.50"], ["125000.50"] * 3),
        (",", ["125,000", "1.25E+5", "１２５０００", "125000.000"], ["125000.00"] * 4),
        (",", ["1100.0999999999999", ".5", "0.01"], ["1100.10", "0.50", "0.01"]),
        (";", ["125000,50", "125.000,50", "125\xa0000,5"], ["125000.50"] * 3),
        (";", ["125.000", "12,50"], ["125000.00", "12.50"]),
        (";", ["125,000", "12.50"], ["125000.00", "12.50"]),
        ("\t", ["1.250", "1.250.000"], ["1250.00", "1250000.00"]),
    ],
)
def test_amounts(delimiter, written, meant):
    assert read_column(delimiter, amount=written) == meant


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("(12.00)", "negative (-12.00)"),
        ("$(12.00)", "negative"),
        ("-$12", "negative"),
        ("12.00-", "negative"),
        ("0.00", "zero"),
        ("1200.005", "fraction of a cent"),
        ("100.005", "fraction of a cent"),
        ("250.000", "may be 250000"),
        ("1e10", "above the limit"),
        ("#REF!", "spreadsheet's error"),
        *[
            (text, "not a number")
            for text in ("NaN", "inf", "€12", "1,23,456", "1_000", "10²", ".")
        ],
    ],
)
def test_refused_amounts(written, cause):
    assert cause in fault_in(amount=[written]).message


def test_a_decimal_comma_among_decimal_points_is_refused():
    fault = fault_in(amount=["12,50", "600.00"])
    assert (fault.line, fault.value) == (2, "12,50")


def test_a_slipped_comma_cannot_turn_other_thousands_into_units():
    assert fault_in(amount=["125,000", "12,50"]).value == "125,000"


def test_a_semicolon_file_that_never_shows_its_decimal_mark_needs_it_stated():
    assert "may be 1250" in fault_in(";", amount=["1.250"]).message
    assert read_column(";", {"decimal_comma": True}, amount=["1.250"]) == ["1250.00"]


def rates(written):
    row = {"product": "fpli-65", "effective_date": "2020-01-01", "rate": written}
    return read_rates(source(table(row)))


@pytest.mark.parametrize(
    ("written", "meant"),
    [("0.05", "0.05"), ("5%", "0.05"), ("4,125 %", "0.04125"), ("0,050", "0.05"), ("0", "0")],
)
def test_rates(written, meant):
    [row] = rates(written).all()
    assert (row.product, row.rate) == ("FPLI-65", Decimal(meant))


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("5", "Write 5% or 0.05"),
        ("0.5", "0.5% or 0.005"),
        ("50%", "above 25%"),
        ("-1%", "negative"),
    ],
)
def test_refused_rates(written, cause):
    assert cause in only_fault(rates(written)).message


def test_policy_numbers_stay_as_written():
    written = ["00123", "ab-12/C", "12E5", "123456789012345678"]
    assert read_column(policy_number=written) == written


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("1.23E+11", "digits are lost"),
        ("1,23E+11", "digits are lost"),
        ("123.0", "into a number"),
        ("P" * 41, "Shorten it to 40"),
        ("P1\x00", "U+0000"),
        ("P\n1", "line break"),
        ("\u200b", "invisible"),
    ],
)
def test_refused_policy_numbers(written, cause):
    assert cause in fault_in(policy_number=[written]).message


def test_a_message_never_carries_a_control_character():
    refused = refusal(read_payments(source(payments(reference=["\x1b[31mred"]))))
    assert "'\\x1b[31mred'" in str(refused)
