"""Where a stream has no figure between its first and its last, so that a policy would be held."""

from datetime import date
from itertools import pairwise

from policyadmin.contracts.calendar import DAY, add_months
from policyadmin.contracts.market import PRICE_WINDOW, IndexSeries, Quotations


def months(series: IndexSeries) -> list[date]:
    """Every month from the first on record to the last."""
    if not series.readings:
        return []
    first, last = min(series.readings), max(series.readings)
    count = 12 * (last.year - first.year) + last.month - first.month + 1
    return [add_months(first, n) for n in range(count)]


def missing_months(series: IndexSeries) -> list[date]:
    return [m for m in months(series) if m not in series.readings and not series.succession(m)]


def price_gaps(prices: Quotations) -> dict[date, date]:
    """The day of the last price before each gap, and of the first after it."""
    return {a: b for a, b in pairwise(prices.dates) if b - (a + DAY) > PRICE_WINDOW}
