import numpy as np
import pyliferisk
import pytest
from pytest import approx

from tests.valuation.printed import INDEXED_BASIS, WHOLE_LIFE
from valuation import (
    Basis,
    Plan,
    ValuationError,
    cash_values,
    extended_term,
    growing_paid_up_value,
    interpolate,
    paid_up_value,
    pure_endowment_value,
    reduced_paid_up,
    table,
    term_value,
)

CET = Basis(table(11), 0.035)
COLUMNS = pyliferisk.Actuarial(nt=[0, *(1000 * q for q in CET.table.rates)], i=0.035)


def term_from_45(years):
    return pyliferisk.Axn(COLUMNS, 45, years)


def test_extended_term_is_straight_line_within_a_year_and_rounded_up():
    cash = 1000 * (0.75 * term_from_45(12) + 0.25 * term_from_45(13))
    assert extended_term(CET, WHOLE_LIFE, 35, 10, cash, 1000)[:2] == (12, 92)


@pytest.mark.parametrize("years", range(0, 50, 7))
def test_the_price_of_whole_years_buys_no_extra_day(years):
    bought = extended_term(CET, WHOLE_LIFE, 35, 10, term_from_45(years))
    assert bought == (years, 0, 10 + years, 0, False)


def test_on_an_endowment_what_is_left_buys_a_pure_endowment():
    cash = 1000 * term_from_45(10) + 400 * pyliferisk.nEx(COLUMNS, 45, 10)
    bought = extended_term(CET, Plan.endowment(20), 35, 10, cash, 1000)
    assert bought == (10, 0, 20, approx(400), True)
    assert extended_term(CET, Plan.term(20), 35, 10, cash, 1000) == (10, 0, 20, 0, True)


@pytest.mark.parametrize("duration", [3.25, 10, 10.999, 40.5])
@pytest.mark.parametrize("cash", [0.0001, 0.03, 0.2])
def test_extended_term_is_worth_its_price_to_within_a_day(duration, cash):
    expiry = extended_term(CET, WHOLE_LIFE, 35, duration, cash).expiry
    day_less = term_value(CET, 35, duration, expiry - 1 / 365)
    assert day_less < cash <= term_value(CET, 35, duration, expiry)


def test_values_between_anniversaries_are_on_a_straight_line():
    term = 0.75 * term_from_45(10) + 0.25 * pyliferisk.Axn(COLUMNS, 46, 9)
    pure = 0.75 * pyliferisk.nEx(COLUMNS, 45, 10) + 0.25 * pyliferisk.nEx(COLUMNS, 46, 9)
    assert term_value(CET, 35, 10.25, 20) == approx(term)
    assert pure_endowment_value(CET, 35, 10.25, 20) == approx(pure)
    assert paid_up_value(CET, Plan.endowment(20), 35, 10.25) == approx(term + pure)


def test_cover_that_has_run_out_is_worth_nothing():
    assert term_value(CET, 35, 21, 20.5) == 0
    assert reduced_paid_up(CET, Plan.term(20), 35, 20, 100) == 0


def test_a_paid_up_policy_keeps_its_face_on_any_day():
    plan = Plan.limited_pay(10)
    cash = 5000 * interpolate(cash_values(INDEXED_BASIS, plan, 35).cash_value, 12.4)
    assert reduced_paid_up(INDEXED_BASIS, plan, 35, 12.4, cash) == approx(5000)


def test_weights_scale_each_year_of_cover():
    weights = np.array([1.0] * 11 + [3.0] * 9)
    cash = term_from_45(1) + 3 * (term_from_45(4) - term_from_45(1))
    assert term_value(CET, 35, 10, 14, weights) == approx(cash)
    assert extended_term(CET, Plan.term(20), 35, 10, cash, weights=weights)[:2] == (4, 0)


def test_the_printed_value_buys_836_growing_in_place_of_1231_level():
    assert reduced_paid_up(INDEXED_BASIS, WHOLE_LIFE, 35, 20, 656) == approx(1231, abs=1)
    assert 656 / growing_paid_up_value(INDEXED_BASIS, 35, 20, 0.03) == approx(836, abs=1)


@pytest.mark.parametrize(("duration", "cash"), [(-1, 1), (21, 1), (5, -1), (5, float("nan"))])
@pytest.mark.parametrize("option", [extended_term, reduced_paid_up])
def test_a_duration_off_the_plan_or_a_negative_value_is_refused(option, duration, cash):
    with pytest.raises(ValuationError):
        option(CET, Plan.term(20), 35, duration, cash)
