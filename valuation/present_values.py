"""The present values of one plan, on one basis, for one issue age.

Every array is read-only and indexed by duration t = 0..n. A value stands at the anniversary t,
before the premium then due. A rate or payment at t belongs to the policy year that starts there,
and is 0 at n.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from valuation.arrays import Array, frozen
from valuation.basis import Basis
from valuation.plans import Plan

# Room for every issue age of some dozens of products, at a few kilobytes each.
CACHE_SIZE = 4096


@dataclass(frozen=True, eq=False)
class Factors:
    """Present values per 1 of face, for a life selected at `issue_age`. Made by `factors`."""

    basis: Basis
    plan: Plan
    issue_age: int
    years: int
    premium_years: int

    @cached_property
    def mortality(self) -> Array:
        """q(y): the chance of dying in the year ahead."""
        return frozen([*self.basis.table.rates_from(self.issue_age)[: self.years], 0.0])

    @cached_property
    def term_cost(self) -> Array:
        """c(y) = C(y)/D(y): the net premium for one year's coverage."""
        return frozen(self.mortality * self.basis.discount * self.basis.claim_factor)

    @cached_property
    def survival_discount(self) -> Array:
        """v p(y) = D(y+1)/D(y): the value of 1 due in a year if the life survives."""
        return frozen([*(1 - self.mortality[:-1]) * self.basis.discount, 0.0])

    @cached_property
    def pure_endowment(self) -> Array:
        """D(y)/D(x): the value at issue of 1 due at t if the life survives."""
        return frozen([1.0, *np.cumprod(self.survival_discount[:-1])])

    @cached_property
    def premium_due(self) -> Array:
        """1 where a premium is due, and 0 elsewhere."""
        return frozen(np.arange(self.years + 1) < self.premium_years)

    @property
    def maturity(self) -> float:
        """What a survivor is paid at n: 0 on term, otherwise 1."""
        return 0.0 if self.plan.kind == "term" else 1.0

    @cached_property
    def insurance(self) -> Array:
        """A(y): the value of the remaining benefits of 1."""
        return self.value_of_benefits(np.ones(self.years + 1))

    @cached_property
    def annuity(self) -> Array:
        """ä(y): the value of the remaining premiums of 1."""
        return self.value_of_payments(self.premium_due)

    @cached_property
    def life_insurance(self) -> Array:
        """A_life(y): the value of whole life coverage of 1, whatever the plan."""
        whole_life = factors(self.basis, Plan.whole_life(), self.issue_age)
        return whole_life.insurance[: self.years + 1]

    @cached_property
    def net_level_premium(self) -> float:
        """P = A(x)/ä(x): yearly, in advance."""
        return float(self.insurance[0] / self.annuity[0])

    def value_of_payments(self, payments: Array) -> Array:
        """At each t, the value of `payments[s]`, due at each s ≥ t if the life is then alive."""
        # Working back from the end needs no division by D, which is 0 after a rate of 1.
        values: list[float] = payments.tolist()
        survival_discount = self.survival_discount.tolist()
        for t in reversed(range(self.years)):
            values[t] += survival_discount[t] * values[t + 1]
        return frozen(values)

    def value_of_benefits(self, benefits: Array) -> Array:
        """At each t, the value of the plan with death benefits that vary, maturing for the last."""
        costs = benefits * self.term_cost
        costs[-1] = benefits[-1] * self.maturity
        return self.value_of_payments(costs)

    def prospective_value(self, premium: float) -> Array:
        """A(y) − premium × ä(y), which may be negative."""
        return frozen(self.insurance - premium * self.annuity)


@lru_cache(CACHE_SIZE, typed=True)
def factors(basis: Basis, plan: Plan, issue_age: int) -> Factors:
    """The present values of a plan, computed once."""
    return Factors(basis, plan, issue_age, *plan.periods(basis.table, issue_age))
