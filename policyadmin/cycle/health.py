"""Whether the nightly run is as it should be. Nothing here names a person or a policy."""

import enum
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from django.conf import settings
from django.utils import timezone

from policyadmin.cycle.models import CycleRun


class Condition(enum.StrEnum):
    OK = "ok"
    LATE = "late"
    STUCK = "stuck"
    FAILED = "failed"


@dataclass(frozen=True)
class Health:
    condition: Condition
    sentence: str
    # The latest run, finished or not, and the day through which the book has been wholly run.
    run: CycleRun | None = None
    finished_through: date | None = None

    @property
    def ok(self) -> bool:
        return self.condition is Condition.OK


def check(now: datetime) -> Health:
    """Policies on hold are for the clerks, and do not make a run unhealthy."""
    run = CycleRun.objects.first()
    if run is None:
        return Health(Condition.OK, "No cycle has been run yet.")
    finished = CycleRun.objects.exclude(finished_at=None).values_list("through", flat=True).first()
    return Health(*_judge(run, finished, now), run, finished)


def expected_through(now: datetime) -> date:
    """The latest day whose run should have finished by now."""
    started_by = now.astimezone(UTC) - timedelta(hours=settings.CYCLE_HOURS)
    day = timezone.localdate(started_by)
    start = datetime.combine(day, settings.CYCLE_TIME, timezone.get_default_timezone())
    return day if start.astimezone(UTC) <= started_by else day - timedelta(days=1)


def _judge(run: CycleRun, finished: date | None, now: datetime) -> tuple[Condition, str]:
    if run.finished_at is None and run.failed:
        return Condition.FAILED, f"{run} failed: {run.failure}."
    if (
        run.finished_at is None
        and (now - run.progressed_at).total_seconds() > settings.STUCK_SECONDS
    ):
        since = timezone.localtime(run.progressed_at)
        return Condition.STUCK, f"{run} has made no progress since {since:%Y-%m-%d %H:%M %Z}."
    if finished and finished < (expected := expected_through(now)):
        return Condition.LATE, (
            f"The cycle for {expected} is late: the book has been run only through {finished}."
        )
    if run.finished_at is None:
        return Condition.OK, f"{run} is under way: {run.policies:,} of {run.due:,} policies done."
    return Condition.OK, f"The book has been run through {run.through}."
