"""Cost comparison: the NAIC indexes, Trowbridge's mortality-adjusted index, the Linton yield."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from valuation.arrays import RATEBOOK_UNIT, Array, frozen
from valuation.basis import Basis
from valuation.errors import ValuationError, check_amount, check_whole
from valuation.plans import Plan
from valuation.present_values import factors

# The Linton yield is looked for between neighbors here, lowest first.
_TRIAL_YIELDS = (-0.999, -0.5, -0.2, -0.1, 0.0, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0)


class CostIndexes(NamedTuple):
    """A policy's yearly cost over a period, per 1,000 of its equivalent level death benefit."""

    years: int
    net_payment_index: float
    """Premiums less dividends, leveled at interest."""
    surrender_cost_index: float
    """The same, less the closing cash value and terminal dividend."""
    mortality_adjusted_index: float
    """The surrender cost leveled at interest and survivorship, which compares unlike plans."""
    linton_yield: float | None
    """The yearly return on the savings, 0.05 being 5%. None without a closing cash value."""


def compare_costs(
    basis: Basis,
    age: int,
    premiums: Sequence[float],
    benefits: Sequence[float],
    cash_values: Sequence[float],
    dividends: Sequence[float] | None = None,
    terminal_dividends: Sequence[float] | None = None,
    *,
    current_cash_value: float = 0.0,
    periods: Sequence[int] = (10, 20),
) -> list[CostIndexes]:
    """The indexes for each of the `periods` that the figures reach, for a life now aged `age`.

    The figures are amounts for years 1, 2, …: premiums at the start of the year, dividends and
    cash values at its end. For a policy in force, `current_cash_value` counts as paid now.
    """
    length = len(premiums)
    check_amount("current cash value", current_cash_value)
    for years in periods:
        check_whole("period in years", years, least=1)
    if not any(years <= length for years in periods):
        raise ValuationError(
            f"A comparison needs figures for {min(periods, default=1)} years, not {length}."
        )
    paid = _column("premium", premiums, length)
    cover = _column("death benefit", benefits, length)
    cash = _column("cash value", cash_values, length)
    returned = _column("dividend", dividends, length)
    terminal = _column("terminal dividend", terminal_dividends, length)
    return [
        _Period(
            current_cash_value, paid[:n], cover[:n], returned[:n], cash[n - 1], terminal[n - 1]
        ).indexes(basis, age)
        for n in periods
        if n <= length
    ]


def equivalent_interest(basis: Basis, age: int, years: int) -> float:
    """i′, where (1 + i′)^n = D(x)/D(x+n): interest alone that discounts as the basis does."""
    survival = float(factors(basis, Plan.term(years), age).pure_endowment[-1])
    if survival == 0:
        raise ValuationError(f"On this table nobody aged {age} lives {years} more years.")
    return float(survival ** (-1 / years) - 1)


def _column(name: str, amounts: Sequence[float] | None, length: int) -> Array:
    if amounts is None:
        return frozen(np.zeros(length))
    if len(amounts) != length:
        raise ValuationError(f"There are {length} premiums but {len(amounts)} {name}s.")
    for year, amount in enumerate(amounts, 1):
        check_amount(f"{name} in year {year}", float(amount))
    return frozen(amounts)


@dataclass(frozen=True)
class _Period:
    opening_cash: float
    premiums: Array
    benefits: Array
    dividends: Array
    closing_cash: float
    terminal_dividend: float

    def indexes(self, basis: Basis, age: int) -> CostIndexes:
        years = len(self.premiums)
        life = factors(basis, Plan.term(years), age)
        at_interest = basis.discount ** np.arange(years + 1.0)
        surrender = self.closing_cash + self.terminal_dividend
        return CostIndexes(
            years=years,
            net_payment_index=self._index(at_interest, 0.0),
            surrender_cost_index=self._index(at_interest, surrender),
            mortality_adjusted_index=self._index(life.pure_endowment, surrender),
            linton_yield=self._linton_yield(life.term_cost[:-1], surrender),
        )

    def _index(self, discount: Array, surrender: float) -> float:
        """The value of payments less what comes back, over that of a year's 1,000 of coverage."""
        paid = self.opening_cash + self.premiums @ discount[:-1]
        returned = self.dividends @ discount[1:] + surrender * discount[-1]
        thousands = self.benefits @ discount[:-1] / RATEBOOK_UNIT
        if thousands == 0:
            raise ValuationError("A policy with no death benefit has no cost index.")
        return float((paid - returned) / thousands)

    def _linton_yield(self, term_rates: Array, surrender: float) -> float | None:
        """The rate at which buying term and saving the rest comes to the surrender value."""

        def surplus(rate: float) -> float:
            fund = self.opening_cash
            years = zip(self.premiums, self.benefits, self.dividends, term_rates, strict=True)
            for premium, benefit, dividend, term_rate in years:
                fund = (fund + premium - benefit * term_rate) / (1 / (1 + rate) - term_rate)
                fund -= dividend
            return float(fund - surrender)

        if self.closing_cash == 0:
            return None
        rates = [rate for rate in _TRIAL_YIELDS if 1 / (1 + rate) > term_rates.max()]
        for low, high in pairwise(rates):
            if surplus(low) < 0 <= surplus(high):
                return _bisect(surplus, low, high)
        return None


def _bisect(rising: Callable[[float], float], low: float, high: float) -> float:
    while high - low > 1e-12:
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return (low + high) / 2
