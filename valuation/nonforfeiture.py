"""Adjusted premiums and minimum cash values under the Standard Nonforfeiture Law."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, get_args

from valuation.arrays import Array, amount_bought, floored
from valuation.basis import Basis
from valuation.errors import check_choice
from valuation.plans import Plan
from valuation.present_values import CACHE_SIZE, Factors, factors

Law = Literal["older", "1980"]

# Both laws count a premium toward the allowance only up to this, per 1 of insurance.
PREMIUM_LIMIT = 0.04
# The 1980 law measures a benefit that is not level by its average over these first years.
AVERAGING_YEARS = 10


@dataclass(frozen=True, eq=False)
class CashValues:
    """Minimum values per 1 of face, unrounded, by duration 0..n. Made by `cash_values`."""

    factors: Factors
    adjusted_premium: float
    """PA: yearly, in advance."""
    unfloored: Array
    """A(y) − PA ä(y), even where negative."""
    cash_value: Array
    """The same, never below 0."""
    paid_up: Array
    """The reduced paid-up amount of the same plan: cash value / A(y)."""

    @property
    def allowance(self) -> float:
        """The expense allowance in the adjusted premiums: PA ä(x) − A(x)."""
        return -float(self.unfloored[0])


@lru_cache(CACHE_SIZE, typed=True)
def cash_values(basis: Basis, plan: Plan, issue_age: int, law: Law = "older") -> CashValues:
    """The adjusted premium, cash values and paid-up amounts of a level plan, computed once."""
    life = factors(basis, plan, issue_age)
    premium = adjusted_premium(basis, plan, issue_age, law)
    unfloored = life.prospective_value(premium)
    cash_value = floored(unfloored)
    paid_up = amount_bought(cash_value, life.insurance)
    return CashValues(life, premium, unfloored, cash_value, paid_up)


def adjusted_premium(basis: Basis, plan: Plan, issue_age: int, law: Law = "older") -> float:
    """PA: the level premium per 1 of face that funds the benefits and the law's allowance."""
    check_choice("nonforfeiture law", law, get_args(Law))
    life = factors(basis, plan, issue_age)
    insurance, annuity = float(life.insurance[0]), float(life.annuity[0])
    if law == "1980":
        return (insurance + allowance_of_1980(life.net_level_premium)) / annuity
    return older_law_premium(insurance, annuity, whole_life_adjusted_premium(basis, issue_age))


def whole_life_adjusted_premium(basis: Basis, issue_age: int) -> float:
    """PA_life: the older law's adjusted premium for whole life, per 1 of face."""
    life = factors(basis, Plan.whole_life(), issue_age)
    return older_law_premium(float(life.insurance[0]), float(life.annuity[0]), PREMIUM_LIMIT)


def older_law_premium(
    benefits: float, annuity: float, life_premium: float, amount: float = 1.0
) -> float:
    """The PA in: PA ä = benefits + 0.02 amount + 0.40 min(PA, 0.04) + 0.25 min(PA, PA_life, 0.04).

    The right side is the least of three straight lines in PA (no limit reached, the lower one,
    both), so PA is the least of their three solutions.
    """
    fixed = benefits + 0.02 * amount
    lower_limit = min(life_premium, PREMIUM_LIMIT)
    return min(
        fixed / (annuity - 0.65),
        (fixed + 0.25 * lower_limit) / (annuity - 0.40),
        (fixed + 0.25 * lower_limit + 0.40 * PREMIUM_LIMIT) / annuity,
    )


def allowance_of_1980(net_level_premium: float, amount: float = 1.0) -> float:
    """The 1980 law's allowance at issue: 0.01 amount + 1.25 min(P, 0.04 amount)."""
    return 0.01 * amount + 1.25 * min(net_level_premium, PREMIUM_LIMIT * amount)


def average_amount(benefits: Array) -> float:
    """The 1980 law's amount: the mean death benefit of the first ten years, from those at 0..n."""
    return float(benefits[:-1][:AVERAGING_YEARS].mean())
