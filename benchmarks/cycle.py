"""The real cycle on a mixed book, beside three yardsticks measured on the same server.

Each figure is a later year of the same book. An anniversary here is all of a policy's day: the
family's step, the premium falling due, and a payment applied and posted.
"""

import time
from collections import defaultdict
from datetime import date
from itertools import count
from statistics import median
from unittest.mock import patch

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
from policyadmin.ledger import writing
from policyadmin.policies import store
from policyadmin.policies.advancing import CHUNK_POLICIES
from policyadmin.policies.verifying import verify
from policyadmin.reference import feeds

ISSUE_YEAR = 2001
RIVAL_POLICIES = 2000
ROUNDS = 5


def main(size=20_000):
    def book():
        return books.policies(range(size), date(ISSUE_YEAR, 1, 1))

    durations = count(1)

    def next_year():
        duration = next(durations)
        books.record(books.payments(book(), duration))
        settle()
        return date(ISSUE_YEAR + duration, 12, 31)

    books.load_market()
    books.record(books.with_first_payments(book()))
    speeds = defaultdict(list)
    with workers(1) as cycle:
        cycle(date(ISSUE_YEAR, 12, 31))
        _verify()
        # The yardsticks take turns with the cycle, since a shared machine's speed drifts.
        for _ in range(ROUNDS):
            before = stored_bytes()
            run, seconds = cycle(next_year())
            assert run.anniversaries == size
            grown = stored_bytes() - before
            speeds["The cycle, one worker"].append(size / seconds)
            speeds["A plain Django loop"].append(rivals.plain_loop(RIVAL_POLICIES))
            fetching, saving = rivals.eventsourcing(RIVAL_POLICIES)
            speeds["eventsourcing"].append(fetching)
            speeds["eventsourcing, its saving alone"].append(saving)
        memory = largest_worker_megabytes()
    with workers(2) as cycle:
        speeds["The cycle, two workers"].append(size / cycle(next_year())[1])
    speeds["The floor"].append(size / _writing_alone(next_year()))

    one = median(speeds["The cycle, one worker"])
    for label, rounds in speeds.items():
        spread = f" ({min(rounds):,.0f} to {max(rounds):,.0f})" if len(rounds) > 1 else ""
        speed = median(rounds)
        show(label, f"{speed:,.0f} a second{spread}; one worker is {one / speed:.2f} times that")
    show("Events written for each anniversary", f"{run.events / size:.2f}")
    show("Stored for each policy-year, its payment included", f"{grown / size:,.0f} bytes")
    show("The largest worker", f"{memory:.0f} MB")


def _verify():
    with stopwatch() as watch:
        findings = verify()
    assert not findings.faults
    show("verify, in one process", f"{findings.events / watch.seconds:,.0f} events a second")


def _writing_alone(through):
    """Seconds spent writing and committing a year's rows, with their making off the clock."""
    seconds, copy_rows = 0.0, writing.copy_rows

    def copy_ready_rows(model, rows, **options):
        nonlocal seconds
        with stopwatch() as making:
            rows = list(rows)
        seconds -= making.seconds
        copy_rows(model, rows, **options)

    with (
        patch.object(writing, "copy_rows", copy_ready_rows),
        patch.object(store, "copy_rows", copy_ready_rows),
    ):
        while True:
            with transaction.atomic():
                data = feeds.held_steady()
                if not (copies := store.lock_some(store.due(through), CHUNK_POLICIES)):
                    return seconds
                for working in copies:
                    working.bring_up(data, through)
                started = time.perf_counter()
                store.save(copies, data, BY)
            seconds += time.perf_counter() - started
