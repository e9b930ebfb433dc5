"""Losing or repeating any of these messages is harmless."""

from celery import shared_task
from django.db import InterfaceError, OperationalError
from django.utils import timezone

from policyadmin.cycle import runs


@shared_task
def work() -> None:
    """One chunk a message, so that a worker can be recycled between chunks."""
    if runs.attempt():
        work.delay()


# A database that is restarting at the appointed minute should not cost the whole night.
@shared_task(
    autoretry_for=(OperationalError, InterfaceError), max_retries=60, default_retry_delay=60
)
def nightly() -> None:
    """The scheduler's watch brings in the other workers."""
    runs.start(timezone.localdate(), "schedule")
    work.delay()
