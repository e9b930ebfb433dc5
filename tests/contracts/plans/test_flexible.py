from datetime import date
from decimal import Decimal

import pytest
from pytest import approx

from policyadmin.contracts import facts
from policyadmin.contracts.plans.flexible.outlays import LeastOutlayFellDue, PaymentDeposited
from policyadmin.contracts.terms import Mode
from policyadmin.reference.changes import CorrectRate, DeclareRate
from tests.support.book import day, money
from tests.support.products import FOREVER, Textbook, column, define
from tests.valuation.printed import rows

CSO = Textbook(7, 0.035)
# Polk's rates for issue age 45: the first year's, then those at 46 and 47.
FIRST, SECOND, THIRD = 0.02387, 0.00648, 0.00707
KEPT = 0.91


def g(term_rate, interest=0.05):
    return 1 / (1 / (1 + interest) - term_rate)


def declare(book, rate="0.05", on="2000-01-01", product="FPLI-65"):
    book.change(DeclareRate(product=product, on=day(on), rate=money(rate)))


def write(book, first_outlay, number="P", product="FPLI-65", **terms):
    book.write(number, product, **{"issued": "2001-01-01", "age": 45, "face": 100_000} | terms)
    if first_outlay:
        book.pay(number, "2001-01-01", first_outlay)


def endowment(book, duration, number="P"):
    return column(book, number, "cash_value")[duration]


def assert_lines_add_up(years):
    for year in years[1:]:
        charges = year.load + year.term_charge + year.set_up_charge
        credits = year.payments + year.interest + year.survivorship
        assert year.opening_value + credits - charges == year.cash_value == year.reserve
        assert min(year.load, year.term_charge, year.interest, year.survivorship) >= 0


@pytest.mark.parametrize("example", [1, 3])
def test_the_printed_endowments(book, example):
    printed = [row for row in rows("flexible_endowments") if row["example"] == example]
    declare(book)
    write(book, None)
    for t, row in enumerate(printed):
        if row["outlay"]:
            book.pay("P", f"{2001 + t}-01-01", round(100 * row["outlay"]))
    book.cycle("2021-01-01")
    found = [value / 100 for value in column(book, "P", "cash_value")[1:]]
    assert found == approx([row["endowment"] for row in printed], abs=0.02)
    shown = book.view("P")
    assert_lines_add_up(shown.years)
    assert shown.standing.status == "matured"
    assert shown.standing.payable == shown.years[20].cash_value
    assert "plus payments of $2," in shown.years[1].sentence()


def test_paying_only_the_least_leaves_nothing_and_expires(book):
    rates = {row["age"]: row for row in rows("flexible_rates")}
    write(book, None, age=55, face=12_345)
    for t in range(10):
        rate = rates[55 + t]["renewal_term_rate" if t else "first_year_term_rate"]
        book.pay("P", f"{2001 + t}-01-01", f"{12.345 * rate - 0.005:.2f}")
    book.cycle("2011-01-01")
    assert max(column(book, "P", "cash_value")) <= 0.01
    assert_lines_add_up(book.view("P").years)
    assert book.standing("P").status == "expired"


def test_a_payment_within_the_year_grows_for_the_part_left(book):
    declare(book)
    write(book, 2387)
    book.pay("P", "2001-10-20", 1000)
    book.cycle("2002-01-01")
    assert endowment(book, 1) == round(KEPT * 1000 * g(FIRST) ** (73 / 365), 2)


def test_the_value_within_a_year_has_the_unexpired_term_charge_only_on_renewal(book):
    declare(book)
    write(book, 5387)
    book.cycle("2002-03-15")
    first = float(book.standing("P", "2001-03-15").cash_value)
    assert first == round(KEPT * 3000 * g(FIRST) ** 0.2, 2)
    charge = KEPT * 100_000 * SECOND
    second = (endowment(book, 1) - charge) * g(SECOND) ** 0.2 + 0.8 * charge
    assert float(book.standing("P").cash_value) == round(second, 2)


def test_the_least_outlay_counts_as_paid_on_the_anniversary_and_the_rest_when_paid(book):
    declare(book)
    write(book, 2687)
    book.pay("P", "2002-02-01", 100)
    book.cycle("2002-03-02")
    least = round(100_000 * SECOND - endowment(book, 1) / KEPT, 2)
    now = book.standing("P")
    assert (now.status, float(now.overdue_premium)) == ("in_grace", approx(least - 100))
    book.pay("P", "2002-03-03", f"{least + 400:.2f}")  # The 61st day.
    book.cycle("2003-01-01")
    assert endowment(book, 2) == approx(KEPT * 500 * g(SECOND) ** (304 / 365), abs=0.01)


