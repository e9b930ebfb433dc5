"""Nights that are missed, and nights that are not 24 hours long."""

from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone

from policyadmin.cycle import alarms, health, runs, tasks
from policyadmin.cycle.models import CycleRun
from policyadmin.runtime.celery.schedule import Nightly
from policyadmin.runtime.processes import watching
from tests.faults import scene
from tests.support.book import day

NEW_YORK = ZoneInfo("America/New_York")


class Clock:
    def __init__(self):
        self.now = timezone.now()

    def set(self, local):
        self.now = datetime.fromisoformat(local).replace(tzinfo=NEW_YORK).astimezone(UTC)


@pytest.fixture
def clock(monkeypatch, settings):
    """The time as the cycle sees it. A message is worked on as soon as it is sent."""
    settings.ADMINS = [("", "night@example.com")]
    settings.TIME_ZONE = NEW_YORK.key
    clock = Clock()
    monkeypatch.setattr(timezone, "now", lambda: clock.now)
    monkeypatch.setattr(tasks.work, "delay", tasks.work)
    return clock


def test_a_week_of_missed_nights_is_caught_up_by_the_next(book, clock, mailoutbox):
    scene.write_book(book)
    book.cycle("2014-07-03")
    with scene.rehearsal():
        for night in range(4, 12):
            book.cycle(f"2014-07-{night:02}")
        every_night = scene.rows()

    for missed in range(4, 11):
        for hour in ("06", "18"):
            clock.set(f"2014-07-{missed:02}T{hour}:00")
            alarms.sound(clock.now)
            watching.watch()
    assert (CycleRun.objects.count(), len(mailoutbox)) == (1, 7)

    clock.set("2014-07-11T00:30")
    tasks.nightly()
    assert CycleRun.objects.first().anniversaries == 8
    assert health.check(clock.now + timedelta(hours=12)).ok
    assert scene.rows() == every_night


@pytest.mark.parametrize(
    ("eve", "at"),
    [("2015-03-07", time(2, 30)), ("2014-11-01", time(1, 30)), ("2015-03-07", time(23, 30))],
)
def test_the_clocks_change(book, clock, settings, eve, at):
    """A scheduler that looks every quarter of an hour runs each date once, and is never late."""
    settings.CYCLE_TIME, settings.CYCLE_HOURS = at, 1
    dates = [day(eve) + timedelta(days=n) for n in range(3)]
    book.index("2009-01", "2016-01", growth=0.03)
    for n, on in enumerate(dates):
        book.write(f"P{n}", issued=on.replace(year=2012), paid_to=on.replace(year=2020))
    book.cycle(dates[0] - timedelta(days=1))
    with scene.rehearsal():
        book.cycle(dates[-1])
        undisturbed = scene.rows()

    clock.set(f"{eve}T00:00")
    schedule, last = Nightly(at, NEW_YORK, nowfun=lambda: clock.now), clock.now
    while timezone.localdate() <= dates[-1]:
        if schedule.is_due(last).is_due:
            last = clock.now
            tasks.nightly()
        assert health.check(clock.now).ok
        clock.now += timedelta(minutes=15)

    nights = CycleRun.objects.filter(started_by="schedule").order_by("id")
    assert [(run.through, run.anniversaries) for run in nights] == [(on, 1) for on in dates]
    assert not runs.unfinished().exists()
    assert scene.rows() == undisturbed
