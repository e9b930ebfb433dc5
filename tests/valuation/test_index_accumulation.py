import pytest
from pytest import approx

from tests.valuation.printed import INDEXED_BASIS, SELECT_BASIS, WHOLE_LIFE, rows
from valuation import Plan, cash_values, raised
from valuation.indexed import index_accumulation

PLANS = {"whole_life": WHOLE_LIFE, "endowment_20": Plan.endowment(20)}


@pytest.mark.parametrize("row", rows("index_accumulation"))
def test_printed_values(row):
    values = index_accumulation(INDEXED_BASIS, PLANS[row["plan"]], row["issue_age"])
    t = row["duration"]
    found = {
        "reserve_1": raised(1000 * values.reserve.first)[t],
        "reserve_2": raised(1000 * values.reserve.second)[t],
        "cash_1": values.ratebook_first[t],
        "cash_2": values.ratebook_second[t],
        "cash_at_3_percent": values.cash_value(t, 1000 * min(1.03**t, 2), 1000),
        "cash_at_5_percent": values.cash_value(t, 1000 * min(1.05**t, 2), 1000),
    }
    assert found == approx({name: row[name] for name in found}, abs=2)


@pytest.mark.parametrize("row", rows("index_accumulation_premiums"))
def test_printed_premiums(row):
    values = index_accumulation(INDEXED_BASIS, PLANS[row["plan"]], row["issue_age"])
    found = {
        "net": 1000 * values.reserve.premium,
        "extra_net": 1000 * values.reserve.extra_premium,
        "adjusted": 1000 * values.cash.premium,
        "extra_adjusted": 1000 * values.cash.extra_premium,
    }
    assert found == approx({name: row[name] for name in found}, abs=0.01)


def test_printed_rising_premiums():
    values = index_accumulation(INDEXED_BASIS, Plan.endowment(20), 35, rising_premiums=True)
    assert 1000 * values.cash.extra_premium == approx(12.81, abs=0.01)
    assert values.ratebook_second[[5, 10, 15]].tolist() == [52, 93, 90]


@pytest.mark.parametrize("rising", [False, True])
@pytest.mark.parametrize("plan", [*PLANS.values(), Plan.limited_pay(15)], ids=str)
def test_on_the_assumed_index_prospective_equals_retrospective(plan, rising):
    values = index_accumulation(
        SELECT_BASIS, plan, 40, rising_premiums=rising, growth=0.02, multiple=None
    )
    fund = 0
    for t, q in enumerate(SELECT_BASIS.table.rates_from(40)[:20]):
        premium = values.reserve.whole_premium * (1.02**t if rising else 1)
        fund = ((fund + premium * values.factors.premium_due[t]) * 1.04 - q * 1.02**t) / (1 - q)
        # The fund also holds the extra premium that the rise on this anniversary is about to need.
        due = 0 if rising else (1.02 ** (t + 1) - 1) * values.reserve.premium
        held = values.reserve.value(t + 1, 1.02 ** (t + 1), 1)
        assert held + due * values.factors.premium_due[t + 1] == approx(fund)


@pytest.mark.parametrize("law", ["older", "1980"])
def test_without_growth_it_is_the_level_plan(law):
    values = index_accumulation(SELECT_BASIS, Plan.endowment(20), 50, law, growth=0)
    assert values.cash.first == approx(
        cash_values(SELECT_BASIS, Plan.endowment(20), 50, law).cash_value
    )
    assert values.cash.extra_premium == approx(0)
    assert not values.ratebook_second.any()


def test_the_1980_law_allows_for_the_average_of_ten_years():
    values = index_accumulation(INDEXED_BASIS, Plan.endowment(20), 35, "1980")
    life, level = values.factors, cash_values(INDEXED_BASIS, Plan.endowment(20), 35, "1980")
    rises = sum(
        life.pure_endowment[t]
        * (
            0.03 * 1.03 ** (t - 1) * level.cash_value[t]
            + (1.03**t - 1) * level.adjusted_premium * (t < 20)
        )
        for t in range(1, 21)
    )
    # The printed net premiums come to 63.94, above 4% of the average amount.
    allowance = 0.06 * (1.03**10 - 1) / 0.3
    funded = values.cash.whole_premium * life.annuity[0]
    assert funded == approx(life.insurance[0] + rises + allowance)
