"""Annual statements for a mixed book in its twentieth year, on one real worker."""

import tempfile
import time
from datetime import date
from pathlib import Path

from msgspec.structs import replace

from benchmarks import books
from benchmarks.measuring import (
    BY,
    largest_worker_megabytes,
    peak_megabytes,
    settle,
    show,
    sql,
    stopwatch,
    workers,
)
from policyadmin.notices import filing, making, rendering, tasks
from policyadmin.notices.models import Notice
from policyadmin.runtime.celery.presence import live_workers
from policyadmin.runtime.processes.workers import Workers

ISSUE_YEAR, YEARS = 2001, 20


def main(size=20_000):
    books.load_market()
    written = books.policies(range(size), date(ISSUE_YEAR, 1, 1), ages=(25, 43))
    books.record(
        submission._replace(fact=replace(submission.fact, paid_to_date=date(2100, 1, 1)))
        for submission in written
    )
    with workers(2) as cycle:
        cycle(date(ISSUE_YEAR + YEARS, 12, 31))
    settle()

    seconds, memory = _on_one_worker(size)
    assert Notice.objects.count() == making.ready().filter(kind="statement").count() == size
    show(f"{size:,} statements made and rendered, one worker", f"{size / seconds:,.0f} a second")
    show("The worker, at its largest", f"{memory:.0f} MB")
    stored = sql(
        "SELECT pg_total_relation_size('notices_notice') "
        "+ pg_total_relation_size('notices_document')"
    )
    show("Stored for each statement", f"{stored / size:,.0f} bytes")

    with tempfile.TemporaryDirectory() as folder, stopwatch() as watch:
        assert filing.write_files(Path(folder), BY) == size
    show("Written to files, each synced", f"{size / watch.seconds:,.0f} a second")
    show("This process, at its largest", f"{peak_megabytes():.0f} MB")


def _on_one_worker(size):
    """Seconds and megabytes. Memory is sampled throughout, in case the worker is recycled."""
    memory = 0.0
    with Workers(1, queue="notices"):
        while not live_workers("notices"):
            time.sleep(0.1)
        with stopwatch() as watch:
            tasks.work.delay()
            while Notice.objects.count() < size or rendering.unrendered().exists():
                time.sleep(0.25)
                memory = max(memory, largest_worker_megabytes())
    return watch.seconds, memory
