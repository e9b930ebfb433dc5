"""Contract dates. Each is counted from the issue date, so a short month never shifts the next."""

from calendar import monthrange
from datetime import date, timedelta
from functools import lru_cache

DAY = timedelta(days=1)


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


def whole_years(start: date, day: date) -> int:
    years = day.year - start.year
    if start.month != day.month:
        return years if start.month < day.month else years - 1
    return years if add_years(start, years) <= day else years - 1


def fraction(start: date, end: date, day: date) -> float:
    """How far `day` lies through a period, in actual days."""
    return (day - start).days / (end - start).days


def exact_years(start: date, day: date) -> float:
    years = whole_years(start, day)
    return years + fraction(add_years(start, years), add_years(start, years + 1), day)


def age_on(birth: date, day: date, *, nearest: bool) -> int:
    """Age last birthday, or nearest birthday, which rises six months after the last."""
    age = whole_years(birth, day)
    return age + 1 if nearest and add_months(birth, 12 * age + 6) <= day else age


def spelt(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"
