"""The index accumulation method: values that rise with the benefit.

A value has two components. The first is the level plan's value, on the benefit actually reached.
The second, on the original face, funds in advance the rises that an assumed index would bring.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from valuation.arrays import RATEBOOK_UNIT, Array, floored, frozen, raised
from valuation.basis import Basis
from valuation.errors import check_between, check_rate
from valuation.indexed.benefit import LARGEST_MULTIPLE
from valuation.nonforfeiture import (
    Law,
    allowance_of_1980,
    average_amount,
    cash_values,
    older_law_premium,
    whole_life_adjusted_premium,
)
from valuation.plans import Plan
from valuation.present_values import CACHE_SIZE, Factors, factors


@dataclass(frozen=True, eq=False)
class Components:
    """A reserve or cash value by duration 0..n, with the premiums behind it, all per 1."""

    premium: float
    """The level plan's premium: P for reserves, PA for cash values."""
    extra_premium: float
    """P̄: the premium that pays for the assumed rises."""
    first: Array
    """V(t), per 1 of the benefit reached at t."""
    second: Array
    """max(0, U(t) − P̄ ä(y)), per 1 of the original face."""

    @property
    def whole_premium(self) -> float:
        """P + P̄: per 1 of face, or per 1 of the benefit reached where premiums rise."""
        return self.premium + self.extra_premium

    def value(self, duration: int, benefit: float, face: float) -> float:
        """benefit × component 1 + face × component 2, the benefit being as indexed at t."""
        check_between("duration", duration, 0, len(self.first) - 1)
        return float(benefit * self.first[duration] + face * self.second[duration])


@dataclass(frozen=True, eq=False)
class Accumulation:
    """The values of one plan and issue age. Made by `index_accumulation`."""

    factors: Factors
    assumed_benefit: Array
    """S̄(t): the benefit that the assumed index gives at t, per 1 of face."""
    reserve: Components
    """Net level."""
    cash: Components
    """Unrounded."""
    ratebook_first: Array
    """Cash component 1 per 1,000 of benefit, raised to the next dollar."""
    ratebook_second: Array
    """Cash component 2 per 1,000 of face, raised to the next dollar."""

    def cash_value(self, duration: int, benefit: float, face: float) -> float:
        """A policy's cash value at t, from the ratebook figures and the benefit indexed at t."""
        check_between("duration", duration, 0, self.factors.years)
        first, second = self.ratebook_first[duration], self.ratebook_second[duration]
        return float(benefit * first + face * second) / RATEBOOK_UNIT


@lru_cache(CACHE_SIZE, typed=True)
def index_accumulation(
    basis: Basis,
    plan: Plan,
    issue_age: int,
    law: Law = "older",
    *,
    rising_premiums: bool = False,
    growth: float = 0.03,
    multiple: float | None = 2.0,
) -> Accumulation:
    """Values on the assumption that the benefit is S̄(t) = min((1 + growth)^t, multiple)."""
    check_rate("assumed growth", growth)
    if multiple is not None:
        check_between("multiple of the face", multiple, 1, LARGEST_MULTIPLE)
    life = factors(basis, plan, issue_age)
    assumed = frozen(np.minimum((1.0 + growth) ** np.arange(life.years + 1), multiple or np.inf))
    funding = _Funding(life, assumed, rising_premiums)
    cash = funding.cash_components(law)
    return Accumulation(
        factors=life,
        assumed_benefit=assumed,
        reserve=funding.reserve_components(),
        cash=cash,
        ratebook_first=raised(RATEBOOK_UNIT * cash.first),
        ratebook_second=raised(RATEBOOK_UNIT * cash.second),
    )


@dataclass(frozen=True)
class _Funding:
    life: Factors
    assumed: Array
    rising_premiums: bool

    def reserve_components(self) -> Components:
        premium = self.life.net_level_premium
        return self._components(premium, self._rises(premium)[0] / self._annuity()[0])

    def cash_components(self, law: Law) -> Components:
        """P̄ funds the rises, and the whole contract's allowance less the one already in PA."""
        life = self.life
        level = cash_values(life.basis, life.plan, life.issue_age, law)
        premium, annuity = level.adjusted_premium, self._annuity()[0]
        to_fund = self._rises(premium)[0] - level.allowance
        if law == "1980":
            net_premium = life.value_of_benefits(self.assumed)[0] / life.annuity[0]
            allowance = allowance_of_1980(net_premium, average_amount(self.assumed))
            return self._components(premium, (to_fund + allowance) / annuity)
        # The limit stays 0.04 and is not scaled by L̄: so the published tables were computed.
        amount = self._level_amount()
        life_premium = amount * whole_life_adjusted_premium(life.basis, life.issue_age)
        whole = older_law_premium(premium * annuity + to_fund, annuity, life_premium, amount)
        return self._components(premium, whole - premium)

    def _components(self, premium: float, extra: float) -> Components:
        first = floored(np.append(0.0, self.life.prospective_value(premium)[1:]))
        second = floored(np.append(0.0, (self._rises(premium) - extra * self._annuity())[1:]))
        return Components(premium, float(extra), first, second)

    def _rises(self, premium: float) -> Array:
        """U(t): the value of the costs u(s), s > t, of keeping up with the assumed benefit."""
        life = self.life
        cost = np.diff(self.assumed, prepend=1.0) * floored(life.prospective_value(premium))
        if not self.rising_premiums:
            cost += (self.assumed - 1) * premium * life.premium_due
        return life.value_of_payments(cost) - cost

    def _annuity(self) -> Array:
        """ä(y) for the extra premium, weighted by S̄ where premiums rise."""
        if self.rising_premiums:
            return self.life.value_of_payments(self.assumed * self.life.premium_due)
        return self.life.annuity

    def _level_amount(self) -> float:
        """L̄: the level amount equivalent to the assumed death benefits."""
        claims = self.life.term_cost * self.life.pure_endowment
        return float(np.average(self.assumed, weights=claims)) if claims.any() else 1.0
