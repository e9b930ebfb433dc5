"""Clocks, memory and sizes."""

import os
import platform
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
from django.db import connection
from rich.console import Console

from policyadmin.cli.cycling import run_cycle
from policyadmin.runtime.celery.presence import live_workers
from policyadmin.runtime.processes.workers import Workers

BY = "operator:benchmark"


def machine():
    lines = Path("/proc/cpuinfo").read_text().splitlines() if platform.system() == "Linux" else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    memory = psutil.virtual_memory().total / 2**30
    return (
        f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB; "
        f"Python {platform.python_version()}; PostgreSQL {sql('SHOW server_version')}, "
        f"fsync {sql('SHOW fsync')}\n"
    )


def sql(statement, *parameters):
    """Run a statement, and return its first value if it has one."""
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters or None)
        return cursor.fetchone()[0] if cursor.description else None


def settle():
    """Start each measurement as a night starts: vacuumed, and with nothing left to flush."""
    sql("VACUUM ANALYZE")
    sql("CHECKPOINT")


@contextmanager
def stopwatch():
    watch, started = SimpleNamespace(seconds=0.0), time.perf_counter()
    yield watch
    watch.seconds = time.perf_counter() - started


def show(label, figure):
    print(f"{label:<58}{figure}", flush=True)


@contextmanager
def workers(count):
    """Real workers, already started, as they are on a server. Yields a way to time a cycle."""
    with Workers(count):
        while live_workers("cycle") < count:
            time.sleep(0.1)
        yield _timed_cycle


def _timed_cycle(through):
    with stopwatch() as watch:
        run = run_cycle(through, 1, BY, Console(quiet=True))
    assert not run.held and not run.refused, run.sentence()
    return run, watch.seconds


def peak_megabytes(process=None):
    """The high-water mark of a process's resident memory, which only Linux keeps."""
    status = Path(f"/proc/{process.pid if process else 'self'}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def largest_worker_megabytes():
    return max(map(peak_megabytes, _worker_processes()))


def worker_cpu_seconds():
    return sum(process.cpu_times().user for process in _worker_processes())


def _worker_processes():
    for child in psutil.Process().children(recursive=True):
        # PostgreSQL has workers too, and they come and go.
        with suppress(psutil.NoSuchProcess):
            if child.name() != "postgres" and "worker" in " ".join(child.cmdline()):
                yield child


def stored_bytes():
    """Events and postings, with their indexes."""
    return sql(
        "SELECT pg_total_relation_size('ledger_event') + pg_total_relation_size('ledger_posting')"
    )
