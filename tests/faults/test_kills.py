"""kill -9 of each kind of process, while a chunk is half written."""

import os
import signal

import psutil
import psycopg

from policyadmin.cycle import runs
from policyadmin.cycle.models import CycleRun
from policyadmin.runtime.backups.saving import back_up
from policyadmin.runtime.embedded.broker import Broker
from policyadmin.runtime.embedded.postgres import Postgres
from tests.faults import scene
from tests.faults.scene import NUMBERS, THROUGH, Gate
from tests.support import worker_hooks
from tests.support.book import day
from tests.support.processes import is_running, wait_for


def workers_of(command):
    """The worker's own process, and then those that do its tasks."""
    return [p for p in command.descendants() if is_running(p) and "worker" in p.cmdline()]


def test_a_killed_worker_is_replaced(cli, gate, undisturbed):
    command = cli.start("cycle", "--through", THROUGH)
    gate.wait_until_reached()
    for victim in (-1, 0):
        sessions = gate.waiting()
        workers_of(command)[victim].kill()
        # A dead worker's session learns of it only when it next speaks, so it still has its rows.
        wait_for(
            lambda: CycleRun.objects.get().policies == len(NUMBERS) - worker_hooks.CHUNK_POLICIES
        )
        assert gate.waiting() == sessions
    gate.open()
    assert command.wait() == 0, command.output
    assert scene.rows() == undisturbed
    assert CycleRun.objects.get().policies == len(NUMBERS)


def test_the_next_run_finishes_for_a_killed_command(cli, gate, undisturbed):
    command = cli.start("cycle", "--through", THROUGH, "--workers", 2)
    gate.wait_until_reached()
    family = command.descendants()
    command.kill()
    wait_for(lambda: not any(map(is_running, family)))
    gate.open()
    assert scene.rows() != undisturbed

    cli("cycle", "--through", THROUGH)
    assert scene.rows() == undisturbed
    second, first = CycleRun.objects.all()
    assert (first.continued_by, first.policies + second.policies) == (second, len(NUMBERS))


def test_serve_resumes_a_run_whose_worker_was_killed(book, cli, gate, undisturbed):
    server = cli.start("serve", "--only", "cycle", "--only", "beat")
    run = runs.start(day(THROUGH), "schedule")
    gate.wait_until_reached()
    workers_of(server)[0].kill()
    gate.open()
    wait_for(lambda: CycleRun.objects.get().finished_at)
    assert scene.rows() == undisturbed
    server.wait_for_output(f'"message": "The cycle finished.", "run": {run.pk}, ')
    assert "Insured" not in server.output


def test_a_killed_broker_is_started_again(cli, gate, undisturbed):
    del cli.environment["REDIS_URL"]
    command = cli.start("cycle", "--through", THROUGH, "--workers", 1)
    gate.wait_until_reached()
    os.kill(Broker(cli.home).pid, signal.SIGKILL)
    gate.open()
    assert command.wait() == 0, command.output
    assert scene.rows() == undisturbed


def test_a_killed_database_is_recovered(embedded_cli, undisturbed, tmp_path):
    database = Postgres(embedded_cli.home)
    back_up(tmp_path / "book")
    # This keeps the server up between commands, and does not start it again.
    keeper = embedded_cli.start(
        "shell", "-c", "print('up', flush=True); import time; time.sleep(999)"
    )
    keeper.wait_for_output("up\n")
    embedded_cli("restore", tmp_path / "book")
    gate = Gate(database.url)
    command = embedded_cli.start(
        "cycle", "--through", THROUGH, "--workers", 1, **worker_hooks.environment()
    )
    gate.wait_until_reached()
    writer = psutil.Process(*gate.waiting())
    os.kill(database.pid, signal.SIGKILL)
    wait_for(lambda: not is_running(writer))
    gate.open()
    assert command.wait() == 0, command.output
    assert "automatic recovery" in (embedded_cli.home.path / "logs" / "postgres.log").read_text()
    with psycopg.connect(database.url) as session:
        assert scene.rows(session) == undisturbed
    assert "all is in order" in embedded_cli("verify").stderr
