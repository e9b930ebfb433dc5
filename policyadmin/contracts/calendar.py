"""Contract dates. Each is counted from the issue date, so a short month never shifts the next."""

from calendar import SATURDAY, monthrange
from datetime import date, timedelta
from functools import cache, lru_cache

DAY = timedelta(days=1)
# No believable date lies outside these.
EARLIEST, LATEST = date(1800, 1, 1), date(2300, 1, 1)


# A night's policies share a few dates between them, and ask for each several times.
@lru_cache(2**16)
def add_months(start: date, months: int) -> date:
    """The same day `months` later, or that month's last day where it has no such day."""
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    day = start.day if start.day <= 28 else min(start.day, monthrange(year, month + 1)[1])
    return date(year, month + 1, day)


def add_years(start: date, years: int) -> date:
    return add_months(start, 12 * years)


def months_between(start: date, end: date) -> int:
    """Calendar months from one date to another, whatever their days."""
    return (end.year - start.year) * 12 + end.month - start.month


def whole_months(start: date, day: date) -> int:
    """A month's last day completes the month, whatever the day of the start."""
    incomplete = day.day < start.day and (day.day < 28 or (day + DAY).day != 1)
    return (day.year - start.year) * 12 + day.month - start.month - incomplete


@lru_cache(2**14)
def whole_years(start: date, day: date) -> int:
    return whole_months(start, day) // 12


def fraction(start: date, end: date, day: date) -> float:
    """How far `day` lies through a period, in actual days."""
    return (day - start).days / (end - start).days


@lru_cache(2**14)
def exact_years(start: date, day: date) -> float:
    years = whole_years(start, day)
    return years + fraction(add_years(start, years), add_years(start, years + 1), day)


def age_on(birth: date, day: date, *, nearest: bool) -> int:
    """Age last birthday, or nearest birthday, which rises six months after the last."""
    return (whole_months(birth, day) + (6 if nearest else 0)) // 12


def business_day_from(day: date) -> date:
    """The first day, from this one on, that is neither a weekend nor a federal holiday."""
    while day.weekday() >= SATURDAY or day in _federal_holidays(day.year):
        day += DAY
    return day


@cache
def _federal_holidays(year: int) -> frozenset[date]:
    import holidays  # Slow to import, and needed only in some states.

    return frozenset(holidays.country_holidays("US", years=year, categories=("government",)))


def spelled(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"
