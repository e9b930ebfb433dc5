"""Starting a run, doing a chunk of it, and closing it. Each is safe to repeat, and to race."""

from datetime import date

from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from policyadmin.cycle.models import Run
from policyadmin.policies import advancing, store
from policyadmin.policies.models import PolicyState
from policyadmin.reference import business_date

# A worker that stops without its connection closing gives up its policies after this long.
ABANDONED_AFTER = "5min"


@transaction.atomic
def start(through: date, by: str) -> Run:
    """Move the business date and open a run, which takes over from any that did not finish."""
    business_date.move_to(through, by)
    advancing.wake_stalled(through)
    now, due = timezone.now(), store.due(through).count()
    run = Run.objects.create(
        through=through, started_by=by, started_at=now, progressed_at=now, due=due
    )
    unfinished().exclude(pk=run.pk).update(continued_by=run)
    return run


def unfinished() -> QuerySet[Run]:
    return Run.objects.filter(finished_at=None)


def held() -> QuerySet[PolicyState]:
    return PolicyState.objects.filter(stalled=True).exclude(hold="")


def work_once() -> bool:
    """Do one chunk of the open run, or close it if nothing is left. True if a chunk was done."""
    run = unfinished().first()
    if run is None:
        return False
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = %s", [ABANDONED_AFTER])
        tally = advancing.advance_chunk(store.due(run.through), run.through, run.recorder)
        if tally:
            counts = {name: F(name) + count for name, count in tally.items()}
            progress = {"progressed_at": timezone.now(), "failures": 0, "failure": ""}
            Run.objects.filter(pk=run.pk).update(**counts, **progress)
    if not tally:
        _close_if_done()
    return bool(tally)


def run_here(through: date, by: str) -> Run:
    """A whole run in this process, with no broker."""
    run = start(through, by)
    while work_once():
        pass
    run.refresh_from_db()
    return run


def note_failure(error: Exception) -> None:
    unfinished().update(failures=F("failures") + 1, failure=type(error).__name__)


@transaction.atomic
def _close_if_done() -> None:
    business_date.hold_still()
    run = unfinished().first()
    # A row that another worker has taken still counts as due, until that worker commits.
    if run and not store.due(run.through).exists():
        unfinished().update(finished_at=timezone.now(), held=held().count())
