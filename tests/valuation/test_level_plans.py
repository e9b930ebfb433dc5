import math

import numpy as np
import pyliferisk
import pytest
from pytest import approx

from tests.valuation.printed import INDEXED_BASIS, SELECT_BASIS, WHOLE_LIFE
from valuation import (
    Basis,
    MortalityTable,
    Plan,
    ValuationError,
    adjusted_premium,
    cash_values,
    crvm_allowance,
    deficiency_reserve,
    factors,
    raised,
    reserves,
    table,
)

PLANS = [WHOLE_LIFE, Plan.limited_pay(10), Plan.term(20), Plan.endowment(20)]
BASES = [INDEXED_BASIS, SELECT_BASIS, Basis(table(42).times(3), 0.045, immediate_claims=True)]


def library_values(basis, plan, issue_age, t):
    """A(y) and ä(y) from pyliferisk's commutation columns."""
    per_mille = [1000 * q for q in basis.table.rates_from(issue_age)]
    columns = pyliferisk.Actuarial(nt=[issue_age, *per_mille], i=basis.interest)
    age = issue_age + t
    if plan.kind != "life":
        cover = pyliferisk.Axn if plan.kind == "term" else pyliferisk.AExn
        return cover(columns, age, plan.years - t), pyliferisk.aaxn(columns, age, plan.years - t)
    if plan.premium_years:
        premiums_left = max(0, plan.premium_years - t)
        return pyliferisk.Ax(columns, age), pyliferisk.aaxn(columns, age, premiums_left)
    return pyliferisk.Ax(columns, age), pyliferisk.aax(columns, age)


@pytest.mark.parametrize("basis", [INDEXED_BASIS, SELECT_BASIS])
@pytest.mark.parametrize("plan", PLANS, ids=str)
@pytest.mark.parametrize("age", [20, 55])
def test_premiums_and_reserves_agree_with_an_independent_library(basis, plan, age):
    def premium(plan, t):
        insurance, annuity = library_values(basis, plan, age, t)
        return insurance / annuity

    first_year_cost = basis.table.rates_from(age)[0] / (1 + basis.interest)
    allowance = min(premium(plan, 1), premium(Plan.limited_pay(20), 1)) - first_year_cost
    beta = premium(plan, 0) + allowance / library_values(basis, plan, age, 0)[1]
    for method, expected in (("net_level", premium(plan, 0)), ("crvm", beta)):
        held = reserves(basis, plan, age, method)
        assert held.renewal_premium == approx(expected)
        for t in (1, 5, 19):
            insurance, annuity = library_values(basis, plan, age, t)
            assert held.terminal[t] == approx(max(0, insurance - expected * annuity), abs=1e-10)


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("plan", PLANS, ids=str)
@pytest.mark.parametrize("method", ["net_level", "crvm"])
@pytest.mark.parametrize("age", [0, 40])
def test_prospective_equals_retrospective(basis, plan, method, age):
    held, i = reserves(basis, plan, age, method), basis.interest
    claim = i / math.log(1 + i) if basis.immediate_claims else 1
    fund = 0
    for t, q in enumerate(basis.table.rates_from(age)[:20]):
        fund = ((fund + held.net_premium[t]) * (1 + i) - q * claim) / (1 - q)
        assert held.unfloored[t + 1] == approx(fund, abs=1e-10)
    assert held.terminal.min() >= 0


@pytest.mark.parametrize("basis", [INDEXED_BASIS, SELECT_BASIS])
def test_crvm_is_full_preliminary_term_up_to_twenty_payment_life(basis):
    assert reserves(basis, Plan.limited_pay(20), 35, "crvm").unfloored[1] == approx(0, abs=1e-12)
    assert reserves(basis, Plan.limited_pay(19), 35, "crvm").unfloored[1] > 1e-4


def test_crvm_allows_nothing_on_a_single_premium_or_falling_mortality():
    assert crvm_allowance(INDEXED_BASIS, Plan.limited_pay(1), 35) == 0
    assert crvm_allowance(INDEXED_BASIS, WHOLE_LIFE, 99) == 0
    assert crvm_allowance(INDEXED_BASIS, Plan.term(10), 0) == 0


