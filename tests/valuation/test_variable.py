import random

import pytest
from pytest import approx

from tests.valuation.printed import SELECT_BASIS, VARIABLE_BASIS, WHOLE_LIFE, rows
from valuation import Basis, Plan, ValuationError, cash_values, factors, reserves, table
from valuation.variable import DESIGNS, variable_life

CONTRACTS = [
    (VARIABLE_BASIS, WHOLE_LIFE, 55, "net_level"),
    (VARIABLE_BASIS, WHOLE_LIFE, 0, "net_level"),
    (VARIABLE_BASIS, Plan.term(20), 40, "crvm"),
    (SELECT_BASIS, Plan.limited_pay(10), 35, "crvm"),
    (Basis(table(42), 0.04, immediate_claims=True), Plan.endowment(20), 45, "net_level"),
]


def steps(life, returns):
    history = []
    for year, fund_return in enumerate(returns, 1):
        history.append(life.step(history[-1].face if history else 1.0, year, fund_return))
    return history


@pytest.mark.parametrize("row", rows("variable_faces"))
def test_printed_faces_and_reserves(row):
    basis = Basis(table(5), row["assumed_interest"])
    life = variable_life(basis, WHOLE_LIFE, 55, row["design"], row["reserve_method"])
    last = steps(life, [row["earned_rate"]] * row["year"])[-1]
    assert 1000 * last.face == approx(row["face"], rel=0.004)
    if "reserve" in row:
        assert 1000 * last.reserve == approx(row["reserve"], rel=0.004, abs=1)


def test_printed_faces_can_fall_in_a_good_year():
    history = steps(variable_life(VARIABLE_BASIS, WHOLE_LIFE, 55), [0.36, 0.27, 0.18, 0.09, 0.09])
    printed = [132_000, 139_600, 141_100, 135_400, 133_500]
    assert [100_000 * step.face for step in history] == approx(printed, abs=100)
    assert history[3].face == approx(history[2].face * history[3].y * 1.09 / 1.03)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(("basis", "plan", "age", "method"), CONTRACTS)
def test_at_the_assumed_rate_it_is_the_fixed_plan(design, basis, plan, age, method):
    life = variable_life(basis, plan, age, design, method)
    history = steps(life, [basis.interest] * life.years)
    fixed_reserve = reserves(basis, plan, age, method).unfloored[1:]
    fixed_cash = cash_values(basis, plan, age).cash_value[1:]
    assert [step.face for step in history] == approx([1] * life.years)
    assert [step.reserve for step in history] == approx(fixed_reserve, abs=1e-9)
    assert [step.cash_value for step in history] == approx(fixed_cash, abs=1e-9)
    assert not any(step.overdrawn for step in history)


def outside_the_fund(design, life, fixed, t):
    """The part of year t's opening sum that earns the assumed rate."""
    if design == "funded":
        k = fixed.renewal_premium * life.annuity[t] / life.insurance[t]
        return life.term_cost[t - 1] * k
    if design == "term_and_fund":
        return life.term_cost[t - 1] * (1 - fixed.unfloored[t])
    if design == "converted":
        converted = min(1, t / life.premium_years) * life.insurance[t - 1]
        return fixed.unfloored[t - 1] + fixed.net_premium[t - 1] - converted
    return 0


@pytest.mark.parametrize("design", [d for d in DESIGNS if d != "cash_value_ratio"])
@pytest.mark.parametrize(("basis", "plan", "age", "method"), CONTRACTS)
def test_each_year_is_in_equilibrium_for_any_return(design, basis, plan, age, method):
    policy = variable_life(basis, plan, age, design, method)
    life, fixed = factors(basis, plan, age), reserves(basis, plan, age, method)
    chance, face, reserve = random.Random(age), 1.0, 0.0
    for t in range(1, 20):
        j, q = chance.uniform(-0.5, 0.7), life.mortality[t - 1]
        step = policy.step(face, t, j)
        opening = reserve + fixed.net_premium[t - 1] * (face if design == "unit" else 1)
        outside = outside_the_fund(design, life, fixed, t)
        grown = (opening - outside) * (1 + j) + outside * (1 + basis.interest)
        assert grown == approx(q * basis.claim_factor * step.face + (1 - q) * step.reserve)
        face, reserve = step.face, step.reserve


def test_turner_balances_on_cash_values():
    chance = random.Random(1)
    returns = [chance.uniform(-0.5, 0.7) for _ in range(30)]
    history = steps(variable_life(VARIABLE_BASIS, WHOLE_LIFE, 55, "cash_value_ratio"), returns)
    premium = cash_values(VARIABLE_BASIS, WHOLE_LIFE, 55).adjusted_premium
    for t in range(2, 30):
        q, opening, closing = table(5).rates[55 + t], history[t - 1], history[t]
        grown = (opening.cash_value + premium) * (1 + returns[t])
        assert grown == approx(q * closing.face + (1 - q) * closing.cash_value)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("face", [0.9, 1.4])
def test_the_level_return_holds_the_face(design, face):
    life = variable_life(VARIABLE_BASIS, WHOLE_LIFE, 55, design)
    assert life.step(face, 10, life.level_return(face, 10)).face == approx(face)


@pytest.mark.parametrize("design", DESIGNS)
def test_within_the_year_joins_the_two_anniversaries(design):
    life = variable_life(VARIABLE_BASIS, WHOLE_LIFE, 55, design)
    last = steps(life, [0.09] * 9)[-1]
    assert life.within_year(last.face, 10, 0, 0).cash_value == approx(last.cash_value)
    assert life.within_year(last.face, 10, 1, 0.2)[:5] == approx(life.step(last.face, 10, 0.2)[:5])


def test_within_the_year_y_applies_from_the_start():
    life = variable_life(VARIABLE_BASIS, WHOLE_LIFE, 55)
    fixed = cash_values(VARIABLE_BASIS, WHOLE_LIFE, 55).cash_value
    now, z = life.within_year(1.3, 10, 0.25, 0.1), 1.1 / 1.03**0.25
    face = 1.3 * life.step(1.3, 10, 0).y * z
    assert (now.face, now.z) == approx((face, z))
    assert now.cash_value == approx(0.75 * z * 1.3 * fixed[9] + 0.25 * face * fixed[10])


def test_a_reserve_driven_below_zero_is_flagged():
    life = variable_life(VARIABLE_BASIS, WHOLE_LIFE, 55, "difference")
    step = life.step(1.0, 1, -0.9)
    assert step.reserve < 0
    assert (step.overdrawn, step.cash_value) == (True, 0)


@pytest.mark.parametrize(
    ("face", "year", "fund_return"), [(1, 0, 0), (1, 46, 0), (1, 1, -1), (float("nan"), 1, 0)]
)
def test_an_impossible_step_is_refused(face, year, fund_return):
    with pytest.raises(ValuationError):
        variable_life(VARIABLE_BASIS, WHOLE_LIFE, 55).step(face, year, fund_return)
