"""The day through which the book has been run. Only the cycle moves it."""

from datetime import date, datetime

from django.utils import timezone

from policyadmin.contracts.calendar import EARLIEST
from policyadmin.contracts.catalogue import BusinessDateMoved
from policyadmin.ledger import locks, reading
from policyadmin.reference import feeds
from policyadmin.refusal import Refusal


def business_date(known_at: datetime | None = None) -> date | None:
    """None until the first cycle."""
    moved = reading.last(feeds.CALENDAR, known_at)
    return moved.effective_date if moved else None


def hold_still() -> None:
    """Keep the date from moving until this transaction ends."""
    locks.lock(feeds.CALENDAR)


def refuse_future(day: date) -> None:
    if day > (today := timezone.localdate()):
        raise Refusal(
            f"The cycle cannot run through {day}, which is in the future. Today is {today}."
        )


def move_to(day: date, by: str) -> None:
    refuse_future(day)
    hold_still()
    now = business_date()
    if day < (now or EARLIEST):
        raise Refusal(
            f"The cycle cannot run through {day}: the business date is already {now or EARLIEST}, "
            "and never moves backwards."
        )
    if day != now:
        feeds.append({feeds.CALENDAR: [(day, BusinessDateMoved(to=day))]}, by)
