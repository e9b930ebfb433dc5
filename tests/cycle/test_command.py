from io import StringIO

import pytest
from django.core.management import call_command

from policyadmin.cli import cycling
from policyadmin.cycle import runs
from policyadmin.cycle.models import CycleRun
from policyadmin.ledger.models import LedgerEvent
from policyadmin.refusal import Refusal
from policyadmin.runtime.celery import broker_connection
from policyadmin.runtime.processes import watching
from tests.support.book import TESTER, Book, day

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def no_workers(monkeypatch, settings):
    settings.EMBEDDED_BROKER = True
    monkeypatch.setattr(cycling, "Workers", lambda _: pytest.fail("Workers were started."))


def test_a_future_date_starts_no_server(embedded_cli):
    assert "in the future" in embedded_cli("cycle", "--through", "2999-01-01", status=1).stderr
    assert [path.name for path in embedded_cli.home.path.iterdir()] == ["keys"]


def test_an_earlier_date_starts_and_writes_nothing(no_workers):
    Book().cycle("2020-01-02")
    events = LedgerEvent.objects.count()
    with pytest.raises(Refusal, match="never moves backwards"):
        call_command("cycle", "--through=2020-01-01", "--workers=2")
    assert (CycleRun.objects.count(), LedgerEvent.objects.count()) == (1, events)


def test_an_unreachable_broker_is_refused_before_the_date_moves(cli, tmp_path):
    refused = cli("cycle", "--through", "2020-01-02", status=1, REDIS_URL=f"unix://{tmp_path}/no")
    assert refused.stderr.startswith("REDIS_URL cannot be reached")
    assert cli("cycle", "--through", "2020-01-01").stderr.startswith("Run 1 ")


def test_a_small_run_is_done_on_the_spot_and_its_holds_are_listed(no_workers):
    book, said = Book(), StringIO()
    book.write("P1", "AL", issued="2018-01-01", paid_to="2021-01-01")
    book.write("P2", "COL-WL", issued="2018-01-01", paid_to="2021-01-01")
    with pytest.raises(SystemExit, match="3"):
        call_command("cycle", "--through=2020-01-01", stderr=said)
    summary, held = said.getvalue().splitlines()
    assert ("2 anniversaries" in summary, summary.endswith("1 on hold.")) == (True, True)
    assert held.startswith("Held: P2. ")


def test_the_watch_leaves_one_message_for_a_run_that_nobody_serves(broker):
    with broker_connection() as connection, connection.SimpleQueue("cycle") as queue:
        queue.clear()
        watching.watch()
        assert queue.clear() == 0
        runs.start(day("2020-01-01"), TESTER)
        for _ in range(3):
            watching.watch()
        assert queue.clear() == 1
