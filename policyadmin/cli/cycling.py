"""Seeing a run through from a terminal: workers are started if need be, and progress is shown."""

import time
from contextlib import suppress
from datetime import date
from typing import NoReturn

from django.conf import settings
from django.db import Error, InterfaceError, OperationalError
from django.utils import timezone
from rich.console import Console

from policyadmin.cli.progress import Report, progress
from policyadmin.cycle import alarms, runs
from policyadmin.cycle.models import CycleRun
from policyadmin.refusal import Refusal
from policyadmin.runtime.celery import BrokerError
from policyadmin.runtime.celery.presence import live_workers
from policyadmin.runtime.processes import watching
from policyadmin.runtime.processes.workers import OUTAGE_SECONDS, Workers
from policyadmin.runtime.services import check_broker

POLL_SECONDS = 0.05
CHECK_SECONDS = 1.0
# So few policies are done in about the time that a broker and a worker would take to start.
SMALL_RUN = 500


def run_cycle(through: date, workers: int | None, by: str, console: Console) -> CycleRun:
    """`workers` is how many to start where none runs. None means one, or none for a small run."""
    if not settings.EMBEDDED_BROKER:
        check_broker()
    run = runs.start(through, by)
    with progress(f"Cycle through {through}", run.due, console) as report:
        if not run.due or (workers is None and _is_small(run)):
            while runs.attempt():
                _refresh(run, report)
            _refresh(run, report)
        if run.finished_at is None:
            try:
                with Workers(workers or 1) as crew:
                    _Overseer(run, crew).see_through(report)
            except Refusal as refusal:
                _give_up(run, str(refusal).rstrip("."))
    return run


def _is_small(run: CycleRun) -> bool:
    return settings.EMBEDDED_BROKER and run.due <= SMALL_RUN and not live_workers("cycle")


def _refresh(run: CycleRun, report: Report) -> None:
    with suppress(OperationalError, InterfaceError):
        run.refresh_from_db()
    report(run.policies)


def _give_up(run: CycleRun, cause: str) -> NoReturn:
    with suppress(Error):
        runs.fail(cause)
        alarms.sound(timezone.now())
    raise Refusal(
        f"{run} failed: {cause}. What it finished is kept, and the next cycle takes up the rest."
    )


class _Overseer:
    """Keeps the workers alive and busy, and refuses to wait for a run that is getting nowhere."""

    def __init__(self, run: CycleRun, crew: Workers) -> None:
        self._run = run
        self._crew = crew
        self._progress: object = None
        self._progressed_at = self._broker_seen_at = time.monotonic()

    def see_through(self, report: Report) -> None:
        check_at = 0.0
        while self._run.finished_at is None:
            if time.monotonic() >= check_at:
                restarted = self._crew.ensure_alive()
                with suppress(OperationalError, InterfaceError):
                    if restarted:
                        runs.note_failure("its workers or servers keep dying")
                    self._require_progress()
                    self._call_workers()
                check_at = time.monotonic() + CHECK_SECONDS
            time.sleep(POLL_SECONDS)
            _refresh(self._run, report)

    def _require_progress(self) -> None:
        # A later run may have taken this one over.
        if (current := runs.unfinished().first()) is None:
            return
        if current.failed:
            raise Refusal(current.failure)
        if current.progressed_at != self._progress:
            self._progress, self._progressed_at = current.progressed_at, time.monotonic()
        elif time.monotonic() - self._progressed_at > settings.STUCK_SECONDS:
            raise Refusal(
                f"it made no progress for {settings.STUCK_SECONDS} seconds, so its workers have "
                "stopped or someone is keeping its last policies locked"
            )

    def _call_workers(self) -> None:
        try:
            watching.resume()
        except BrokerError as error:
            if time.monotonic() - self._broker_seen_at > OUTAGE_SECONDS:
                raise Refusal(
                    f"the broker could not be reached for {OUTAGE_SECONDS} seconds"
                ) from error
        else:
            self._broker_seen_at = time.monotonic()
