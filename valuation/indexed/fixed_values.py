"""The change of state method: values fixed at issue that suffice whatever the index does.

For each duration t apart, it values a policy whose benefits were at their least up to t and are
at their greatest afterward. No other path leaves more to fund, or less premium to fund it with.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import get_args

import numpy as np

from valuation.arrays import RATEBOOK_UNIT, Array, amount_bought, floored, frozen, raised
from valuation.basis import Basis
from valuation.errors import ValuationError, check_choice
from valuation.indexed.bounds import Schedule, by_duration, income_weights
from valuation.net_premium import ReserveMethod, reserves
from valuation.nonforfeiture import (
    AVERAGING_YEARS,
    Law,
    adjusted_premium,
    allowance_of_1980,
    average_amount,
    older_law_premium,
    whole_life_adjusted_premium,
)
from valuation.plans import Plan
from valuation.present_values import CACHE_SIZE, Factors, factors

INCOME_RATEBOOK_UNIT = 10.0


@dataclass(frozen=True, eq=False)
class ChangeOfState:
    """Values by duration 0..n, per 1 of face (or of monthly income) unless named `ratebook`."""

    factors: Factors
    ratebook_unit: float
    """The face that the ratebook figures are for: 1,000, or 10 a month."""
    weights: Array
    """What a death in the year ahead costs per 1 of benefit: 1, or the commuted income."""
    least: Array
    """The least benefit in the year ahead, the paid-up floor included."""
    greatest: Array
    """The greatest benefit in the year ahead."""
    greatest_value: Array
    """The value of the greatest benefits that remain."""
    level_amount: Array
    """L(t): the level benefit equivalent to the least up to t and the greatest afterward."""
    cash_value: Array
    """Unrounded, and never below 0."""
    paid_up_price: Array
    """The net single premium for paid-up coverage of 1."""

    @cached_property
    def ratebook_cash_value(self) -> Array:
        """The cash value per ratebook unit, raised to the next dollar."""
        return raised(self.ratebook_unit * self.cash_value)

    @cached_property
    def ratebook_paid_up(self) -> Array:
        """What the ratebook cash value buys, raised again, and never above the greatest benefit."""
        bought = raised(amount_bought(self.ratebook_cash_value, self.paid_up_price))
        return frozen(np.minimum(bought, round(self.ratebook_unit * self.greatest.max(), 7)))

    @cached_property
    def net_level_reserve(self) -> Array:
        """The greatest benefits' value less L(t) P ä(y), never below 0."""
        return self._reserve("net_level")

    @cached_property
    def crvm_reserve(self) -> Array:
        """The greatest benefits' value less L(t) β ä(y), never below 0."""
        return self._reserve("crvm")

    @property
    def issue_premium(self) -> float:
        """L(0) P: the net level premium for the greatest benefits, to load for a gross premium."""
        return float(self.level_amount[0]) * self.factors.net_level_premium

    def reserve(self, method: ReserveMethod) -> Array:
        """The terminal reserves by either method."""
        check_choice("reserve method", method, get_args(ReserveMethod))
        return self.crvm_reserve if method == "crvm" else self.net_level_reserve

    def net_premium(self, method: ReserveMethod) -> Array:
        """The valuation net premium due at t: L(t) times the level plan's."""
        life = self.factors
        level_plan = reserves(life.basis, life.plan, life.issue_age, method)
        return frozen(self.level_amount * level_plan.net_premium)

    def _reserve(self, method: ReserveMethod) -> Array:
        future_premiums = self.factors.annuity * self.level_amount
        life = self.factors
        premium = reserves(life.basis, life.plan, life.issue_age, method).renewal_premium
        return floored(np.append(0.0, (self.greatest_value - premium * future_premiums)[1:]))


@lru_cache(CACHE_SIZE, typed=True)
def change_of_state(
    basis: Basis,
    plan: Plan,
    issue_age: int,
    law: Law = "older",
    greatest: Schedule = 2.0,
    least: Schedule = 1.0,
) -> ChangeOfState:
    """Values for a plan whose benefit stays between two schedules. Paid-up is the same plan."""
    life = factors(basis, plan, issue_age)
    premium = adjusted_premium(basis, plan, issue_age, law)
    return _Contract(life, law, premium, life.insurance).values(least, greatest)


