from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.valuation.printed import FLEXIBLE_BASIS, rows
from valuation import ValuationError
from valuation.flexible import (
    Year,
    cash_value,
    close_year,
    compliance,
    growth_factor,
    guaranteed_rate,
    highest_rate,
    least_outlay,
)

RATES = {row["age"]: row for row in rows("flexible_rates")}
YEAR = Year(face=100_000, opening=5000, term_rate=0.01, interest=0.05, load=0.09)
MILGROM = replace(YEAR, form="milgrom", first=True, opening=0, set_up=0.005)
G = 1 / (1 / 1.05 - 0.01)

flows = st.lists(st.tuples(st.floats(0, 80_000), st.floats(0, 1)), max_size=4)
years = st.builds(
    Year,
    face=st.just(100_000),
    opening=st.floats(0, 120_000),
    term_rate=st.floats(0, 0.04),
    interest=st.floats(0, 0.12),
    load=st.floats(0, 0.2),
    first=st.booleans(),
    form=st.sampled_from(["polk", "milgrom"]),
    set_up=st.floats(0, 0.01),
    loan_rate=st.just(0.04),
)


@pytest.mark.parametrize("example", [1, 3])
def test_printed_endowments(example):
    endowment = 0
    for row in (row for row in rows("flexible_endowments") if row["example"] == example):
        first = row["age"] == 45
        rate = RATES[row["age"]]["first_year_term_rate" if first else "renewal_term_rate"]
        year = Year(100_000, endowment, rate / 1000, 0.05, 0.09, first)
        endowment = round(close_year(year, [(100 * row["outlay"], 1)]).closing, 2)
        assert endowment / 100 == approx(row["endowment"], abs=0.02)
    assert row["age"] == 64


def test_printed_guaranteed_and_renewal_rates():
    for age, row in RATES.items():
        q = FLEXIBLE_BASIS.table.rates[age]
        assert guaranteed_rate(0.035, q) == approx(row["guaranteed_interest"], abs=0.00001)
        assert 1100 * q / 1.035 == approx(row["renewal_term_rate"], abs=0.01)


@pytest.mark.parametrize("row", rows("flexible_highest_rate"))
def test_printed_highest_rate(row):
    rate = highest_rate(
        row["earned_rate"], row["experience_mortality"], row["term_rate"], row["load"]
    )
    assert rate == approx(row["highest_current_rate"], abs=0.00002)


def test_the_printed_plan_does_not_comply():
    printed = compliance(FLEXIBLE_BASIS, 45, 65, 0.02387)
    assert [1000 * figure for figure in printed] == approx([16.30, 7.62], abs=0.01)
    assert not printed.complies
    assert compliance(FLEXIBLE_BASIS, 45, 65, 0.014).complies


def test_a_later_payment_grows_for_the_rest_of_the_year():
    expected = (5000 - 910) * G + 0.91 * 2000 * G**0.25
    assert close_year(YEAR, [(2000, 0.25)]).closing == approx(expected)


def test_milgrom_loads_the_whole_outlay_and_charges_for_setting_up_once():
    assert close_year(MILGROM, [(3000, 1)]).closing == approx((2730 - 1500) * G)
    assert close_year(replace(MILGROM, first=False), [(3000, 1)]).closing == approx(1730 * G)
    assert close_year(MILGROM, [(200_000, 1)]).closing == approx((182_000 - 500) * 1.05)


@pytest.mark.parametrize(
    ("year", "least"), [(replace(YEAR, opening=91), 900), (MILGROM, 1500 / 0.91)]
)
def test_the_least_outlay_leaves_nothing(year, least):
    assert least_outlay(year) == approx(least)
    assert close_year(year, [(least, 1)]).closing == approx(0, abs=1e-9)
    assert least_outlay(YEAR) == 0


@pytest.mark.parametrize(("opening", "closing"), [(95_200, 100_000), (98_000, 102_900)])
def test_past_the_face_there_is_no_term_charge(opening, closing):
    account = close_year(replace(YEAR, opening=opening), [])
    assert (account.closing, account.term_charge, account.past_face) == (approx(closing), 0, True)


@settings(derandomize=True, deadline=None, max_examples=100, database=None)
@given(years, flows, flows)
def test_the_account_adds_up_and_loans_never_add_to_it(year, payments, loans):
    account = close_year(year, payments, loans)
    credits = account.opening + account.payments + account.interest + account.survivorship
    charges = account.load + account.term_charge + account.set_up
    assert credits - charges == approx(account.closing, abs=1e-6)
    assert account.closing <= close_year(year, payments).closing + 1e-6


def test_interest_and_survivorship_are_told_apart():
    account = close_year(YEAR, [])
    assert (account.interest, account.survivorship) == approx((204.5, 4090 * (G - 1.05)))


def test_cash_value_through_the_year():
    payments = [(2000, 0.25)]
    assert cash_value(YEAR, payments, 1) == approx(5000)
    assert cash_value(YEAR, payments, 0.5) == approx(4090 * G**0.5 + 455)
    assert cash_value(YEAR, payments, 0.25) == approx(4090 * G**0.75 + 227.5 + 1820)
    assert cash_value(YEAR, payments, 0) == approx(close_year(YEAR, payments).closing)


def test_cash_value_has_no_refund_in_the_first_year_and_no_survivorship_past_the_face():
    first = replace(YEAR, first=True, opening=0)
    assert cash_value(first, [(1500, 1)], 0.5) == approx(455 * G**0.5)
    assert cash_value(first, [], 0.5) == 0
    assert cash_value(replace(YEAR, opening=150_000), [], 0.5) == approx(150_000 * 1.05**0.5)


def test_the_loaned_part_earns_no_more_than_the_loan_rate():
    year, capped = replace(YEAR, loan_rate=0.04), 1 / (1 / 1.04 - 0.01)
    assert close_year(year, [], [(1000, 1)]).closing == approx(3090 * G + 1000 * capped)
    assert close_year(year, [], [(5000, 1)]).closing == approx(4090 * capped)
    assert close_year(replace(YEAR, loan_rate=0.08), [], [(1000, 1)]).closing == approx(4090 * G)


@pytest.mark.parametrize(
    ("cause", "question"),
    [
        ("payment", lambda: close_year(YEAR, [(-1, 1)])),
        ("fraction", lambda: close_year(YEAR, [(1, 2)])),
        ("load", lambda: replace(YEAR, load=1)),
        ("too high", lambda: growth_factor(0.05, 0.96)),
    ],
)
def test_impossible_terms_are_refused(cause, question):
    with pytest.raises(ValuationError, match=cause):
        question()
