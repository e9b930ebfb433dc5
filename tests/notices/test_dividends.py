"""Dividends in letters. The policy is 100,000 of PAR-WL on a man of 35, issued on May 10, 2001."""

from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.dividend_scales import CellKey, Place
from policyadmin.contracts.riders.dividends.events import (
    DividendOptionChosen,
    DividendWithdrawalRequested,
)
from policyadmin.contracts.terms import Mode
from policyadmin.policies import revising
from tests.notices.reading import amount_after, amounts_after, lines_add_up, only
from tests.notices.test_riders import add_product, shown_years, write
from tests.support.book import TESTER, day

PREMIUM = Decimal("1492.15")


def participate(book, option="additions", **terms):
    write(book, "PAR-WL", {"dividend_option": option}, **terms)


def agrees(book, text):
    *_, opening, closing = shown_years(book)
    for label, name in (("Death benefit", "death_benefit"), ("Cash value", "cash_value")):
        assert amounts_after(label, text) == [opening[name], closing[name]]
    assert amount_after("This year’s dividend", text) == closing["dividend"] > 0
    assert lines_add_up("How it was made up", "This year’s dividend", text)
    return closing


@pytest.mark.parametrize(
    ("option", "went", "holding"),
    [
        ("cash", "Paid to you", None),
        ("reduce_premium", "Put toward your premiums", None),
        ("accumulate", "Left to earn interest", ("earning 3.5% a year", "accumulations")),
        ("additions", "of additions", ("Paid-up additions", "additions")),
        ("term", "of one-year term", ("One-year term insurance", "one_year_term")),
        ("repay_loan", "Repaid your loan", ("Paid-up additions", "additions")),
    ],
)
def test_a_statement_follows_the_dividend(book, send, option, went, holding):
    participate(book, option, paid_to="2012-05-10")
    book.load("P1", facts.LoanRequested, "2010-11-10", amount=5000)
    book.cycle("2011-05-10")

    text = only("statement", send()).text

    closing = agrees(book, text)
    assert amount_after("and their interest", text) == -closing["loan_balance"]
    assert 0 < amount_after(went, text) <= closing["dividend"]
    assert "Adjustment for your loan" in text
    assert "Future dividends are not guaranteed" in text
    if holding:
        assert amounts_after(holding[0], text)[0] == closing[holding[1]]


@pytest.mark.parametrize("option", ["cash", "additions"])
def test_a_dividend_that_waited_for_a_premium_corrects_the_statement(book, send, option):
    participate(book, option, premium_mode=Mode.MONTHLY, paid_to="2011-04-10")
    book.cycle("2011-05-10")
    assert "dividend waits until the year’s premiums are paid" in only("statement", send()).text

    book.pay("P1", "2011-05-11", book.standing("P1").overdue_premium)
    book.cycle("2011-05-11")

    text = only("statement", send()).text
    assert f"the dividend from $0.00 to ${agrees(book, text)['dividend']}" in text
    assert "We credited it on May 11, 2011" in text


def test_the_premium_notice_asks_for_what_the_dividend_leaves(book, send):
    participate(book, "reduce_premium", paid_to="2002-05-10")
    book.pay("P1", "2002-05-10", PREMIUM)
    book.cycle("2003-04-25")
    text = only("premium_due", send()).text

    asked = amount_after("Amount to pay", text)
    book.pay("P1", "2003-05-10", asked)
    book.cycle("2003-05-10")

    dividend = shown_years(book)[2]["dividend"]
    assert (amount_after("Less your dividend credit", text), asked) == (
        -dividend,
        PREMIUM - dividend,
    )
    assert (book.standing("P1").overdue_premium, book.standing("P1").suspense) == (0, 0)
    assert [notice.kind for notice in send()] == ["statement"]


def test_a_schedule_sets_the_current_scale_beside_the_guarantees(book, send):
    participate(book)
    write(book, "PAR-WL", {"dividend_option": "cash"}, "CASH", paid_to="2030-05-10")
    write(book, "PAR-WL", {}, "KEPT", paid_to="2030-05-10")
    book.cycle("2001-05-10")
    text = only("schedule", send()).text
    book.cycle("2011-05-10")

    cash, kept = shown_years(book, "CASH"), shown_years(book, "KEPT")
    guaranteed = [PREMIUM, 100_000, cash[10]["cash_value"]]
    current = [cash[10]["dividend"], kept[9]["death_benefit"], kept[10]["cash_value"]]
    assert amounts_after(" 10 45", text) == guaranteed + current
    # The NAIC's method: ten years' dividends at 5%, over the factor 13.207, come off the premium.
    accumulated = sum(float(cash[t]["dividend"]) * 1.05 ** (10 - t) for t in range(1, 11))
    index = (float(PREMIUM) - accumulated / 13.207) / 100
    assert amounts_after("Net payment index", text)[0] == Decimal(f"{index:.2f}")
    assert "Guaranteed 10 years 20 years Net payment index $14.92" in text


