"""Fixed premium variable life, after Fraser, Miller and Sternhell and their discussants.

F is the face per 1 of initial face, and F(0) = 1. It is all that a policy of any design carries
from year to year. Year t runs from duration t − 1 to t. A step uses plain floats only.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from valuation.arrays import Array, amount_bought
from valuation.basis import Basis
from valuation.errors import ValuationError, check_between, check_choice
from valuation.net_premium import ReserveMethod, reserves
from valuation.nonforfeiture import Law, cash_values
from valuation.plans import Plan
from valuation.present_values import CACHE_SIZE, Factors

__all__ = ["DESIGNS", "Design", "Step", "VariableLife", "variable_life", "z_factor"]

Design = Literal[
    "ratio",
    "cash_value_ratio",
    "additions",
    "difference",
    "funded",
    "converted",
    "term_and_fund",
    "unit",
]
Column = tuple[float, ...]

_PROPORTIONAL = ("ratio", "cash_value_ratio", "unit")
_NOISE = 1e-12


class Step(NamedTuple):
    """Where a policy stands, per 1 of initial face."""

    face: float
    """F(t), unrounded. It may be negative."""
    y: float
    """Y = F(t)/(F(t−1) Z): all that moved the face besides Z, chiefly the fixed premium."""
    z: float
    """Z: the fund's growth over the growth assumed."""
    reserve: float
    """It may be negative."""
    cash_value: float
    """Never below 0."""
    overdrawn: bool
    """Whether the fund drove the face or reserve below 0. Not so where V(t) itself is negative."""


@dataclass(frozen=True, slots=True, eq=False)
class VariableLife:
    """One design, plan and issue age. The columns are the fixed plan's, by duration 0..n."""

    design: Design
    years: int
    interest: float
    """i: the assumed rate."""
    mortality: Column
    """q for the year ahead."""
    claims: Column
    """The year-end cost of the year ahead's coverage of 1: q, times i/δ if claims are immediate."""
    fixed_reserve: Column
    """V(t), even where negative."""
    net_premium: Column
    """The net premium due at t, which is P(t+1)."""
    fixed_cash_value: Column
    """A(y) − PA ä(y), even where negative."""
    adjusted_premium: Column
    """PA where a premium is due at t."""
    excess_price: Column
    """R(t): the reserve for each 1 of face beyond the first."""
    unfunded: Column
    """k: the part of the face that is not yet paid for, and so does not vary."""

    def step(self, face: float, year: int, fund_return: float) -> Step:
        """The end of a year, from F(t−1) and the year's return j net of any asset charge."""
        self._check(face, year)
        z = z_factor(fund_return, self.interest)
        new_face = _FACES[self.design](self, face, year, z)
        reserve = self.reserve(new_face, year)
        overdrawn = new_face < 0 or reserve < -_NOISE <= self.fixed_reserve[year]
        y = new_face / (face * z) if face else 1.0
        return Step(new_face, y, z, reserve, self.cash_value(new_face, year), overdrawn)

    def within_year(self, face: float, year: int, fraction: float, return_so_far: float) -> Step:
        """A `fraction` into a year, supposing that the fund earns i for the rest of it.

        The cash value leaves out any premium paid for time not yet run. The reserve includes the
        unearned part of the year's net premium.
        """
        z = z_factor(return_so_far, self.interest, fraction)
        end = self.step(face, year, z * (1 + self.interest) - 1)
        premium = self.net_premium[year - 1] * self.premium_multiple(face)
        opening_reserve = self.reserve(face, year - 1) + premium
        opening_cash = self.cash_value(face, year - 1)
        return end._replace(
            reserve=(1 - fraction) * z * opening_reserve + fraction * end.reserve,
            cash_value=(1 - fraction) * z * opening_cash + fraction * end.cash_value,
        )

    def level_return(self, face: float, year: int) -> float:
        """The return j over a year that would leave F(t) equal to F(t−1)."""
        self._check(face, year)
        # In every design F(t) is a straight line in Z, so two points fix it.
        at_0, at_1 = (_FACES[self.design](self, face, year, z) for z in (0.0, 1.0))
        if abs(at_1 - at_0) < _NOISE:
            return self.interest
        return (face - at_0) / (at_1 - at_0) * (1 + self.interest) - 1

    def premium_multiple(self, face: float) -> float:
        """The premium for the year ahead over the first: F in the unit design, otherwise 1."""
        return face if self.design == "unit" else 1.0

    def reserve(self, face: float, duration: int) -> float:
        """V(t) + (F − 1) R(t), which is F V(t) in the designs where R is V."""
        check_between("duration", duration, 0, self.years)
        return self.fixed_reserve[duration] + (face - 1) * self.excess_price[duration]

    def cash_value(self, face: float, duration: int) -> float:
        """F times the fixed plan's where the reserve is F V(t); else it plus (F − 1) R(t)."""
        check_between("duration", duration, 0, self.years)
        fixed = self.fixed_cash_value[duration]
        if self.design in _PROPORTIONAL:
            return max(0.0, face * max(0.0, fixed))
        return max(0.0, fixed + (face - 1) * self.excess_price[duration])

    def _check(self, face: float, year: int) -> None:
        check_between("policy year", year, 1, self.years)
        if not math.isfinite(face):
            raise ValuationError(f"The face must be a number, not {face}.")


