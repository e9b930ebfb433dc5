import psutil
import pytest
from django.conf import settings

from policyadmin.refusal import Refusal
from policyadmin.runtime.celery.presence import live_workers
from policyadmin.runtime.embedded.broker import Broker
from policyadmin.runtime.embedded.postgres import Postgres
from policyadmin.runtime.processes.workers import Workers
from tests.runtime.probe import probe
from tests.support.processes import is_running, wait_for

pytestmark = pytest.mark.django_db(transaction=True)

SEND_FOR_EVER = """
import time
from contextlib import suppress
from kombu.exceptions import OperationalError as BrokerError
from policyadmin.runtime.processes.workers import Workers
from tests.runtime.probe import probe

with Workers(1) as workers:
    while True:
        with suppress(BrokerError):
            workers.ensure_alive()
            probe.delay({path!r})
        time.sleep(0.2)
"""


@pytest.fixture(autouse=True)
def workers_know_the_probe(monkeypatch):
    monkeypatch.setenv("CELERY_CONFIG_MODULE", "tests.runtime.probe")


def answer(path):
    """The process that ran the probe, and the database that it saw."""
    pid, database = wait_for(lambda: path.exists() and path.read_text()).split()
    path.unlink()
    return psutil.Process(int(pid)), database


def test_workers_start_once_restart_and_end_with_the_block(tmp_path):
    path = tmp_path / "answer"
    with Workers(2) as workers:
        probe.delay(str(path))
        first, database = answer(path)
        assert database == settings.DATABASES["default"]["NAME"]
        assert (workers.count, live_workers("notices")) == (2, 0)
        with Workers(5) as guests:
            assert not guests.ensure_alive()
            assert guests.count == 2

        first.parent().kill()
        wait_for(workers.ensure_alive)
        wait_for(lambda: not is_running(first))
        probe.delay(str(path))
        second, _ = answer(path)
    wait_for(lambda: not is_running(second) and live_workers("cycle") == 0)


def test_a_worker_that_cannot_start_is_not_restarted_for_ever(monkeypatch):
    monkeypatch.setenv("POLICYADMIN_TIME_ZONE", "Nowhere")
    with pytest.raises(Refusal, match="fails as soon as it starts"), Workers(1) as workers:
        wait_for(lambda: workers.ensure_alive() is None)


def test_databases_that_share_a_broker_keep_their_own_messages(cli, tmp_path):
    theirs, ours = tmp_path / "theirs", tmp_path / "ours"
    send = f"from tests.runtime.probe import probe; probe.delay({str(theirs)!r})"
    cli("shell", "-c", send)
    with Workers(1):
        probe.delay(str(ours))
        answer(ours)
    assert not theirs.exists()
    cli.start("serve", "--only", "cycle", CELERY_CONFIG_MODULE="tests.runtime.probe")
    assert cli.environment["DATABASE_URL"].split("?")[0].endswith(answer(theirs)[1])


def test_work_goes_on_after_the_servers_are_killed_and_leaves_no_orphans(embedded_cli, tmp_path):
    path = tmp_path / "answer"
    code = SEND_FOR_EVER.format(path=str(path))
    command = embedded_cli.start("shell", "-c", code, CELERY_CONFIG_MODULE="tests.runtime.probe")
    worker, _ = answer(path)
    for server in (Broker(embedded_cli.home), Postgres(embedded_cli.home)):
        killed = server.pid
        (tmp_path / "draft").write_text(str(killed))
        (tmp_path / "draft").rename(tmp_path / "kill")
        wait_for(lambda server=server, killed=killed: server.pid not in (killed, None))
        path.unlink(missing_ok=True)
        worker, _ = answer(path)
    family = [worker, worker.parent()]
    command.kill()
    wait_for(lambda: not any(map(is_running, family)))
