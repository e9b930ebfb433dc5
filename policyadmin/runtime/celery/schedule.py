"""When the cycle starts, and notices are made, with no one asking."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from celery.schedules import BaseSchedule, schedstate
from django.conf import settings

UPLOAD_WATCH_SECONDS = 60
FETCH_AHEAD = timedelta(minutes=20)

NOTICES_SECONDS = 20


def beat_schedule() -> dict[str, dict[str, Any]]:
    return {
        "nightly": {
            "task": "policyadmin.cycle.tasks.nightly",
            "schedule": Nightly(settings.CYCLE_TIME, ZoneInfo(settings.TIME_ZONE)),
        },
        **dict(_intake_schedule()),
        "notices": {
            "task": "policyadmin.notices.tasks.work",
            "schedule": NOTICES_SECONDS,
            "options": {"expires": NOTICES_SECONDS},
        },
    }


def _intake_schedule() -> Iterator[tuple[str, dict[str, Any]]]:
    every = {"schedule": UPLOAD_WATCH_SECONDS, "options": {"expires": UPLOAD_WATCH_SECONDS}}
    yield "uploads", {"task": "policyadmin.intake.tasks.watch", **every}
    if settings.FETCH_CPI:
        at = (datetime.combine(date.max, settings.CYCLE_TIME) - FETCH_AHEAD).time()
        nightly = Nightly(at, ZoneInfo(settings.TIME_ZONE))
        yield "fetch-cpi", {"task": "policyadmin.intake.tasks.fetch_cpi", "schedule": nightly}


class Nightly(BaseSchedule):
    """Once on each local date, unlike a crontab on the nights when the clocks change.

    A time that the clocks skip comes an hour later, and one that they repeat counts only once.
    """

    def __init__(self, at: time, zone: ZoneInfo, **options: Any) -> None:
        super().__init__(**options)
        self.at = at
        self.zone = zone

    def next_after(self, moment: datetime) -> datetime:
        today = moment.astimezone(self.zone).date()
        days = (today + timedelta(days=offset) for offset in (-1, 0, 1))
        starts = (datetime.combine(day, self.at, self.zone).astimezone(UTC) for day in days)
        return next(start for start in starts if start > moment)

    def remaining_estimate(self, last_run_at: datetime) -> timedelta:
        return self.next_after(last_run_at) - self.now()

    def is_due(self, last_run_at: datetime) -> schedstate:
        now = self.now()
        wait = self.next_after(now) - now
        return schedstate(self.next_after(last_run_at) <= now, wait.total_seconds())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.at, self.zone)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Nightly) and (self.at, self.zone) == (other.at, other.zone)
