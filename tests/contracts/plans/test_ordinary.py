"""Ordinary plans against commutation functions, and a nonforfeiture rate of their own."""

from decimal import Decimal

import pytest
from pytest import approx

from policyadmin.contracts import facts
from policyadmin.contracts.figures.ratebook import ratebook_page
from policyadmin.contracts.figures.reserves import reserves
from policyadmin.contracts.servicing.endings import TermSurrendered
from policyadmin.reference import feeds
from policyadmin.refusal import Refusal
from tests.support.products import FOREVER, Textbook, column, define

CSO, AT_5 = Textbook(3287, 0.035), Textbook(3287, 0.05)
FACE, END = 100_000, 121


def benefits(book, cover, age, ends):
    if age == ends:
        return float(cover != "term")
    return book.endowment(age, ends) if cover == "endowment" else book.term(age, ends)


def annuity(book, age, to_age):
    return book.annuity(age, to_age) if age < to_age else 0.0


def minimum_values(book, cover, age, ends, paid_up_at):
    single, due = benefits(book, cover, age, ends), annuity(book, age, paid_up_at)
    adjusted = (single + 0.01 + 1.25 * min(single / due, 0.04)) / due
    return [
        FACE * max(0, benefits(book, cover, y, ends) - adjusted * annuity(book, y, paid_up_at))
        for y in range(age, ends + 1)
    ]


def crvm_reserves(cover, age, ends, paid_up_at):
    full = benefits(CSO, cover, age + 1, ends) / annuity(CSO, age + 1, paid_up_at)
    limit = CSO.term(age + 1) / CSO.annuity(age + 1, age + 20)
    allowance = max(0, min(full, limit) - CSO.term(age, age + 1))
    renewal = (benefits(CSO, cover, age, ends) + allowance) / annuity(CSO, age, paid_up_at)
    return [0] + [
        FACE * max(0, benefits(CSO, cover, y, ends) - renewal * annuity(CSO, y, paid_up_at))
        for y in range(age + 1, ends + 1)
    ]


@pytest.mark.parametrize(
    ("plan", "age", "ends", "paid_up_at", "status"),
    [
        ({"cover": "life"}, 80, END, END, "matured"),
        ({"cover": "life", "premium_years": 20}, 0, END, 20, "matured"),
        ({"cover": "life", "premium_to_age": 65}, 63, END, 65, "matured"),
        ({"cover": "endowment", "years": 20}, 35, 55, 55, "matured"),
        ({"cover": "endowment", "to_age": 65, "premium_years": 10}, 40, 65, 50, "matured"),
        ({"cover": "term", "to_age": 70}, 25, 70, 70, "expired"),
    ],
)
def test_a_plan_has_its_textbook_values_to_its_last_day(book, plan, age, ends, paid_up_at, status):
    define("WL-2017", ages=(age, age), plan=plan)
    book.write("P", "MINE", issued="1903-01-01", age=age, face=FACE, paid_to="2025-01-01")
    book.cycle("2025-01-01")
    terms = (plan["cover"], age, ends, paid_up_at)
    net = benefits(CSO, *terms[:3]) / annuity(CSO, age, paid_up_at)
    premiums = [(FACE * net + 60) / 0.8] * (paid_up_at - age) + [0] * (ends - paid_up_at + 1)
    assert column(book, "P", "annual_premium") == approx(premiums, abs=0.006)
    assert column(book, "P", "cash_value") == approx(minimum_values(CSO, *terms), abs=0.006)
    assert column(book, "P", "reserve") == approx(crvm_reserves(*terms), abs=0.006)
    now = book.standing("P")
    assert (now.status, now.payable) == (status, FACE * (status == "matured"))


@pytest.mark.parametrize("age", [18, 50])
def test_term_renews_yearly_and_expires_at_95(book, age):
    book.write("P", "TERM-20", issued="1940-01-01", age=age, face=FACE, paid_to=FOREVER)
    book.cycle("2025-01-01")
    level = CSO.term(age, age + 20) / CSO.annuity(age, age + 20)
    rates = [level] * 20 + [min(1, 2 * CSO.q[y]) / 1.035 for y in range(age + 20, 95)]
    premiums = [(FACE * rate + 60) / 0.8 for rate in rates]
    assert column(book, "P", "annual_premium") == approx([*premiums, 0], abs=0.006)
    held = crvm_reserves("term", age, age + 20, age + 20) + [0] * (75 - age)
    assert column(book, "P", "reserve") == approx(held, abs=0.006)
    assert set(column(book, "P", "cash_value")) == {0}
    assert book.standing("P").status == "expired"


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        ({"cover": "term", "to_age": 35}, "would already have ended"),
        ({"cover": "endowment", "years": 90}, "past the table's end"),
        ({"cover": "term", "years": 10, "premium_years": 11}, "outlast its cover"),
        ({"premium_to_age": 35}, "no premium would be due"),
    ],
)
def test_a_plan_that_cannot_start_at_an_age_is_refused(book, plan, fault):
    with pytest.raises(Refusal, match=fault):
        define("WL-2017", plan=plan)


