"""Losing or repeating any of these messages is harmless."""

from contextlib import suppress

from celery import shared_task
from django.db import Error, connection
from django.utils import timezone

from policyadmin.cycle import runs

# More messages than workers cost one small query each; fewer would leave workers idle.
MESSAGES = 32


def call_workers(count: int = MESSAGES) -> None:
    for _ in range(count):
        work.delay()


@shared_task
def work() -> None:
    """One chunk a message, so that a worker can be recycled between chunks."""
    try:
        more = runs.work_once()
    except Exception as error:
        connection.close()
        with suppress(Error):
            runs.note_failure(error)
        raise
    if more:
        work.delay()


@shared_task
def nightly() -> None:
    runs.start(timezone.localdate(), "schedule")
    call_workers()


@shared_task
def watch() -> None:
    """Resume a run whose messages were lost, or whose last policies were busy."""
    if runs.unfinished().exists():
        call_workers()
