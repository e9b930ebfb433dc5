import pytest
from pytest import approx

from tests.valuation.printed import WHOLE_LIFE
from valuation import (
    Basis,
    ValuationError,
    compare_costs,
    equivalent_interest,
    reserves,
    table,
)

BASIS = Basis(table(7), 0.05)


def compare(age, premium, cash_at_10, cash_at_20, basis=BASIS, **more):
    cash = [0] * 9 + [cash_at_10] + [0] * 9 + [cash_at_20]
    return compare_costs(basis, age, [premium] * 20, [1000] * 20, cash, **more)


@pytest.mark.parametrize(
    ("policy", "in_hand", "surrender_cost", "mortality_adjusted"),
    [
        ((35, 12.25, 120.05, 274.51), 0, [3.16, 4.34], [3.37, 5.02]),
        ((35, 5.02, 22.36, 0), 0, [3.33, 5.02], [3.37, 5.02]),
        ((45, 12.25, 274.51, 449.76), 120.05, None, [7.86, 11.78]),
        ((45, 11.78, 54.78, 0), 0, None, [7.86, 11.78]),
    ],
)
def test_printed_indexes(policy, in_hand, surrender_cost, mortality_adjusted):
    found = compare(*policy, current_cash_value=in_hand)
    assert [row.mortality_adjusted_index for row in found] == approx(mortality_adjusted, abs=0.01)
    if surrender_cost:
        assert [row.surrender_cost_index for row in found] == approx(surrender_cost, abs=0.01)


@pytest.mark.parametrize(
    ("basis", "printed"), [(Basis(table(7), 0.06), 5.83), (Basis(table(7).times(1.25), 0.05), 5.19)]
)
def test_printed_indexes_on_other_bases(basis, printed):
    found = compare(35, 12.25, 120.05, 274.51, basis)[1]
    assert found.mortality_adjusted_index == approx(printed, abs=0.01)


def test_printed_equivalent_interest():
    found = [equivalent_interest(BASIS, 35, years) for years in (10, 20)]
    assert found == approx([0.0539, 0.0565], abs=0.00005)


def test_terminal_dividends_are_leveled_by_the_printed_factors():
    found = compare(35, 20, 0, 0, terminal_dividends=[100] * 20)
    assert [row.net_payment_index for row in found] == approx([20, 20])
    factors = [100 / (20 - row.surrender_cost_index) for row in found]
    assert factors == approx([13.207, 34.719], abs=0.0005)


def test_dividends_come_at_the_end_of_the_year():
    assert compare(35, 20, 0, 0, dividends=[2.1] * 20)[0].net_payment_index == approx(18)


def test_indexes_are_per_thousand_of_the_equivalent_level_benefit():
    benefits = [1000 * 1.05**t for t in range(10)]
    (found,) = compare_costs(BASIS, 35, [0.02 * b for b in benefits], benefits, [0] * 10)
    assert (found.years, found.net_payment_index) == (10, approx(20))


def test_printed_linton_yield():
    yields = [row.linton_yield for row in compare(35, 12.25, 120.05, 274.51)]
    assert yields == approx([0.05, 0.05], abs=0.0001)
    assert compare(35, 5.02, 22.36, 0)[1].linton_yield is None


def test_a_policy_in_force_at_net_cost_yields_the_basis_rate_whatever_it_refunds():
    held = reserves(BASIS, WHOLE_LIFE, 35)
    premium, cash = 1000 * held.renewal_premium, 1000 * held.terminal
    found = compare(
        45, premium + 2, cash[20], cash[30], dividends=[2.1] * 20, current_cash_value=cash[10]
    )
    # Only survivors get the dividend, so it returns a little less than the 2 paid for it.
    assert all(0.0495 < row.linton_yield < 0.05 for row in found)


def test_a_poor_policy_has_a_negative_yield():
    assert compare(35, 30, 50, 100)[0].linton_yield < -0.2


@pytest.mark.parametrize(
    ("cause", "figures"),
    [
        ("figures for 10 years, not 9", ([1] * 9, [1] * 9, [1] * 9)),
        ("10 premiums but 9 cash values", ([1] * 10, [1] * 10, [1] * 9)),
        ("premium in year 10", ([1] * 9 + [-1], [1] * 10, [1] * 10)),
        ("no death benefit", ([1] * 10, [0] * 10, [1] * 10)),
    ],
)
def test_faulty_figures_are_refused(cause, figures):
    with pytest.raises(ValuationError, match=cause):
        compare_costs(BASIS, 35, *figures)
