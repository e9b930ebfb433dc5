"""Starting a run, doing a chunk of it, and closing it. Each is safe to repeat, and to race."""

import logging
from contextlib import suppress
from datetime import date, timedelta
from functools import partial

from django.db import Error, connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from policyadmin.cycle.models import CycleRun
from policyadmin.policies import advancing, queues, store
from policyadmin.reference import business_date
from policyadmin.refusal import NotFound

logger = logging.getLogger(__name__)

# A worker that stops without its connection closing gives up its policies after this long.
ABANDONED_SECONDS = 120
# A run has failed after this many failures in a row.
MOST_FAILURES = 8
# One outage fails every worker at once, so failures this close together count as one.
SAME_FAILURE = timedelta(seconds=0.5)
_CHUNK = "policyadmin chunk"


@transaction.atomic
def start(through: date, by: str) -> CycleRun:
    """Move the business date and open a run, which takes over from any that did not finish."""
    business_date.move_to(through, by)
    advancing.wake_stalled(through)
    now, due = timezone.now(), store.due(through).count()
    run = CycleRun.objects.create(
        through=through, started_by=by, started_at=now, progressed_at=now, due=due
    )
    unfinished().exclude(pk=run.pk).update(continued_by=run)
    return run


def unfinished() -> QuerySet[CycleRun]:
    """The latest comes first, and is the one that is being worked on."""
    return CycleRun.objects.filter(finished_at=None)


def find(run_id: int) -> CycleRun:
    if run := CycleRun.objects.filter(pk=run_id).first():
        return run
    raise NotFound(f"There is no run {run_id}.")


def work_once() -> bool:
    """Do one chunk of the open run, or close it if nothing is left. True if a chunk was done."""
    run = unfinished().first()
    if run is None:
        return False
    with transaction.atomic():
        _limit_waiting()
        tally = advancing.advance_chunk(store.due(run.through), run.through, run.recorder)
        if tally:
            counts = {name: F(name) + count for name, count in tally.items()}
            fixed = {"failures": 0, "failure": "", "failure_at": None, "failed": False}
            CycleRun.objects.filter(pk=run.pk).update(
                **counts, **fixed, progressed_at=timezone.now()
            )
    if not tally:
        close_if_done()
    return bool(tally)


def attempt() -> bool:
    """`work_once`, with any failure logged and counted against the run instead of raised."""
    try:
        return work_once()
    except Exception as error:
        logger.exception("A chunk of the cycle failed, and was rolled back.")
        connection.close()
        with suppress(Error):
            # Only the type, as the message could quote a row.
            note_failure(f"its work keeps ending in {type(error).__name__}")
        return False


def run_here(through: date, by: str) -> CycleRun:
    """A whole run in this process, with no broker."""
    run = start(through, by)
    while work_once():
        pass
    run.refresh_from_db()
    return run


def note_failure(cause: str) -> None:
    now = timezone.now()
    unfinished().exclude(failure_at__gt=now - SAME_FAILURE).update(
        failures=F("failures") + 1,
        failure=cause,
        failure_at=now,
        failed=Q(failed=True) | Q(failures__gte=MOST_FAILURES - 1),
    )


def fail(cause: str) -> None:
    """Nothing is undone: any worker may still finish the run, and the next run takes it over."""
    unfinished().update(failure=cause, failure_at=timezone.now(), failed=True)


@transaction.atomic
def close_if_done() -> None:
    business_date.hold_still()
    run = unfinished().first()
    # A row that another worker has taken still counts as due, until that worker commits.
    if run and not store.due(run.through).exists():
        unfinished().update(finished_at=timezone.now(), held=queues.held().count())
        run.refresh_from_db()
        summary = partial(logger.info, "The cycle finished.", extra={"figures": run.figures()})
        transaction.on_commit(summary)


def evict_abandoned() -> None:
    """End the sessions of workers that stopped during a COPY, where no timeout reaches them."""
    with connection.cursor() as cursor:
        cursor.execute(
            """
            SELECT pg_terminate_backend(pid) FROM pg_stat_activity
            WHERE datname = current_database() AND usename = current_user
              AND application_name = %s AND wait_event_type = 'Client'
              AND state_change < clock_timestamp() - make_interval(secs => %s)
            """,
            [_CHUNK, ABANDONED_SECONDS],
        )


def _limit_waiting() -> None:
    """For this transaction: it neither waits for a lock for ever, nor is waited for for ever."""
    with connection.cursor() as cursor:
        cursor.execute(
            """
            SELECT set_config('application_name', %(name)s, true),
                   set_config('idle_in_transaction_session_timeout', %(limit)s, true),
                   set_config('lock_timeout', %(limit)s, true)
            """,
            {"name": _CHUNK, "limit": f"{ABANDONED_SECONDS}s"},
        )