@pytest.mark.parametrize(
    ("first", "state", "last_day", "status"),
    [(2387, "", 3, "lapsed"), (2687, "", 3, "extended_term"), (2387, "CA", 2, "lapsed")],
)
def test_grace_is_61_days_and_in_california_60(book, first, state, last_day, status):
    write(book, first, state=state)
    book.cycle(date(2002, 3, last_day + 1))
    assert book.standing("P", date(2002, 3, last_day)).status == "in_grace"
    assert book.standing("P").status == status


def test_nothing_is_due_while_the_endowment_covers_the_term_charge(book):
    write(book, 10_000)
    book.cycle("2003-06-01")
    assert column(book, "P", "least_outlay") == [2387, 0, 0]
    assert book.standing("P").status == "in_force"
    assert [billed.sentence() for billed in book.consequences("P", LeastOutlayFellDue)[:2]] == [
        "A minimum premium of $2,387.00 fell due on January 1, 2001.",
        "No payment is needed from January 1, 2002 to January 1, 2003.",
    ]
    assert [paid.sentence() for paid in book.consequences("P", PaymentDeposited)] == [
        "$2,387.00 went to the minimum premium, as of January 1, 2001.",
        "$7,613.00 went to the endowment, as of January 1, 2001.",
    ]


def test_a_year_earns_the_rate_at_its_start_or_the_guarantee(book):
    declare(book, "0.06", "2001-01-02")
    declare(book, "0.01", "2003-01-01")
    write(book, 12_387)
    book.cycle("2003-01-01")
    assert column(book, "P", "interest_rate") == [0.03442, 0.06, 0.03431]
    assert endowment(book, 1) == round(KEPT * 10_000 * g(FIRST, 0.03442), 2)


def test_a_backdated_or_corrected_rate_redoes_the_policy(book):
    write(book, 12_387)
    book.cycle("2002-06-01")
    declare(book, "0.05", "2001-01-01")
    book.cycle("2002-06-01")
    assert endowment(book, 1) == round(KEPT * 10_000 * g(FIRST), 2)
    book.change(CorrectRate(product="FPLI-65", on=day("2001-01"), rate=money(0.07), reason="Typo"))
    book.cycle("2002-06-01")
    assert endowment(book, 1) == round(KEPT * 10_000 * g(FIRST, 0.07), 2)


def test_past_the_face_there_is_no_term_charge(book):
    outlay, closing = 200_000, 191_100
    declare(book)
    write(book, outlay)
    book.cycle("2002-01-01")
    year = book.view("P").years[1]
    assert (year.cash_value, year.death_benefit, year.term_charge) == (closing, closing, 0)
    assert_lines_add_up(book.view("P").years)
    early, late = (book.standing("P", on).death_benefit for on in ("2001-03-15", "2001-10-20"))
    assert float(early) == round((outlay - 2387) * KEPT * g(FIRST) ** 0.2, 2)
    assert float(late) == round(outlay * KEPT * 1.05**0.8, 2)


def test_an_endowment_that_only_survivorship_takes_past_the_face_is_the_face(book):
    declare(book)
    write(book, 104_600)
    book.cycle("2002-01-01")
    assert 104_600 * KEPT * 1.05 < 100_000 < (104_600 - 2387) * KEPT * g(FIRST)
    assert endowment(book, 1) == 100_000
    assert_lines_add_up(book.view("P").years)


def test_milgroms_form(book):
    define("FPLI-2017", ages=(45, 45), basis={"tables": {"M": 7, "F": 8}})
    declare(book, product="MINE")
    write(book, 3000, product="MINE")
    write(book, 200_000, "RICH", "MINE")
    book.cycle("2003-01-01")
    first, second, set_up = CSO.term(45, 46), CSO.term(46, 47), 0.0025
    assert column(book, "P", "least_outlay")[0] == round(100_000 * (first + set_up) / 0.94, 2)
    assert endowment(book, 1) == round((0.94 * 3000 - 100_000 * (first + set_up)) * g(first), 2)
    assert endowment(book, 2) == round((endowment(book, 1) - 100_000 * second) * g(second), 2)
    assert endowment(book, 1, "RICH") == approx((0.94 * 200_000 - 250) * 1.05)
    assert_lines_add_up(book.view("P").years)


def test_scales_left_out_come_from_the_basis(book):
    empty = {"first_year_rates": {}, "renewal_rates": {}, "guaranteed_rates": {}}
    define("FPLI-65", ages=(45, 45), plan=empty)
    write(book, 5000, product="MINE")
    book.cycle("2002-01-01")
    year = book.view("P").years[1]
    assert (year.term_rate, year.guaranteed_rate) == approx((SECOND, 0.03437), abs=0.00001)


