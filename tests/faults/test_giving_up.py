"""A run that can get nowhere ends its command with a sentence, and the next run finishes it."""

import os
import signal
from contextlib import suppress
from io import StringIO

import psutil
import psycopg
import pytest
from django.db import connection
from django.utils import timezone
from rich.console import Console

from policyadmin.cli import cycling
from policyadmin.cycle import health, runs
from policyadmin.cycle.models import CycleRun
from policyadmin.policies import queues, store
from policyadmin.refusal import Refusal
from policyadmin.runtime.embedded.broker import Broker
from policyadmin.runtime.embedded.lease import Lease
from policyadmin.runtime.home import Home
from tests.faults import scene
from tests.faults.scene import MIDDLE, NUMBERS, THROUGH
from tests.support.book import TESTER, day
from tests.support.processes import wait_for


def cycle_after(statement):
    """Arguments that run the `cycle` command with some of its patience taken away."""
    imports = "from policyadmin.cli import cycling; from policyadmin.cycle import runs"
    command = f"call_command('cycle', '--through={THROUGH}')"
    code = f"{imports}; from django.core.management import call_command; {statement}; {command}"
    return "shell", "-v0", "-c", code


@pytest.fixture
def finishes_later(book, undisturbed):
    def check():
        assert health.check(timezone.now()).condition == "failed"
        book.cycle(THROUGH)
        assert scene.rows() == undisturbed

    return check


def test_a_stopped_worker(cli, finishes_later):
    server = cli.start("serve", "--only", "cycle")
    server.wait_for_output(" ready.")
    workers = server.descendants()
    for process in workers:
        process.suspend()
    try:
        failed = cli("cycle", "--through", THROUGH, status=1, POLICYADMIN_STUCK_SECONDS="1")
    finally:
        server.kill()
        for process in workers:
            process.kill()
    assert f"{CycleRun.objects.get()} failed: it made no progress" in failed.stderr
    finishes_later()


def test_a_worker_that_is_killed_every_time(cli, finishes_later):
    command = cli.start(*cycle_after("runs.MOST_FAILURES = 2"))

    def ended():
        with suppress(psutil.NoSuchProcess):
            for process in command.descendants():
                process.kill()
        return command.poll()

    assert wait_for(ended) == 1
    assert "failed: its workers or servers keep dying. What it finished is kept" in command.output
    finishes_later()


def test_a_broker_that_is_gone_for_good(cli, gate, finishes_later, tmp_path):
    broker = Broker(Home(tmp_path / "broker"))
    with Lease(broker.home, [broker]):
        command = cli.start(*cycle_after("cycling.OUTAGE_SECONDS = 1"), REDIS_URL=broker.url)
        gate.wait_until_reached()
        os.kill(broker.pid, signal.SIGKILL)
        assert command.wait() == 1
    assert "failed: the broker could not be reached" in command.output
    gate.open()
    wait_for(lambda: store.due(day(THROUGH)).count() == free_to_lock())
    finishes_later()


def free_to_lock():
    with scene.rehearsal():
        return len(store.lock_some(store.due(day(THROUGH)), len(NUMBERS)))


def test_work_that_always_fails_is_mailed_once(
    broker, finishes_later, monkeypatch, mailoutbox, settings
):
    settings.ADMINS = [("", "night@example.com")]
    monkeypatch.setattr(runs, "MOST_FAILURES", 2)
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE ledger_posting RENAME TO mislaid")
    with pytest.raises(Refusal, match="failed: its work keeps ending in ProgrammingError"):
        cycling.run_cycle(day(THROUGH), 1, TESTER, Console(file=StringIO()))
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE mislaid RENAME TO ledger_posting")
    assert [mail.subject for mail in mailoutbox] == ["[policyadmin] The cycle has failed"]
    assert not queues.held().exists()
    finishes_later()


def test_a_worker_that_stops_during_a_copy_loses_its_policies(book, undisturbed, monkeypatch):
    stopped = psycopg.connect(os.environ["DATABASE_URL"], application_name="policyadmin chunk")
    stopped.execute("SELECT FROM policies_policystate WHERE number = %s FOR UPDATE", [MIDDLE])
    stopped.pgconn.exec_(b"COPY ledger_posting FROM STDIN")
    assert book.cycle(THROUGH).finished_at is None
    runs.evict_abandoned()
    assert not runs.work_once()

    with monkeypatch.context() as patch:
        patch.setattr(runs, "ABANDONED_SECONDS", 0)
        wait_for(lambda: runs.evict_abandoned() or free_to_lock())
    stopped.close()
    assert (runs.work_once(), runs.work_once()) == (True, False)
    assert CycleRun.objects.get().finished_at
    assert scene.rows() == undisturbed
