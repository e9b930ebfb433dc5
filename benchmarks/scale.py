"""The same night's work in a book of a tenth the size, and then in the whole of it.

The policies that are timed have their anniversaries in January, and are spread evenly among the
others, which fall later in the year. The two timings are ten minutes apart, in which a shared
machine's speed can change by half. The worker's own Python is the same work in both, so its
processor time tells how fast the machine then was.
"""

from datetime import date

from benchmarks import books
from benchmarks.measuring import (
    largest_worker_megabytes,
    settle,
    show,
    sql,
    worker_cpu_seconds,
    workers,
)

SPACING = 20


def main(size=1_000_000):
    timed = range(0, size, SPACING)
    others = [n for n in range(size) if n % SPACING]
    early = others[:: len(others) // (size // 10 - len(timed))]

    def january():
        return books.policies(timed, date(2001, 1, 1), days=31)

    books.load_market()
    books.record(books.with_first_payments(january()))
    books.record(books.with_first_payments(books.policies(early, date(2001, 3, 1), days=300)))
    small, small_python = _measure(january, 1)
    books.record(books.payments(books.policies(early, date(2001, 3, 1), days=300), 1))
    late = sorted(set(others) - set(early))
    books.record(books.with_first_payments(books.policies(late, date(2002, 3, 1), days=300)))
    large, large_python = _measure(january, 2)
    show("Growth in the cost of an anniversary", f"{large / small - 1:+.0%}")
    drift = large_python / small_python
    show("  at the same speed of the machine", f"{large / small / drift - 1:+.0%}")


def _measure(january, duration):
    year = 2001 + duration
    with workers(2) as cycle:
        cycle(date(year - 1, 12, 31))
    books.record(books.payments(january(), duration))
    settle()
    show("Policies in the book", f"{sql('SELECT count(*) FROM policies_policy'):,}")
    with workers(1) as cycle:
        cycle(date(year, 1, 1))  # The worker computes its factor tables.
        run, seconds = cycle(date(year, 1, 2))
        show(f"  a night of {run.anniversaries:,} anniversaries", f"{seconds:.2f} s")
        before = worker_cpu_seconds()
        run, seconds = cycle(date(year, 1, 31))
        each = seconds / run.anniversaries
        python = (worker_cpu_seconds() - before) / run.anniversaries
        show(f"  {run.anniversaries:,} anniversaries", f"{1e6 * each:,.0f} µs each")
        show("    of which the worker's Python", f"{1e6 * python:,.0f} µs")
        _, seconds = cycle(date(year, 2, 1))
        show("  a night with none", f"{seconds:.2f} s")
        show("  the largest worker", f"{largest_worker_megabytes():.0f} MB")
    show("  the database", f"{sql('SELECT pg_database_size(current_database())') / 1e9:.2f} GB")
    return each, python