@pytest.mark.parametrize("plan", PLANS, ids=str)
@pytest.mark.parametrize("age", [5, 35, 55, 75])
def test_adjusted_premiums_satisfy_each_law(plan, age):
    insurance, annuity = library_values(INDEXED_BASIS, plan, age, 0)
    older = adjusted_premium(INDEXED_BASIS, plan, age, "older")
    life = adjusted_premium(INDEXED_BASIS, WHOLE_LIFE, age, "older")
    allowance = 0.02 + 0.40 * min(older, 0.04) + 0.25 * min(older, life, 0.04)
    assert older * annuity == approx(insurance + allowance)
    newer = adjusted_premium(INDEXED_BASIS, plan, age, "1980")
    assert newer * annuity == approx(insurance + 0.01 + 1.25 * min(insurance / annuity, 0.04))


def test_a_paid_up_plan_has_its_whole_face_as_paid_up_amount():
    values = cash_values(INDEXED_BASIS, Plan.limited_pay(10), 35)
    assert values.cash_value[0] == values.paid_up[0] == 0
    assert values.paid_up[10:] == approx(1)


def test_mean_and_deficiency_reserves():
    held = reserves(INDEXED_BASIS, Plan.endowment(20), 35)
    premium = held.renewal_premium
    assert held.mean[19] == approx((1 / 1.035 + 1) / 2)
    annuity = library_values(INDEXED_BASIS, Plan.endowment(20), 35, 5)[1]
    assert held.deficiency(premium - 0.002)[5] == approx(0.002 * annuity)
    assert deficiency_reserve(premium, premium - 0.002, annuity) == approx(0.002 * annuity)
    assert held.deficiency(premium + 0.001)[5] == deficiency_reserve(0.01, 0.02, annuity) == 0


def test_whole_life_matures_at_the_end_of_a_table_that_leaves_survivors():
    life = factors(Basis(MortalityTable("Open", 90, (0.2, 0.5)), 0.25), WHOLE_LIFE, 90)
    assert life.insurance == approx([0.2 * 0.8 + 0.8 * 0.64, 0.8, 1])


@pytest.mark.parametrize("basis", [*BASES, Basis(table(1138), 0, immediate_claims=True)])
def test_every_age_has_finite_values(basis):
    for age in basis.table.issue_ages:
        assert np.isfinite(reserves(basis, WHOLE_LIFE, age, "crvm").mean).all()
        assert np.isfinite(cash_values(basis, WHOLE_LIFE, age).paid_up).all()


def test_arrays_are_computed_once_and_read_only():
    life = factors(INDEXED_BASIS, WHOLE_LIFE, 35)
    assert factors(Basis(table(7), 0.035), Plan("life"), 35) is life
    assert type(life.net_level_premium) is float
    with pytest.raises(ValueError, match="read-only"):
        life.insurance[0] = 0


def test_ratebook_rounding_raises_cents_but_not_noise():
    assert raised([1000.0000000000002, 1000.0001, 999.2, 1e-13]).tolist() == [1000, 1001, 1000, 0]


@pytest.mark.parametrize(
    ("cause", "question"),
    [
        ("off the table", lambda: factors(INDEXED_BASIS, WHOLE_LIFE, 100)),
        ("whole number", lambda: factors(INDEXED_BASIS, WHOLE_LIFE, 35.5)),
        ("past the table", lambda: factors(INDEXED_BASIS, Plan.term(30), 75)),
        ("already have ended", lambda: factors(INDEXED_BASIS, Plan.term(to_age=65), 65)),
        ("no premium", lambda: factors(INDEXED_BASIS, Plan.limited_pay(to_age=60), 60)),
        ("outlast", lambda: factors(INDEXED_BASIS, Plan("term", 10, premium_years=11), 35)),
        ("not both", lambda: Plan.term(10, to_age=65)),
        ("needs a number of years", Plan.endowment),
        ("needs a number of years", Plan.limited_pay),
        ("end of the table", lambda: Plan("life", 20)),
        ("0.05 is 5%", lambda: Basis(table(7), 3.5)),
        ("net_level, crvm", lambda: reserves(INDEXED_BASIS, WHOLE_LIFE, 35, "gross")),
        ("older, 1980", lambda: cash_values(INDEXED_BASIS, WHOLE_LIFE, 35, "1941")),
        ("gross premium", lambda: reserves(INDEXED_BASIS, WHOLE_LIFE, 35).deficiency(-1)),
    ],
)
def test_an_impossible_question_names_its_cause(cause, question):
    with pytest.raises(ValuationError, match=cause):
        question()