def test_a_new_option_and_a_withdrawal_are_confirmed(book, send):
    participate(book, paid_to="2012-05-10")
    book.load("P1", DividendOptionChosen, "2011-06-01", option="accumulate")
    book.cycle("2011-06-01")
    assert "Future dividends will be left to accumulate at interest" in only("change", send()).text
    before = book.standing("P1").death_benefit

    book.load("P1", DividendWithdrawalRequested, "2011-07-01", amount=500)
    book.cycle("2011-07-01")

    (letter,) = send()
    assert "$500.00 is payable to you" in letter.text
    assert amount_after("lower by", letter.text) == before - book.standing("P1").death_benefit


def test_paid_up_insurance_goes_on_earning(book, send):
    participate(book, paid_to="2011-05-10", nonforfeiture_option="paid_up")
    book.cycle("2011-07-01")
    assert "Paid-up insurance can still earn dividends" in only("lapse", send()).text
    book.cycle("2013-05-10")

    text = only("statement", send()).text

    agrees(book, text)
    assert "your fund" not in text


@pytest.mark.parametrize("converted", ["2011-05-10", "2011-08-01"])
def test_a_converted_policys_statement_has_the_balances_given(book, send, converted):
    balances = {"additions": "7000.00", "accumulations": "300.00"}
    conversion = facts.Conversion(day(converted), balances=balances)
    participate(book, paid_to="2012-05-10", conversion=conversion)
    book.cycle(converted)

    (statement,) = send()

    assert amount_after("Death benefit", statement.text) == 107_300
    base, added = (amounts_after(row, statement.text)[1] for row in ("Base plan", "Dividends"))
    assert amount_after("Cash value", statement.text) == base + added
    assert added > 300
    assert amounts_after("Paid-up additions", statement.text)[0] == 7000


def test_a_maturity_notice_tells_of_the_last_dividend(book, send):
    add_product('cover = "endowment"\nyears = 10', like="PAR-WL")
    write(book, "OWN", {}, paid_to="2011-05-10")
    book.cycle("2011-05-10")

    text = only("ending", send()).text

    paid = amount_after("Payable to you", text) + amount_after("The dividend of", text)
    assert paid == book.standing("P1").payable


def adopt(effective, figures):
    with revising.revising(TESTER, confirmed=True) as editor:
        editor.enter_scale("PAR-WL", day(effective), figures)


def test_a_late_scale_corrects_the_statement(book, send):
    participate(book, "cash", paid_to="2012-05-10")
    book.cycle("2011-06-01")
    first = amount_after("This year’s dividend", only("statement", send()).text)

    adopt("2011-01-01", {Place("interest"): Decimal("0.055")})
    book.cycle("2011-06-01")

    (corrected,) = send()
    dividend = agrees(book, corrected.text)["dividend"]
    assert f"the dividend from ${first} to ${dividend}" in corrected.text
    assert "credits 5.5% against the 3.5% assumed" in corrected.text
    assert "This scale took effect on January 1, 2011" in corrected.text


def test_a_surrender_shows_a_terminal_dividend_on_its_own_line(book, send):
    participate(book, "accumulate", paid_to="2012-05-10")
    book.cycle("2011-06-01")
    row = CellKey("M", 35, 10)
    adopt("2011-06-01", {Place("per_1000", row): Decimal(3), Place("terminal", row): Decimal(4)})
    book.load("P1", facts.SurrenderRequested, "2011-08-01")
    book.cycle("2011-08-01")

    text = only("ending", send()).text

    assert amount_after("Terminal dividend", text) == 400
    assert amount_after("Payable to you", text) == book.standing("P1").payable
    assert lines_add_up("How we worked it out", "Payable to you", text)
    assert "of dividend accumulations" in text


def test_a_schedule_goes_as_far_as_a_table_of_dividends_does(book, send):
    rows = [CellKey("M", 35, year) for year in range(2, 13)]
    adopt("2001-01-01", {Place("per_1000", row): Decimal(3) for row in rows})
    participate(book, "cash")
    book.cycle("2001-05-10")

    text = only("schedule", send()).text

    assert amounts_after(" 12 47", text)[3] == 300
    assert len(amounts_after(" 13 48", text)) == 3
    assert "With dividends 10 years Net payment" in text
