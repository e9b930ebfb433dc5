from decimal import Decimal

import pytest

from tests.valuation.printed import INDEXED_BASIS, WHOLE_LIFE
from valuation import ValuationError
from valuation.indexed import BenefitRule, change_of_state, indexed_benefit


def benefits_by_year(growth):
    paid_up = change_of_state(INDEXED_BASIS, WHOLE_LIFE, 35).ratebook_paid_up
    benefits = {1: 10_000}
    for t in range(1, 25):
        index, floor = (1 + growth) ** t, 10 * paid_up[t]
        benefits[t + 1] = indexed_benefit(
            BenefitRule(), 10_000, 1, index, benefits[t], floor
        ).amount
    return benefits


def test_printed_benefits_with_an_index_rising_three_percent():
    benefits = benefits_by_year(0.03)
    assert [benefits[year] for year in (2, 10, 20, 25)] == [10_300, 13_048, 17_535, 20_000]


def test_printed_benefits_with_a_flat_index():
    benefits = benefits_by_year(0)
    years = (16, 17, 18, 19, 20, 25)
    assert [benefits[year] for year in years] == [10_000, 10_310, 10_850, 11_350, 11_830, 13_920]


@pytest.mark.parametrize(
    ("settings", "index", "floor", "amount", "decider"),
    [
        ({}, 130, 0, 1300, "index"),
        ({}, 120, 0, 1200, "index"),
        ({}, 110, 0, 1200, "ratchet"),
        ({}, 250, 0, 2000, "multiple"),
        ({}, 130, 1400, 1400, "floor"),
        ({"multiple": None}, 250, 0, 2500, "index"),
        ({"ratchet": False}, 110, 0, 1100, "index"),
        ({"ratchet": False}, 90, 0, 1000, "face"),
        ({"yearly_limit": 0.05}, 130, 0, 1260, "yearly_limit"),
        ({"yearly_limit": 0.05}, 130, 1280, 1280, "floor"),
    ],
)
def test_the_rule_that_decides_is_named(settings, index, floor, amount, decider):
    benefit = indexed_benefit(BenefitRule(**settings), 1000, 100, index, 1200, floor)
    assert benefit == (amount, 10 * index, decider)


@pytest.mark.parametrize("index", [100.05, Decimal("100.05")])
def test_half_a_dollar_rounds_up(index):
    assert indexed_benefit(BenefitRule(), 1000, 100, index, 1000).amount == 1001


def test_an_index_of_zero_or_a_multiple_below_one_is_refused():
    with pytest.raises(ValuationError, match="index at issue"):
        indexed_benefit(BenefitRule(), 1000, 0, 100, 1000)
    with pytest.raises(ValuationError, match="multiple"):
        BenefitRule(multiple=0.5)
