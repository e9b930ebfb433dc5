"""Schedules of benefit by policy year: the least, the greatest, and the worth of an income."""

import numpy as np

from valuation.arrays import Array, frozen
from valuation.basis import Basis
from valuation.errors import ValuationError, check_whole
from valuation.indexed.benefit import BenefitRule
from valuation.tables import OLDEST_AGE

Schedule = float | tuple[float, ...]
"""A benefit per 1 of face: one figure for every year, or one a year with the last continuing."""


def greatest_benefits(rule: BenefitRule) -> tuple[float, ...]:
    """The schedule min(multiple, (1 + yearly limit)^(year − 1)).

    Without a yearly limit it is the multiple from the first year on.
    """
    if rule.yearly_limit is None:
        if rule.multiple is None:
            raise ValuationError("Values fixed at issue need a multiple or a yearly limit.")
        return (float(rule.multiple),)
    rising = (1.0 + rule.yearly_limit) ** np.arange(OLDEST_AGE + 1)
    return tuple(np.minimum(rising, rule.multiple or np.inf).tolist())


def by_duration(schedule: Schedule, years: int) -> Array:
    """A schedule as an array for the years that start at 0..n−1, the last repeated at n."""
    given = np.atleast_1d(np.asarray(schedule, dtype=np.float64))[:years]
    if not (len(given) and np.isfinite(given).all() and (given >= 0).all()):
        raise ValuationError("A schedule needs at least one benefit, and none may be negative.")
    return frozen(np.append(given, np.full(years + 1 - len(given), given[-1])))


def income_weights(basis: Basis, years: int) -> Array:
    """The commuted value of 1 a month from a death in the year that starts at t to the end of n.

    For death in year s = t + 1 it is 12 (1 − v^(n−s))/d⁽¹²⁾ + Σ (1+i)^(k/12), k = 1..6: the
    later years' payments, and half of that year's. It stands when the basis pays its claims.
    """
    check_whole("income period in years", years, least=1)
    months = np.arange(1, 13) / 12
    year_of_death = ((1 + basis.interest) ** months[:6]).sum()
    one_year = (basis.discount ** (months - months[0])).sum()
    later_years = [one_year * (basis.discount ** np.arange(n)).sum() for n in range(years)]
    at_year_end = year_of_death + np.array(later_years[::-1])
    return frozen([*at_year_end / basis.claim_factor, 0.0])
