"""Arrays by duration: freezing, reading between anniversaries, and ratebook rounding."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from valuation.errors import check_between

Array = NDArray[np.float64]

RATEBOOK_UNIT = 1000.0


def frozen(values: ArrayLike) -> Array:
    """A read-only copy, safe to hand out from a cache."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


def floored(values: Array) -> Array:
    """A read-only copy with nothing below 0."""
    return frozen(np.where(values > 0, values, 0.0))


def amount_bought(money: Array, price: Array) -> Array:
    """Money over price, and 0 where the coverage has run out and so has no price."""
    return frozen(np.divide(money, price, out=np.zeros(len(money)), where=price > 0))


def raised(dollars: ArrayLike) -> Array:
    """Raised to the next whole dollar. Float noise is dropped first, so 1,000 stays 1,000."""
    return floored(np.ceil(np.round(np.asarray(dollars, dtype=np.float64), 7)))


def interpolate(values: Array, duration: float) -> float:
    """The value at any duration, on a straight line between the anniversaries either side."""
    check_between("duration", duration, 0, len(values) - 1)
    completed = int(duration)
    fraction = duration - completed
    if fraction == 0:
        return float(values[completed])
    return float((1 - fraction) * values[completed] + fraction * values[completed + 1])
