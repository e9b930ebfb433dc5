"""What a cash value buys when premiums stop, and what that coverage is worth later.

A duration may be fractional. Between anniversaries the value of any coverage is on a straight line
between its values at the two, just as a cash value is.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from valuation.arrays import Array, interpolate
from valuation.basis import Basis
from valuation.errors import ValuationError, check_amount, check_between, check_positive
from valuation.plans import Plan
from valuation.present_values import Factors, factors

DAYS_IN_YEAR = 365


class ExtendedTerm(NamedTuple):
    """Term insurance bought by a cash value."""

    years: int
    days: int
    expiry: float
    """The duration since issue at which the coverage ends."""
    pure_endowment: float
    """On an endowment plan, the sum at maturity bought by what is left. Otherwise 0."""
    outlasts_plan: bool
    """Whether the value buys term to the plan's end with something left."""


def paid_up_value(basis: Basis, plan: Plan, issue_age: int, duration: float) -> float:
    """A(y): the net single premium for the rest of the plan, per 1 of face."""
    return interpolate(factors(basis, plan, issue_age).insurance, duration)


def reduced_paid_up(
    basis: Basis, plan: Plan, issue_age: int, duration: float, cash_value: float
) -> float:
    """The paid-up face of the same plan that a cash value buys: cash value / A(y)."""
    check_amount("cash value", cash_value)
    price = paid_up_value(basis, plan, issue_age, duration)
    return float(cash_value / price) if price > 0 else 0.0


def growing_paid_up_value(basis: Basis, issue_age: int, duration: int, growth: float) -> float:
    """(M(y) + growth × R(y+1))/D(y): the price of life coverage of 1, with simple growth."""
    check_amount("growth", growth)
    life = _lifetime(basis, issue_age)
    benefits = 1 + growth * (np.arange(life.years + 1) - duration)
    return interpolate(life.value_of_benefits(benefits), duration)


def term_value(
    basis: Basis, issue_age: int, duration: float, expiry: float, weights: Array | None = None
) -> float:
    """The net single premium at `duration` for coverage of 1 until the duration `expiry`.

    With `weights`, the coverage in the year that starts at t is `weights[t]`.
    """
    spans = _spans(_lifetime(basis, issue_age), duration, expiry, weights)
    return math.fsum(cost for _, _, cost in spans)


def pure_endowment_value(basis: Basis, issue_age: int, duration: float, maturity: int) -> float:
    """The net single premium at `duration` for 1 paid to a survivor at the duration `maturity`."""
    life = _lifetime(basis, issue_age)
    check_between("duration at maturity", maturity, 0, life.years)
    check_between("duration", duration, 0, maturity)
    if duration == maturity:
        return 1.0
    later_years = life.survival_discount[int(duration) + 1 : maturity]
    return _to_next_anniversary(life, duration) * float(later_years.prod())


def extended_term(
    basis: Basis,
    plan: Plan,
    issue_age: int,
    duration: float,
    cash_value: float,
    face: float = 1.0,
    weights: Array | None = None,
) -> ExtendedTerm:
    """The term for `face` that a cash value buys, `basis` having the extended term table.

    The period is on a straight line within a year, and is rounded up to a day. With `weights`,
    the coverage in the year that starts at t is `face` × `weights[t]`.
    """
    check_amount("cash value", cash_value)
    check_positive("face", face)
    life = factors(basis, plan, issue_age)
    check_between("duration", duration, 0, life.years)
    left = float(cash_value / face)
    if left == 0:
        return ExtendedTerm(0, 0, float(duration), 0.0, False)
    for start, end, cost in _spans(life, duration, life.years, weights):
        if left < cost:
            years, days = _years_and_days(start + (end - start) * left / cost - duration)
            expiry = min(duration + years + days / DAYS_IN_YEAR, life.years)
            return ExtendedTerm(years, days, float(expiry), 0.0, False)
        left -= cost
    price = pure_endowment_value(basis, issue_age, duration, life.years)
    endowment = face * left / price if plan.kind == "endowment" and price > 0 else 0.0
    years, days = _years_and_days(life.years - duration)
    return ExtendedTerm(years, days, float(life.years), float(endowment), round(left, 12) > 0)


def _lifetime(basis: Basis, issue_age: int) -> Factors:
    return factors(basis, Plan.whole_life(), issue_age)


def _to_next_anniversary(life: Factors, duration: float) -> float:
    """The value of 1 at the next anniversary, rising on a straight line from v p to 1."""
    completed, fraction = divmod(duration, 1)
    return float((1 - fraction) * life.survival_discount[int(completed)] + fraction)


def _spans(
    life: Factors, duration: float, expiry: float, weights: Array | None
) -> Iterator[tuple[float, float, float]]:
    """The coverage cut at each anniversary: a piece's start, end, and value at `duration`."""
    check_between("duration at expiry", expiry, 0, life.years)
    check_between("duration", duration, 0, life.years)
    if weights is not None and len(weights) < expiry:
        raise ValuationError("The weights must cover every year to expiry.")
    start, discount = duration, 1.0
    while start < expiry:
        t = int(start)
        end = min(t + 1, expiry)
        cover = 1.0 if weights is None else weights[t]
        yield start, end, float(discount * cover * life.term_cost[t] * (end - start))
        discount *= _to_next_anniversary(life, start)
        start = end


def _years_and_days(period: float) -> tuple[int, int]:
    # Float noise is dropped first, so that an exact number of years gains no day.
    return divmod(math.ceil(round(period * DAYS_IN_YEAR, 6)), DAYS_IN_YEAR)