def z_factor(fund_return: float, interest: float, fraction: float = 1.0) -> float:
    """Z = (1 + j)/(1 + i)^f, a fraction f into the year. Paid-up coverage varies by this alone."""
    if not -1 < fund_return < math.inf:
        raise ValuationError(f"The fund's return must be above -100%, not {fund_return:.2%}.")
    check_between("fraction of the year", fraction, 0, 1)
    return (1 + fund_return) / math.pow(1 + interest, fraction)


def _diluted(face: float, value: float, premium: float) -> float:
    """F(t−1) Y: the value stands behind the face reached, but the premium behind only 1."""
    return (face * value + premium) / (value + premium) if value + premium else face


def _ratio(life: VariableLife, face: float, t: int, z: float) -> float:
    """New York Life: the reserve stays the fixed plan's per 1 of face."""
    return _diluted(face, life.fixed_reserve[t - 1], life.net_premium[t - 1]) * z


def _cash_value_ratio(life: VariableLife, face: float, t: int, z: float) -> float:
    """Turner: the same on cash values and adjusted premiums."""
    return _diluted(face, max(0.0, life.fixed_cash_value[t - 1]), life.adjusted_premium[t - 1]) * z


def _excess_bought(life: VariableLife, face: float, t: int, z: float) -> float:
    """Walker and Booth: earnings beyond i buy extra face, reserved for at R."""
    i, j = life.interest, z * (1 + life.interest) - 1
    gain = (life.fixed_reserve[t - 1] + life.net_premium[t - 1]) * (j - i)
    brought_forward = (face - 1) * life.excess_price[t - 1] * (1 + j)
    price = life.claims[t - 1] + (1 - life.mortality[t - 1]) * life.excess_price[t]
    return 1 + (gain + brought_forward) / price


def _funded_part_varies(life: VariableLife, face: float, t: int, z: float) -> float:
    """Fairbanks and Baughman: only the part of the face already paid for follows the fund."""
    k = life.unfunded[t]
    return k + (face - k) * z


def _term_and_fund(life: VariableLife, face: float, t: int, z: float) -> float:
    """Cooper: decreasing term of 1 − V(t), and a fund that takes the rest of each premium."""
    term, claims = 1 - life.fixed_reserve[t], life.claims[t - 1]
    saved = life.net_premium[t - 1] - claims * term / (1 + life.interest)
    fund = (life.reserve(face, t - 1) + saved) * z * (1 + life.interest)
    # The divisor is 1 unless claims are immediate, when the fund leaves early on a death.
    return term + fund / (claims + 1 - life.mortality[t - 1])


def _unit(life: VariableLife, face: float, t: int, z: float) -> float:
    """The Dutch design: face and premium are both fixed in units of the fund."""
    return face * z


_FACES: dict[Design, Callable[[VariableLife, float, int, float], float]] = {
    "ratio": _ratio,
    "cash_value_ratio": _cash_value_ratio,
    "additions": _excess_bought,
    "difference": _excess_bought,
    "funded": _funded_part_varies,
    "converted": _funded_part_varies,
    "term_and_fund": _term_and_fund,
    "unit": _unit,
}
DESIGNS: tuple[Design, ...] = tuple(_FACES)


@lru_cache(CACHE_SIZE, typed=True)
def variable_life(
    basis: Basis,
    plan: Plan,
    issue_age: int,
    design: Design = "ratio",
    method: ReserveMethod = "net_level",
    law: Law = "older",
) -> VariableLife:
    """Everything that a design's steps need, computed once."""
    check_choice("design", design, DESIGNS)
    fixed = reserves(basis, plan, issue_age, method)
    cash = cash_values(basis, plan, issue_age, law)
    life = fixed.factors
    return VariableLife(
        design=design,
        years=life.years,
        interest=basis.interest,
        mortality=_column(life.mortality),
        claims=_column(life.mortality * basis.claim_factor),
        fixed_reserve=_column(fixed.unfloored),
        net_premium=_column(fixed.net_premium),
        fixed_cash_value=_column(cash.unfloored),
        adjusted_premium=_column(cash.adjusted_premium * life.premium_due),
        excess_price=_column(_excess_price(design, life, fixed.unfloored)),
        unfunded=_column(_unfunded(design, life, fixed.renewal_premium)),
    )


def _excess_price(design: Design, life: Factors, reserve: Array) -> Array:
    if design in _PROPORTIONAL:
        return reserve
    if design == "additions":
        return life.life_insurance
    if design in ("funded", "converted"):
        return life.insurance
    return np.ones(life.years + 1)


def _unfunded(design: Design, life: Factors, premium: float) -> Array:
    if design == "converted":
        return np.maximum(0.0, 1 - np.arange(life.years + 1) / life.premium_years)
    return amount_bought(premium * life.annuity, life.insurance)


def _column(values: Array) -> Column:
    return tuple(values.tolist())
