"""What policies, transactions, prices and illustrations each require of a row."""

from datetime import date
from decimal import Decimal

import pytest

from policyadmin.intake.reading import (
    CompareRow,
    PolicyRow,
    PriceRow,
    read_compare,
    read_policies,
    read_prices,
    read_transactions,
)
from tests.intake.samples import POLICY, only_fault, real_file, source, table, warnings


def policies(**columns):
    return read_policies(source(table(POLICY | columns)))


def test_a_policy_with_only_the_required_columns():
    born, issued = date(1975, 3, 21), date(2015, 6, 15)
    assert policies().all() == [
        PolicyRow(2, "00123", "COL-WL", "Ann Lee", born, "F", issued, Decimal(125_000))
    ]


@pytest.mark.parametrize(
    ("column", "written", "meant"),
    [
        ("product", "col-wl", "COL-WL"),
        ("sex", "male", "M"),
        ("sex", "f", "F"),
        ("insured_name", " O'Neil,\xa0<b>Ann</b> ", "O'Neil, <b>Ann</b>"),
        ("premium_mode", "Semi-Annual", "semiannual"),
        ("premium_mode", "", "annual"),
        ("premium_to_age", "70.0", 70),
        ("address", "1 Main St\nApt 2", "1 Main St, Apt 2"),
        ("state", "new york", "NY"),
        ("state", "D.C.", "DC"),
        ("zip", "2134", "02134"),
        ("zip", "501", "00501"),
        ("zip", "21341001", "02134-1001"),
        ("zip", "5011001", "00501-1001"),
        ("zip", "90210-1234", "90210-1234"),
        ("status", "Extended Term", "extended_term"),
        ("loan_balance", "0", Decimal(0)),
        ("suspense", "$ -", Decimal(0)),
        ("risk_class", "Preferred Plus", "preferred_plus"),
        ("plan", "Whole Life", "life"),
        ("automatic_premium_loan", "Y", True),
        ("notices_by_email", "no", False),
        ("owner_id", "00a7", "00a7"),
    ],
)
def test_policy_values(column, written, meant):
    [row] = policies(conversion_date="2020-01-01", **{column: written}).all()
    assert getattr(row, column) == meant


@pytest.mark.parametrize(
    ("columns", "faulty", "cause"),
    [
        ({"sex": "U"}, "sex", "M or F"),
        ({"state": "Ontario"}, "state", "US state"),
        ({"zip": "021341"}, "zip", "ZIP"),
        ({"email": "a@example.com, b@example.com"}, "email", "not an email"),
        ({"insured_name": "Zo\ufffd"}, "insured_name", "wrong encoding"),
        ({"premium_to_age": "70.5"}, "premium_to_age", "whole number"),
        ({"birth_date": "2016-01-01"}, "birth_date", "after the issue date"),
        ({"birth_date": "1875-03-21"}, "birth_date", "over 121"),
        ({"paid_to_date": "2015-01-01"}, "paid_to_date", "before the issue date"),
        ({"loan_balance": "100"}, "loan_balance", "conversion_date"),
        ({"status": "lapsed"}, "status", "conversion_date"),
        ({"notices_by_email": "yes"}, "email", "blank"),
        ({"birth_date": "3/21/16", "issue_date": "2016-06-15"}, "birth_date", "century"),
    ],
)
def test_refused_policies(columns, faulty, cause):
    fault = only_fault(policies(**columns))
    assert fault.column == faulty
    assert cause in fault.message


@pytest.mark.parametrize(
    ("written", "years"),
    [
        (("3/21/75", "6/15/15", "6/15/40"), (1975, 2015, 2040)),
        (("9/22/20", "11/22/68", "11/22/23"), (1920, 1968, 2023)),
    ],
)
def test_two_digit_years_are_taken_where_only_one_life_fits(written, years):
    columns = ("birth_date", "issue_date", "paid_to_date")
    [row] = policies(**dict(zip(columns, written, strict=True))).all()
    assert tuple(getattr(row, column).year for column in columns) == years


