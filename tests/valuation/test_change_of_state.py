import random

import numpy as np
import pytest
from pytest import approx

from tests.valuation.printed import INDEXED_BASIS, SELECT_BASIS, WHOLE_LIFE, rows
from valuation import (
    Basis,
    Plan,
    ValuationError,
    adjusted_premium,
    cash_values,
    raised,
    reserves,
    table,
)
from valuation.indexed import (
    BenefitRule,
    change_of_state,
    greatest_benefits,
    income_protection,
    income_weights,
    increase_rider,
)

TOLERANCES = {"cash_value": 1, "paid_up": 2, "net_level_reserve": 1, "crvm_reserve": 1}
FIVE_PERCENT_LIMIT = greatest_benefits(BenefitRule(yearly_limit=0.05))
OTHER_PLANS = {
    "term_to_65": lambda age: change_of_state(INDEXED_BASIS, Plan.term(to_age=65), age),
    "income_20": lambda age: income_protection(INDEXED_BASIS, 20, age),
    "rider_20": lambda age: increase_rider(INDEXED_BASIS, 20, age),
}


def assert_printed(values, row):
    ratebook = {
        "cash_value": values.ratebook_cash_value,
        "paid_up": values.ratebook_paid_up,
        "net_level_reserve": raised(values.ratebook_unit * values.reserve("net_level")),
        "crvm_reserve": raised(values.ratebook_unit * values.reserve("crvm")),
    }
    for name in ratebook.keys() & row.keys():
        assert ratebook[name][row["duration"]] == approx(row[name], abs=TOLERANCES[name]), name


@pytest.mark.parametrize("row", rows("change_of_state"))
def test_printed_whole_life(row):
    basis = Basis(table(7), row["interest"])
    assert_printed(change_of_state(basis, WHOLE_LIFE, row["issue_age"]), row)


@pytest.mark.parametrize("row", rows("change_of_state_other_plans"))
def test_printed_other_plans(row):
    assert_printed(OTHER_PLANS[row["plan"]](row["issue_age"]), row)


def minimum_values(basis, plan, age, law, benefits):
    """The law's values for death benefits known in advance, from commutation columns."""
    q = np.array(basis.table.rates_from(age)[: len(benefits)])
    d_column = np.cumprod([1, *((1 - q[:-1]) / (1 + basis.interest))])
    c_column = d_column * q / (1 + basis.interest)
    cover = np.cumsum((benefits * c_column)[::-1])[::-1] / d_column
    annuity = np.cumsum(d_column[::-1])[::-1] / d_column
    if law == "older":
        premium = cover[0] / c_column.sum() * adjusted_premium(basis, plan, age)
    else:
        amount = benefits[:10].mean()
        allowance = 0.01 * amount + 1.25 * min(cover[0] / annuity[0], 0.04 * amount)
        premium = (cover[0] + allowance) / annuity[0]
    return cover - premium * annuity


def random_benefits(chance, values):
    """A ratcheted benefit on an index that lies flat for a while, and then drifts or leaps."""
    flat_years, pace = chance.randrange(15), chance.choice([0.02, 0.08, 0.3, 5])
    index, benefits = 1.0, [1.0]
    for t in range(values.factors.years):
        index *= 1 + chance.uniform(-0.1, 1) * pace * (t >= flat_years)
        benefits.append(min(values.greatest[t], max(benefits[-1], index, values.least[t])))
    return np.array(benefits[1:])


@pytest.mark.parametrize(("basis", "law"), [(INDEXED_BASIS, "older"), (SELECT_BASIS, "1980")])
@pytest.mark.parametrize("plan", [WHOLE_LIFE, Plan.term(to_age=70)], ids=str)
@pytest.mark.parametrize("greatest", [2.0, FIVE_PERCENT_LIMIT], ids=["double", "limited"])
@pytest.mark.parametrize("age", [15, 35, 55, 65])
def test_no_path_of_the_index_needs_more_than_the_fixed_value(basis, law, plan, greatest, age):
    values = change_of_state(basis, plan, age, law, greatest)
    chance = random.Random(age)
    for _ in range(100):
        needed = minimum_values(basis, plan, age, law, random_benefits(chance, values))
        assert (values.cash_value[:-1] - needed).min() >= -1e-12


@pytest.mark.parametrize("law", ["older", "1980"])
@pytest.mark.parametrize("plan", [WHOLE_LIFE, Plan.limited_pay(10), Plan.endowment(8)], ids=str)
def test_a_benefit_that_cannot_rise_has_the_level_plan_values(law, plan):
    values = change_of_state(SELECT_BASIS, plan, 45, law, greatest=1.0)
    level = reserves(SELECT_BASIS, plan, 45, "crvm")
    assert values.cash_value == approx(cash_values(SELECT_BASIS, plan, 45, law).cash_value)
    assert values.crvm_reserve == approx(level.terminal)
    assert values.net_premium("crvm") == approx(level.net_premium)


def test_the_premium_at_issue_pays_for_the_greatest_benefit():
    values = change_of_state(INDEXED_BASIS, WHOLE_LIFE, 35)
    assert 1000 * values.issue_premium == approx(2 * 15.36, abs=0.01)


def test_paid_up_never_passes_the_greatest_benefit():
    for age in range(15, 66):
        values = change_of_state(INDEXED_BASIS, WHOLE_LIFE, age)
        assert values.ratebook_paid_up.max() == values.ratebook_cash_value[-1] == 2000


def test_a_yearly_limit_gives_the_greatest_benefits():
    assert FIVE_PERCENT_LIMIT[:3] == approx((1, 1.05, 1.1025))
    assert FIVE_PERCENT_LIMIT[14:16] == approx((1.05**14, 2))
    assert greatest_benefits(BenefitRule(multiple=3)) == (3,)


def test_income_weights_follow_the_closed_form():
    discount_rate = 12 * (1 - 1.035 ** (-1 / 12))
    half_year = sum(1.035 ** (k / 12) for k in range(1, 7))
    expected = [12 * (1 - 1.035 ** (s - 20)) / discount_rate + half_year for s in range(1, 21)]
    assert income_weights(INDEXED_BASIS, 20) == approx([*expected, 0])


@pytest.mark.parametrize(
    ("cause", "question"),
    [
        ("multiple or a yearly limit", lambda: greatest_benefits(BenefitRule(multiple=None))),
        ("least benefit", lambda: change_of_state(INDEXED_BASIS, WHOLE_LIFE, 35, greatest=0.5)),
        ("schedule", lambda: change_of_state(INDEXED_BASIS, WHOLE_LIFE, 35, greatest=())),
        ("law", lambda: increase_rider(INDEXED_BASIS, 20, 35, "1941")),
    ],
)
def test_impossible_bounds_are_refused(cause, question):
    with pytest.raises(ValuationError, match=cause):
        question()
