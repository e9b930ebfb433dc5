"""The day through which the book has been run. Only the cycle moves it."""

from bisect import bisect_right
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


class PastDates:
    """What the business date was at any moment, for asking of many moments."""

    def __init__(self) -> None:
        self._moves = reading.stream(feeds.CALENDAR)
        self.latest = self._moves[-1].effective_date if self._moves else None

    def at(self, moment: datetime) -> date | None:
        moves = bisect_right(self._moves, moment, key=lambda move: move.recorded_at)
        return self._moves[moves - 1].effective_date if moves else None


def has_passed(day: date) -> bool:
    return day <= (business_date() or date.min)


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