@pytest.mark.parametrize("option", ["paid_up", "extended_term"])
def test_what_a_renewable_plans_value_buys_ends_with_its_level_years(book, option):
    define("TERM-20", ages=(50, 50), plan={"cash_values": True})
    terms = {"issued": "1990-01-01", "age": 50, "face": FACE, "nonforfeiture_option": option}
    book.write("P", "MINE", paid_to="2005-01-01", **terms)
    book.write("LATE", "MINE", paid_to="2012-01-01", **terms)
    book.cycle("2010-01-01")
    assert book.standing("P", "2005-06-01").status == option
    assert book.standing("P").status == "expired"
    with pytest.raises(Refusal, match="no cash value"):
        book.post("LATE", facts.NonforfeitureElected, "2011-06-01", option=option)


def test_a_plan_with_no_cash_values_offers_none_but_refunds_unearned_premium(book):
    book.write("P", "TERM-20", issued="2001-01-01", face=FACE, paid_to="2011-01-01")
    book.cycle("2010-07-01")
    now, unearned = book.standing("P"), Decimal("180.58")  # 358.21 × 184 ÷ 365
    assert (now.cash_value, now.loan_available, now.net_surrender_value) == (0, 0, unearned)
    options = {"automatic_premium_loan": True, "nonforfeiture_option": "paid_up"}
    for kind, fields in (
        (facts.LoanRequested, {"amount": 10}),
        (facts.NonforfeitureElected, {"option": "paid_up"}),
        (facts.NonforfeitureElected, {"option": "extended_term"}),
        (facts.OptionsChosen, options),
    ):
        with pytest.raises(Refusal, match="no cash value"):
            book.post("P", kind, "2010-07-01", **fields)
    book.post("P", facts.SurrenderRequested, "2010-07-01")
    assert [end.payable for end in book.consequences("P", TermSurrendered)] == [unearned]
    years = ratebook_page(book.view("P").contract).years
    assert {(y["cash_value"], y["paid_up_amount"], y["extended_term_years"]) for y in years} == {
        (0, 0, None)
    }


def test_cash_values_and_what_they_buy_use_the_nonforfeiture_rate(book):
    define("WL-2017", basis={"nonforfeiture_interest": 0.05})
    terms = {"issued": "2000-01-01", "face": FACE, "paid_to": "2015-01-01"}
    book.write("PAID", "MINE", nonforfeiture_option="paid_up", **terms)
    book.write("TERM", "MINE", **terms)
    book.cycle("2020-01-01")
    cash = minimum_values(AT_5, "life", 35, END, END)
    assert column(book, "PAID", "cash_value")[:15] == approx(cash[:15], abs=0.006)
    held = crvm_reserves("life", 35, END, END)
    assert column(book, "PAID", "reserve")[:15] == approx(held[:15], abs=0.006)
    assert column(book, "PAID", "annual_premium")[0] == 1305.63
    amount, view = cash[15] / AT_5.term(50), book.view("PAID")
    assert float(view.standing.death_benefit) == approx(amount, abs=0.05)
    assert column(book, "PAID", "cash_value")[20] == approx(amount * AT_5.term(55), abs=0.05)
    assert column(book, "PAID", "reserve")[20] == approx(amount * CSO.term(55), abs=0.05)
    valued = reserves(view.policy, view.contract, view.data.market)
    assert float(valued.closing) == approx(amount * CSO.term(56), abs=0.05)
    cover = book.view("TERM").policy
    years = (cover.cover.expires - cover.default.on).days / 365.25
    assert years == approx(AT_5.extended_term(50, cash[15] / FACE), abs=0.01)


def test_additions_are_priced_at_the_nonforfeiture_rate_and_reserved_at_the_other(book):
    define("PAR-WL", basis={"nonforfeiture_interest": 0.05})
    for number, product in (("P", "MINE"), ("USUAL", "PAR-WL")):
        book.write(number, product, issued="2000-01-01", face=FACE, paid_to=FOREVER)
    book.cycle("2002-01-01")
    dividend = column(book, "USUAL", "dividend")[2]
    assert column(book, "P", "dividend")[2] == dividend > 0
    additions = dividend / AT_5.term(37)
    assert column(book, "P", "additions")[2] == approx(additions, abs=0.006)
    held = crvm_reserves("life", 35, END, END)[2] + additions * CSO.term(37)
    assert column(book, "P", "reserve")[2] == approx(held, abs=0.02)


@pytest.mark.parametrize("code", ["WL-2017", "COL-WL", "COL-RIDER20", "CIA-E20"])
@pytest.mark.parametrize("rate", [0.02, 0.05])
def test_two_rates_give_one_rates_cash_values_and_the_others_reserves(book, code, rate):
    define(code, "BOTH", basis={"nonforfeiture_interest": rate})
    define(code, "CASH", basis={"interest": rate})
    both, cash, usual = (
        ratebook_page(feeds.current().offer(name, "M", 35)) for name in ("BOTH", "CASH", code)
    )
    assert both.premium_per_1000 == usual.premium_per_1000
    for row, at_rate, held in zip(both.years, cash.years, usual.years, strict=True):
        for name in ("cash_value", "paid_up_amount", "extended_term_years", "extended_term_days"):
            assert row[name] == at_rate[name]
        assert row["reserve"] == max(held["reserve"], row["cash_value"])


@pytest.mark.parametrize("code", ["AL", "VL-WL", "FPLI-65", "COL-INC20"])
def test_a_plan_that_cannot_have_two_rates_says_why(book, code):
    with pytest.raises(Refusal, match=r"cannot have a basis\.nonforfeiture_interest .* because"):
        define(code, basis={"nonforfeiture_interest": 0.055})