def test_one_column_can_show_the_order_of_anothers_dates():
    [row] = policies(birth_date="21/3/1975", issue_date="6/7/2015").all()
    assert row.issue_date == date(2015, 7, 6)


def test_one_number_for_two_policies_is_refused():
    content = table(POLICY, POLICY | {"insured_name": "Bob Lee"})
    fault = only_fault(read_policies(source(content)))
    assert (fault.line, fault.column) == (3, "policy_number")


def transactions(**columns):
    row = {"reference": "T1", "policy_number": "P1", "date": "2020-01-01"}
    return read_transactions(source(table(row | columns)))


@pytest.mark.parametrize(
    ("written", "terms", "meant"),
    [
        ("Adjust", {"premium_to_age": "70", "plan": "term"}, "adjust"),
        ("Loan Repayment", {"amount": "5"}, "loan_repayment"),
        ("PAID-UP", {}, "paid_up"),
        ("reinstate", {"amount": "5", "evidence": "Examination"}, "reinstate"),
        ("reinstate", {}, "reinstate"),
        ("reverse", {"reverses": "R1", "reason": "Returned"}, "reverse"),
    ],
)
def test_transactions(written, terms, meant):
    [row] = transactions(type=written, **terms).all()
    assert row.type == meant
    assert all(str(row.values[column]).startswith(text) for column, text in terms.items())


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"type": "adjust"}, "needs amount or face_amount or premium_to_age"),
        ({"type": "loan"}, "needs amount"),
        ({"type": "loan_repayment"}, "needs amount"),
        ({"type": "reverse"}, "needs reverses"),
        ({"type": "reverse", "reverses": "T1"}, "cannot undo itself"),
        ({"type": "surrender", "amount": "500"}, "takes no amount"),
        ({"type": "withdraw"}, "Write adjust, approve_claim"),
    ],
)
def test_refused_transactions(columns, cause):
    assert cause in only_fault(transactions(**columns)).message


YAHOO = """Date,Open,High,Low,Close,Adj Close,Volume
2020-01-02,9,12,8,11.5,10.125000,500
2020-01-03,null,null,null,null,null,null
"""


@pytest.mark.parametrize(
    "content",
    [
        "fund,date,price\nequity,2020-01-02,10.125",
        "fund;date;price\nEQUITY;2020-01-02;10,125",
        YAHOO,
        "Date,Open,High,Low,Close,Volume\n2020-01-02,9,12,8,10.125,500",
        "<TICKER>,<PER>,<DATE>,<TIME>,<CLOSE>,<VOL>\nSPY.US,D,20200102,000000,10.125,500",
    ],
)
def test_prices(content):
    assert read_prices(source(content), "Equity").all() == [
        PriceRow(2, "EQUITY", date(2020, 1, 2), Decimal("10.125"))
    ]


def test_a_day_without_a_quote_is_the_only_warning_of_a_download():
    reading = read_prices(source(YAHOO), "EQUITY")
    assert warnings(reading) == "line 3: There is no price for 2020-01-03."


def test_prices_need_one_clear_fund():
    assert "--fund" in only_fault(read_prices(source(YAHOO))).message
    other = "fund,date,price\nBOND,2020-01-02,10"
    assert only_fault(read_prices(source(other), "EQUITY")).value == "BOND"


def test_a_century_of_real_prices():
    rows = read_prices(source(real_file("equity/sp500_total_return.csv"))).all()
    assert len(rows) == 110 * 12 + 6


def test_illustrations():
    headings = "policy,year,premium,death_benefit,cash_value,dividend\n"
    content = headings + 'Old plan,0,,,812.50,\nOld plan,1,15.3025,"1,000",,0.75\n'
    assert read_compare(source(content)).all() == [
        CompareRow(2, "Old plan", 0, cash_value=Decimal("812.5")),
        CompareRow(3, "Old plan", 1, Decimal("15.3025"), Decimal(1000), None, Decimal("0.75")),
    ]
    assert only_fault(read_compare(source(headings + "New,1,,1000,0,"))).column == "premium"
