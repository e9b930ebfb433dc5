"""The real cycle on a mixed book, beside three yardsticks measured on the same server.

Each figure is a later year of the same book. An anniversary here is all of a policy's day: the
family's step, the premium falling due, and a payment credited, applied and posted.
"""

import time
from datetime import date

from django.db import transaction

from benchmarks import books, rivals
from benchmarks.measuring import (
    BY,
    largest_worker_megabytes,
    settle,
    show,
    stopwatch,
    stored_bytes,
    workers,
)
from policyadmin.policies import store
from policyadmin.policies.advancing import CHUNK_POLICIES
from policyadmin.policies.verifying import verify
from policyadmin.reference import feeds

ISSUE_YEAR = 2001
RIVAL_POLICIES = 5000


def main(size=100_000):
    def book():
        return books.policies(range(size), date(ISSUE_YEAR, 1, 1))

    def next_year(duration):
        books.record(books.payments(book(), duration))
        settle()
        return date(ISSUE_YEAR + duration, 12, 31)

    books.load_market()
    books.record(books.with_first_payments(book()))
    with workers(1) as cycle:
        cycle(date(ISSUE_YEAR, 12, 31))
        before = stored_bytes()
        run, seconds = cycle(next_year(1))
        one, memory, grown = size / seconds, largest_worker_megabytes(), stored_bytes() - before
        assert run.anniversaries == size
    show(f"The cycle, {size:,} anniversaries, one worker", f"{one:,.0f} a second")
    with workers(2) as cycle:
        _, seconds = cycle(next_year(2))
    show("The cycle, two workers", f"{size / seconds:,.0f} a second")
    with stopwatch() as watch:
        findings = verify()
    assert not findings.faults
    floor = size / _writing_alone(next_year(3))
    settle()
    library, saving = rivals.eventsourcing(min(size, RIVAL_POLICIES))
    plain = rivals.plain_loop(min(size, RIVAL_POLICIES))

    show("A plain Django loop", f"{plain:,.0f} a second; one worker is {one / plain:.1f} times it")
    show("eventsourcing", f"{library:,.0f} a second; one worker is {one / library:.1f} times it")
    show("  its saving alone", f"{saving:,.0f} a second; one worker is {one / saving:.1f} times it")
    show("The floor", f"{floor:,.0f} a second; one worker reaches {one / floor:.0%} of it")
    show("Events written for each anniversary", f"{run.events / size:.2f}")
    show("Stored for each policy-year, its payment included", f"{grown / size:,.0f} bytes")
    show("The largest worker", f"{memory:.0f} MB")
    show("verify, in one process", f"{findings.events / watch.seconds:,.0f} events a second")


def _writing_alone(through):
    """Seconds spent writing and committing a year's rows, with all else off the clock."""
    seconds = 0.0
    while True:
        with transaction.atomic():
            data, folders = feeds.held_steady(), store.lock_some(store.due(through), CHUNK_POLICIES)
            if not folders:
                return seconds
            for folder in folders:
                folder.bring_up(data, through)
            rows = store.Encoded(folders, data, BY)
            started = time.perf_counter()
            rows.write()
        seconds += time.perf_counter() - started
