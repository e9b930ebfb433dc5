"""Reading the time at which something was known, the same for a page, a route and a command."""

from contextlib import suppress
from datetime import date, datetime, time

from django.utils import timezone

from policyadmin.contracts.calendar import EARLIEST, LATEST
from policyadmin.refusal import Refusal


def read_moment(text: str) -> datetime:
    """An ISO time, in the company's zone unless it has an offset. A date alone means its end."""
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise Refusal(f"There is no such time as {text}.") from None
    if not EARLIEST <= moment.date() <= LATEST:
        raise Refusal(f"Give a time from {EARLIEST} to {LATEST}, not {text}.")
    with suppress(ValueError):
        moment = datetime.combine(date.fromisoformat(text), time.max)
    # Moved into the company's zone, because PostgreSQL takes fewer offsets than Python does.
    return timezone.localtime(moment) if moment.tzinfo else timezone.make_aware(moment)
