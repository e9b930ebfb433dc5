from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from policyadmin.runtime.celery.schedule import Nightly

NEW_YORK = ZoneInfo("America/New_York")


def starts(at, first_day):
    """The local times at which a scheduler, looking every minute for three days, sends the task."""
    now = last = datetime.fromisoformat(first_day).replace(tzinfo=NEW_YORK).astimezone(UTC)
    schedule = Nightly(at, NEW_YORK, nowfun=lambda: now)
    for _ in range(3 * 24 * 60 - 120):
        now += timedelta(minutes=1)
        if schedule.is_due(last).is_due:
            last = now
            yield now.astimezone(NEW_YORK).strftime("%d %H:%M %Z")


@pytest.mark.parametrize(
    ("at", "first_day", "expected"),
    [
        (time(2, 30), "2026-03-07", ["07 02:30 EST", "08 03:30 EDT", "09 02:30 EDT"]),
        (time(1, 30), "2026-10-31", ["31 01:30 EDT", "01 01:30 EDT", "02 01:30 EST"]),
    ],
)
def test_the_cycle_starts_once_a_night_when_the_clocks_change(at, first_day, expected):
    assert list(starts(at, first_day)) == expected