@pytest.mark.parametrize(("rate", "on_the_loan"), [(0.12, 0.08), (0.05, 0.05)])
def test_the_loaned_part_earns_no_more_than_the_loan_rate(book, rate, on_the_loan):
    declare(book, rate)
    write(book, 22_387)
    book.load("P", facts.LoanRequested, "2002-01-01", amount=5000)
    book.cycle("2003-01-01")
    free = endowment(book, 1) - KEPT * 100_000 * SECOND - 5000
    assert endowment(book, 2) == round(free * g(SECOND, rate) + 5000 * g(SECOND, on_the_loan), 2)


def test_paid_up_is_an_endowment_at_expiry(book):
    write(book, 12_387)
    book.load("P", facts.NonforfeitureElected, "2002-01-01", option="paid_up")
    book.cycle("2021-01-01")
    bought = endowment(book, 1) / CSO.endowment(46, 65)
    assert float(book.standing("P").payable) == approx(bought, abs=0.01)


def test_a_policy_taken_on_has_paid_its_planned_premiums(book):
    declare(book)
    write(book, None, premium=2387, paid_to=FOREVER)
    write(book, None, "HALVES", premium=6000, paid_to="2001-08-01", premium_mode=Mode.SEMIANNUAL)
    book.cycle("2003-01-01")
    assert endowment(book, 2) == approx(1673, abs=2)
    halves = KEPT * ((3060 - 2387) * g(FIRST) + 3060 * g(FIRST) ** (184 / 365))
    assert endowment(book, 1, "HALVES") == round(halves, 2)


@pytest.mark.parametrize("on", ["2001-06-01", "2005-01-01", "2005-06-01"])
@pytest.mark.parametrize("value", ["8000.00", "150000.00"])
def test_a_converted_policy_starts_from_the_old_systems_endowment(book, on, value):
    write(book, None, conversion=facts.Conversion(on=day(on), endowment=Decimal(value)))
    book.cycle(on)
    assert float(book.standing("P").cash_value) == approx(float(value), abs=0.011)


def test_a_misstated_age_changes_only_the_term_insurance(book):
    write(book, 12_387)
    book.cycle("2002-06-01")
    own = float(book.standing("P").cash_value)
    book.load("P", facts.DeathReported, "2002-06-01")
    book.load("P", facts.ClaimApproved, "2002-07-01", birth_date=date(1954, 12, 1))
    book.cycle("2002-07-01")
    bought = own + (100_000 - own) * SECOND / THIRD
    assert float(book.standing("P").death_benefit) == approx(bought, abs=0.01)


@pytest.mark.parametrize(("paid", "status"), [(2386, "in_force"), ("2385.99", "in_grace")])
def test_the_least_outlay_may_be_a_dollar_short(book, paid, status):
    write(book, paid)
    book.cycle("2001-02-01")
    assert book.standing("P").status == status


def test_rounding_never_shows_as_a_negative_credit(book):
    faces = range(12_341, 12_346)
    for face in faces:
        write(book, None, f"P{face}", face=face, premium=1, paid_to=FOREVER)
    book.cycle("2021-01-01")
    for face in faces:
        assert_lines_add_up(book.view(f"P{face}").years)


def test_a_value_too_large_for_extended_term_buys_paid_up(book):
    declare(book)
    write(book, 104_600)
    book.load("P", facts.NonforfeitureElected, "2002-01-01", option="extended_term")
    book.cycle("2002-01-01")
    now = book.standing("P")
    assert now.status == "paid_up"
    assert now.death_benefit == 100_000
    assert float(now.payable) == approx(100_000 * (1 - CSO.endowment(46, 65)), abs=0.01)


def test_reinstatement_pays_each_least_outlay_that_was_missed(book):
    declare(book)
    write(book, 2387)
    book.cycle("2002-12-31")
    assert book.standing("P").status == "lapsed"
    book.load("P", facts.ReinstatementRequested, "2003-01-01", amount=money("686.88") + 707 + 100)
    book.cycle("2004-01-01")
    deposits = [(paid.amount, paid.counted_on) for paid in book.consequences("P", PaymentDeposited)]
    assert deposits[1:4] == [(648, day("2002-01")), (707, day("2003-01")), (100, day("2003-01"))]
    assert endowment(book, 3) == approx(100 * KEPT * g(THIRD), abs=0.01)


def test_suspense_taken_on_at_an_anniversary_goes_to_its_least_outlay_first(book):
    declare(book)
    old = facts.Conversion(day("2002-01-01"), suspense=money(700), endowment=money(0))
    write(book, None, conversion=old)
    book.cycle("2002-06-01")
    deposits = book.consequences("P", PaymentDeposited)
    assert [(paid.amount, paid.toward_least_outlay) for paid in deposits] == [
        (648, True),
        (52, False),
    ]
    assert book.standing("P").status == "in_force"