@lru_cache(CACHE_SIZE, typed=True)
def income_protection(
    basis: Basis, years: int, issue_age: int, law: Law = "older", greatest: Schedule = 2.0
) -> ChangeOfState:
    """Values for an indexed 1 a month from death to the end of `years`. Paid-up is an income."""
    life = factors(basis, Plan.term(years), issue_age)
    premium = adjusted_premium(basis, life.plan, issue_age, law)
    weights = income_weights(basis, years)
    contract = _Contract(life, law, premium, life.value_of_benefits(weights), weights)
    return contract.values(1.0, greatest, INCOME_RATEBOOK_UNIT)


@lru_cache(CACHE_SIZE, typed=True)
def increase_rider(
    basis: Basis, years: int, issue_age: int, law: Law = "older", greatest: Schedule = 1.0
) -> ChangeOfState:
    """Values for the increase alone, for `years`, on level whole life. Paid-up is whole life.

    `greatest` is the greatest increase, so 1 lets the whole benefit double. Under the older law
    the allowance per 1 of insurance is on the rider's whole life equivalent, A_term/A_life.
    """
    life = factors(basis, Plan.term(years), issue_age)
    term, annuity = float(life.insurance[0]), float(life.annuity[0])
    life_premium = whole_life_adjusted_premium(basis, issue_age)
    premium = older_law_premium(term, annuity, life_premium, term / float(life.life_insurance[0]))
    return _Contract(life, law, premium, life.life_insurance).values(0.0, greatest)


@dataclass(frozen=True)
class _Contract:
    """What tells the plans apart. `level_premium` is PA for a level 1 under the older law."""

    life: Factors
    law: Law
    level_premium: float
    paid_up_price: Array
    income_weights: Array | None = None

    @cached_property
    def weights(self) -> Array:
        level = frozen(np.ones(self.life.years + 1))
        return level if self.income_weights is None else self.income_weights

    def values(
        self, least: Schedule, greatest: Schedule, unit: float = RATEBOOK_UNIT
    ) -> ChangeOfState:
        life, years = self.life, self.life.years
        lows, highs = by_duration(least, years).copy(), by_duration(greatest, years)
        self._check(lows, highs)
        greatest_value = life.value_of_benefits(highs * self.weights)
        share_of_cost = self.weights * life.term_cost * life.pure_endowment / life.insurance[0]
        level_amount = np.full(years + 1, greatest_value[0] / life.insurance[0])
        cash_value = np.zeros(years + 1)
        for t in range(1, years + 1):
            level_amount[t] = level_amount[t - 1] - (highs - lows)[t - 1] * share_of_cost[t - 1]
            if self.law == "older":
                premium = level_amount[t] * self.level_premium
                value = greatest_value[t] - premium * life.annuity[t]
            else:
                value = self._value_under_1980_law(t, lows, highs)
            cash_value[t] = max(0.0, value)
            if self.paid_up_price[t] > 0:
                lows[t] = max(lows[t], cash_value[t] / self.paid_up_price[t])
        return ChangeOfState(
            factors=life,
            ratebook_unit=unit,
            weights=self.weights,
            least=frozen(lows),
            greatest=highs,
            greatest_value=greatest_value,
            level_amount=frozen(level_amount),
            cash_value=frozen(cash_value),
            paid_up_price=self.paid_up_price,
        )

    def _check(self, lows: Array, highs: Array) -> None:
        check_choice("nonforfeiture law", self.law, get_args(Law))
        if (lows > highs).any():
            raise ValuationError("The least benefit cannot be more than the greatest.")
        if self.life.insurance[0] == 0:
            raise ValuationError("The table has no deaths in the plan's years.")

    def _value_under_1980_law(self, t: int, lows: Array, highs: Array) -> float:
        """The greatest value among schedules that stay at year t's least through a year k.

        A rise that comes late in the first ten years shrinks this law's allowance, so the
        earliest rise is not always the one that needs most.
        """
        last_k = max(t, min(AVERAGING_YEARS, self.life.years))
        schedules = (
            np.concatenate([lows[:t], np.full(k - t, lows[t - 1]), highs[k:]])
            for k in range(t, last_k + 1)
        )
        return max(self._minimum_value(t, schedule * self.weights) for schedule in schedules)

    def _minimum_value(self, t: int, benefits: Array) -> float:
        """The 1980 law's value at t for benefits known at issue, by their own adjusted premium."""
        value, annuity = self.life.value_of_benefits(benefits), self.life.annuity
        allowance = allowance_of_1980(value[0] / annuity[0], average_amount(benefits))
        return float(value[t] - (value[0] + allowance) / annuity[0] * annuity[t])
