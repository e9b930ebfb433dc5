"""Expected reserves come from plain sums over the mortality rates."""

from decimal import Decimal

import pytest

import valuation
from policyadmin.contracts import facts
from policyadmin.refusal import Refusal
from tests.reports.rows import picked, report

CSO, CET = 5, 9
V = 1 / 1.03


def insurance(age, years=None):
    value, alive = 0.0, 1.0
    for t, q in enumerate(valuation.table(CSO).rates_from(age)[:years]):
        value, alive = value + V ** (t + 1) * alive * q, alive * (1 - q)
    return value


def annuity(age):
    return (1 - insurance(age)) / (1 - V)


def reserve(premium, age):
    return insurance(age) - premium * annuity(age)


NET_LEVEL = insurance(35) / annuity(35)
# Whole life under CRVM is full preliminary term.
RENEWAL = insurance(36) / annuity(36)


def figures(row, *names):
    return pytest.approx([float(row[name]) for name in names], abs=0.011)


def test_a_renewal_year_under_crvm_and_net_level(book):
    book.prices("2000-01", "2011-01", growth=0.03)
    book.write("A", "AL", issued="2000-03-01", premium=400, paid_to="2011-03-01")
    book.write("V", "VL-WL", issued="2000-03-01", premium=400, paid_to="2011-03-01")
    book.cycle("2010-12-31")

    crvm, net_level = report("valuation")[:2]

    for row, premium in ((crvm, RENEWAL), (net_level, NET_LEVEL)):
        opening, closing = reserve(premium, 45), reserve(premium, 46)
        expected = [premium, opening, closing, (opening + premium + closing) / 2, 0]
        names = ("net_premium", "opening_reserve", "terminal_reserve", "mean_reserve")
        assert [10_000 * each for each in expected] == figures(row, *names, "deficiency_reserve")
    assert picked([crvm, net_level], "policy_year", "basis") == [
        ("11", "1958 CSO male ANB; 3%; CRVM"),
        ("11", "1958 CSO male ANB; 3%; net level"),
    ]


def test_a_first_year_deficiency_is_measured_against_the_renewal_premium(book):
    book.write("A", "AL", issued="2000-03-01", premium=100, paid_to="2001-03-01")
    book.cycle("2000-12-31")

    cost_of_cover = 10_000 * insurance(35, years=1)
    deficiency = (10_000 * RENEWAL - 100) * (annuity(35) - 1)
    row = report("valuation")[0]
    assert [cost_of_cover, cost_of_cover / 2] == figures(row, "net_premium", "mean_reserve")
    # The net premium is recorded to the cent, and is counted some twenty times.
    assert float(row["deficiency_reserve"]) == pytest.approx(deficiency, abs=0.005 * annuity(35))


def test_cover_bought_with_the_cash_value_is_held_at_its_single_premium(book):
    for number, option in (("P", "paid_up"), ("T", "extended_term")):
        terms = {"paid_to": "2010-03-01", "nonforfeiture_option": option}
        book.write(number, "AL", issued="2000-03-01", **terms)
    book.cycle("2010-12-31")

    paid_up, term = report("valuation")[:2]

    value = 10_000 * reserve(RENEWAL, 45)
    bought = value / insurance(45)
    assert float(paid_up["amount"]) == pytest.approx(bought, abs=0.02)
    assert [0, value, bought * insurance(46)] == figures(
        paid_up, "net_premium", "opening_reserve", "terminal_reserve"
    )
    # The term is rounded up to a whole day, which costs less than a dollar.
    q = valuation.table(CET).rates_from(45)[0]
    assert float(term["opening_reserve"]) == pytest.approx(value, abs=1)
    assert float(term["terminal_reserve"]) == pytest.approx(
        (value / V - 10_000 * q) / (1 - q), abs=1
    )
    assert term["basis"] == "1958 CET male ANB; 3%; single premium for extended term insurance"


def test_each_basis_is_named_and_totaled(book):
    book.index("1999-01", "2006-01", growth=0.03)
    for number, product in enumerate(("COL-WL", "COL-T65", "CIA-WL", "FPLI-65")):
        book.write(f"P{number}", product, issued="2000-03-01", paid_to="2006-03-01")
    book.cycle("2005-12-31")

    rows = report("valuation")

    assert picked(rows[4:], "basis", "policies") == [
        ("1958 CSO male ALB; 3.5%; CRVM", "2"),
        ("1958 CSO male ALB; 3.5%; net level, by index accumulation", "1"),
        ("1958 CSO male ALB; 3.5%; the policy's endowment", "1"),
        ("All bases", "4"),
    ]
    assert rows[4]["mean_reserve"] == rows[0]["mean_reserve"] + rows[1]["mean_reserve"]
    assert rows[-1]["mean_reserve"] == sum(row["mean_reserve"] for row in rows[:4])
    assert rows[0]["amount"] == Decimal(11_593)  # 10,000 × 1.03^5
    assert rows[3]["opening_reserve"] == book.view("P3").years[-1].cash_value


def test_an_earlier_day_shows_the_book_as_it_then_stood(book):
    book.write("A", "AL", issued="2000-03-01", paid_to="2011-03-01")
    book.write("B", "AL", issued="2008-03-01", paid_to="2011-03-01")
    book.load("A", facts.SurrenderRequested, "2009-06-01")
    book.cycle("2010-12-31")

    assert picked(report("valuation", as_of="2005-12-31")[:-2], "policy_number", "policy_year") == [
        ("A", "6")
    ]
    assert picked(report("valuation")[:-2], "policy_number", "policy_year") == [("B", "3")]
    with pytest.raises(Refusal, match="only through 2010-12-31"):
        report("valuation", as_of="2011-01-01")


def test_a_held_policy_is_valued_where_it_stopped_and_says_so(book):
    book.index("1999-01", "2001-06")
    book.write("H", issued="2000-03-01", paid_to="2005-03-01")
    book.cycle("2002-12-31")

    assert picked(report("valuation")[:1], "policy_year", "note") == [
        ("2", "Waiting at its anniversary of 2002-03-01")
    ]


def test_a_policy_held_at_its_issue_is_listed_as_left_out(book):
    book.write("HELD", issued="2000-03-01", paid_to="2005-03-01")
    book.write("LATER", issued="2002-03-01")
    book.cycle("2001-12-31")

    assert picked(report("valuation"), "policy_number", "policies", "mean_reserve", "note") == [
        ("HELD", "0", None, "Not valued: waiting at its issue"),
        ("Total", "0", "0.00", None),
    ]
