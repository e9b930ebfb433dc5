"""Net premium reserves: net level, and the Commissioners Reserve Valuation Method (CRVM)."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, get_args

import numpy as np

from valuation.arrays import Array, floored, frozen
from valuation.basis import Basis
from valuation.errors import check_amount, check_choice
from valuation.plans import Plan
from valuation.present_values import CACHE_SIZE, Factors, factors

ReserveMethod = Literal["net_level", "crvm"]


@dataclass(frozen=True, eq=False)
class Reserves:
    """Net premiums and reserves per 1 of face, by duration 0..n. Made by `reserves`."""

    factors: Factors
    allowance: float
    """E(x): the first year's expense allowance; 0 for net level."""
    renewal_premium: float
    """P, or β for CRVM."""
    net_premium: Array
    """The net premium due at t: β − E(x) at issue, and 0 once paid up."""
    unfloored: Array
    """A(y) − β ä(y), even where negative; 0 at issue."""
    terminal: Array
    """V(t): the reserve held at the end of year t, never below 0."""

    @cached_property
    def mean(self) -> Array:
        """The mean reserve for the policy year that starts at t; 0 at n."""
        opening, closing = self.terminal[:-1], self.terminal[1:]
        return frozen([*map(mean_reserve, opening, self.net_premium, closing), 0.0])

    def deficiency(self, gross_premium: float) -> Array:
        """The value at t of any excess of the net premiums over a gross premium per 1 of face."""
        check_amount("gross premium", gross_premium)
        return self.factors.value_of_payments(floored(self.net_premium - gross_premium))


@lru_cache(CACHE_SIZE, typed=True)
def reserves(
    basis: Basis, plan: Plan, issue_age: int, method: ReserveMethod = "net_level"
) -> Reserves:
    """The net premiums and terminal reserves of a level plan, computed once."""
    check_choice("reserve method", method, get_args(ReserveMethod))
    life = factors(basis, plan, issue_age)
    allowance = crvm_allowance(basis, plan, issue_age) if method == "crvm" else 0.0
    renewal = float((life.insurance[0] + allowance) / life.annuity[0])
    net_premium = renewal * life.premium_due
    net_premium[0] -= allowance
    unfloored = frozen(np.append(0.0, life.prospective_value(renewal)[1:]))
    return Reserves(life, allowance, renewal, frozen(net_premium), unfloored, floored(unfloored))


def crvm_allowance(basis: Basis, plan: Plan, issue_age: int) -> float:
    """E(x) = min(βF, P19) − c(x), per 1 of face: never negative, and 0 for a single premium."""
    life = factors(basis, plan, issue_age)
    if life.premium_years < 2:
        return 0.0
    preliminary_term = life.insurance[1] / life.annuity[1]
    limit = nineteen_payment_premium(basis, issue_age)
    return max(0.0, float(min(preliminary_term, limit) - life.term_cost[0]))


def nineteen_payment_premium(basis: Basis, issue_age: int) -> float:
    """P19: the net premium for 19-payment life a year after issue, which limits the allowance.

    On a select table it is for the same life a year on, [x]+1, and not for one selected at x+1.
    That keeps 20-payment life the dearest plan with a full preliminary term allowance.
    """
    life = factors(basis, Plan.limited_pay(20), issue_age)
    return float(life.insurance[1] / life.annuity[1]) if life.premium_years > 1 else 0.0


def mean_reserve(opening: float, net_premium: float, closing: float) -> float:
    """The reserve at mid-year: half of the two terminal reserves and the year's net premium."""
    return float(opening + net_premium + closing) / 2


def deficiency_reserve(net_premium: float, gross_premium: float, annuity: float) -> float:
    """The value of any excess of a level net premium over the gross, `annuity` being ä(y)."""
    check_amount("gross premium", gross_premium)
    return float(max(0.0, net_premium - gross_premium) * annuity)
