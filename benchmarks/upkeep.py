"""The operator's own commands on a book in its second year: verify, backup and restore."""

import os
import subprocess
import sys
import tempfile
from datetime import date
from pathlib import Path

from benchmarks import books
from benchmarks.measuring import settle, show, sql, stopwatch, workers


def main(size=100_000):
    def book():
        return books.policies(range(size), date(2001, 1, 1))

    books.load_market()
    books.record(books.with_first_payments(book()))
    books.record(books.payments(book(), 1))
    with workers(2) as cycle:
        cycle(date(2002, 12, 31))
    settle()
    events = sql("SELECT count(*) FROM ledger_event")
    stored = sql("SELECT pg_database_size(current_database())")
    show(f"{size:,} policies", f"{events:,} events, {stored / 1e6:,.0f} MB")
    for count in (1, 2):
        seconds = _command("verify", "--workers", count)
        show(
            f"verify --workers {count}", f"{seconds:.0f} s, {events / seconds:,.0f} events a second"
        )
    with tempfile.TemporaryDirectory(prefix="policyadmin-bench-") as folder:
        file, home = Path(folder, "book.zip"), str(Path(folder, "home"))
        seconds = _command("backup", file)
        show("backup", f"{seconds:.0f} s, {file.stat().st_size / 1e6:,.0f} MB")
        seconds = _command("restore", file, "--workers", 2, POLICYADMIN_HOME=home)
        show("restore into a new home, and verify on two workers", f"{seconds:.0f} s")


def _command(*arguments, **variables):
    program = [Path(sys.executable).with_name("policyadmin"), *map(str, arguments)]
    with stopwatch() as watch:
        done = subprocess.run(program, env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return watch.seconds
