"""Riders and dividends in the reports."""

from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.riders.dividends.events import DividendWithdrawalRequested
from policyadmin.contracts.riders.dividends.scale import OPTION_NAMES
from tests.reports.rows import picked, report

TERMS = {"issued": "2000-05-10", "face": 100_000}
RIDERS = {"term_rider": "50000.00", "accidental_death": "100000.00"}


def participating(book, number, option, paid_to="2030-05-10", **riders):
    riders["dividend_option"] = option
    book.write(number, "PAR-WL", riders=riders, paid_to=paid_to, **TERMS)


def balance(code, **period):
    (row,) = [row for row in report("trial-balance", **period) if row["account_code"] == code]
    return row


@pytest.fixture
def eventful(book):
    """Every option; a term rider's end, a withdrawal, a default, a revival and two endings."""
    for option in OPTION_NAMES:
        participating(book, option, option, "2018-05-10", **RIDERS)
        for year in range(2018, 2022):
            book.pay(option, f"{year}-05-10", 2000)
    participating(book, "revived", "accumulate", "2017-05-10", table_rating="2", **RIDERS)
    participating(book, "stopped", "term", "2019-05-10", **RIDERS)
    book.load("repay_loan", facts.LoanRequested, "2018-06-01", amount=5000)
    book.load("additions", DividendWithdrawalRequested, "2019-07-01", amount=1000)
    book.load(
        "revived", facts.ReinstatementRequested, "2019-09-01", amount=20_000, evidence="Seen."
    )
    book.load("term", facts.DeathReported, "2021-09-01")
    book.load("cash", facts.SurrenderRequested, "2021-09-01")
    book.cycle("2021-12-31")
    assert report("refused") == []


def test_the_exhibit_the_valuation_and_the_books_agree_every_year(eventful):
    for year in range(2017, 2022):
        period = {"start": f"{year}-01-01", "end": f"{year}-12-31"}
        *_, end, unexplained = report("exhibit", **period)
        valued = report("valuation", as_of=period["end"])[-1]
        *_, paid, _, untied = report("dividends", **period)

        assert (unexplained["policies"], unexplained["amount"], untied["amount"]) == (0, 0, 0)
        assert (valued["policies"], valued["amount"]) == (end["policies"], end["amount"])
        assert valued["accumulations"] == -balance("2400", **period)["closing_balance"] > 0
        charged = balance("5500", **period)
        assert paid["amount"] == charged["debits"] - charged["credits"]
    assert {row["use"] for row in report("dividends", start="2017-01-01")[:-3]} == {
        *("Paid in cash", "Applied to premiums", "Left to accumulate", "Repaid loans"),
        *("Bought paid-up additions", "Bought one-year term", "Final dividend"),
        "Given up on reinstatement",
    }


def test_a_term_rider_comes_with_the_issue_and_goes_as_a_decrease(book):
    book.write("P1", "WL-2017", riders=RIDERS, paid_to="2021-05-10", **TERMS)
    book.cycle("2020-04-30")
    assert picked(report("anniversaries")[-1:], "stage", "benefit_before") == [
        ("coming", "150000.00")
    ]
    book.cycle("2020-05-10")
    assert picked(report("anniversaries"), "benefit_after", "change") == [
        ("100000.00", "-50000.00")
    ]
    amounts = {row["line"]: row["amount"] for row in report("exhibit", start="2000-01-01")}
    assert (amounts["Issues"], amounts["Decreases"], amounts["Unexplained"]) == (
        150_000,
        -50_000,
        0,
    )


def test_riders_are_valued_on_rows_of_their_own(book):
    paid = {"paid_to": "2011-05-10", **TERMS}
    book.write("A", "WL-2017", riders=RIDERS | {"flat_extra": "2.50"}, **paid)
    book.write("B", "TERM-20", **paid | {"face": 50_000})
    book.cycle("2010-12-31")

    base, flat_extra, term_rider, accidental, term_policy, *_, total = report("valuation")

    assert (base["opening_reserve"], base["amount"]) == (Decimal("9014.03"), 150_000)
    assert (flat_extra["mean_reserve"], accidental["mean_reserve"]) == (Decimal("187.50"), 50)
    assert term_rider["mean_reserve"] == term_policy["mean_reserve"] > 0
    rows = (base, flat_extra, term_rider, accidental, term_policy)
    assert (total["policies"], total["mean_reserve"]) == (2, sum(r["mean_reserve"] for r in rows))


def test_dividends_from_before_a_take_on_are_not_counted(book):
    participating(book, "P1", "cash", "2009-05-10")
    book.pay("P1", "2009-05-10", "1492.15")
    book.cycle("2009-12-31")
    (row, *_) = report("dividends", start="2000-01-01")
    assert picked([row], "product", "use", "count") == [("PAR-WL", "Paid in cash", "1")]
    assert row["amount"] == book.standing("P1").payable
