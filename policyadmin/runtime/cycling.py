"""Seeing a run through from a terminal: workers are started if need be, and progress is shown."""

import time
from contextlib import suppress
from datetime import date

from django.db import InterfaceError, OperationalError
from kombu.exceptions import OperationalError as BrokerError
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from policyadmin.cycle import runs, tasks
from policyadmin.cycle.models import Run
from policyadmin.refusal import Refusal
from policyadmin.runtime.workers import Workers

POLL_SECONDS = 0.05
CHECK_SECONDS = 1.0
MOST_FAILURES = 8


def run_cycle(through: date, workers: int, by: str, console: Console) -> Run:
    run = runs.start(through, by)
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Workers(workers) as crew, Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task(f"Cycle through {through}", total=run.due)
        checked_at, done_then = 0.0, run.policies
        while run.finished_at is None:
            if time.monotonic() - checked_at > CHECK_SECONDS:
                # With no progress, a message may have been lost, or the last policies were busy.
                if crew.ensure_alive() or run.policies == done_then:
                    with suppress(BrokerError):
                        tasks.call_workers(crew.count)
                checked_at, done_then = time.monotonic(), run.policies
            time.sleep(POLL_SECONDS)
            with suppress(OperationalError, InterfaceError):
                run.refresh_from_db()
            _give_up_if_failing(run)
            bar.update(task, completed=min(run.policies, run.due))
    return run


def _give_up_if_failing(run: Run) -> None:
    if run.failures >= MOST_FAILURES:
        raise Refusal(
            f"{run} stopped after {run.failures} failures in a row ({run.failure}). What it "
            "finished is kept, and the next cycle takes up the rest."
        )
