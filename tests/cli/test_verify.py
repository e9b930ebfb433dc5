"""The commands that check the book and fix its caches."""

from io import StringIO

import pytest
from django.core.management import call_command
from django.db import connection
from rich.console import Console

from policyadmin.cli import checking
from policyadmin.contracts import events, redo
from policyadmin.policies import rule_changes, streams, verifying
from policyadmin.policies.models import PolicyState
from policyadmin.refusal import Refusal
from policyadmin.runtime import tasks
from policyadmin.runtime.celery import app
from policyadmin.runtime.celery.presence import live_workers
from policyadmin.runtime.processes.workers import Workers
from tests.faults import scene
from tests.support import worker_hooks
from tests.support.book import Book
from tests.support.processes import wait_for


@pytest.fixture
def checked_here(transactional_db, broker, monkeypatch):
    """A book of six pages. Gives the pages that this process, and no worker, has verified."""
    book, pages, verify_page = Book(), [], verifying.verify_page
    scene.write_book(book)
    book.cycle("2011-12-31")
    monkeypatch.setattr(verifying, "PAGE_POLICIES", 4)
    monkeypatch.setattr(
        verifying, "verify_page", lambda page: pages.append(page) or verify_page(page)
    )
    return pages


def check(workers):
    return checking.check_book(workers, Console(file=StringIO()))


def spoil(*numbers):
    PolicyState.objects.filter(number__in=numbers).update(death_benefit=1)


def test_running_workers_vouch_only_for_clean_pages_of_their_own_release(checked_here, monkeypatch):
    spoil("P06")
    alone = check(None)
    assert (len(alone.faults), len(checked_here)) == (1, 6)
    with Workers(2):
        wait_for(lambda: live_workers("cycle"))
        checked_here.clear()
        assert check(None) == alone
        assert checked_here == [("P05", "P09")]

        checked_here.clear()
        monkeypatch.setattr(tasks, "release", lambda: "another")
        assert check(None) == alone
        assert len(checked_here) == 6


def test_a_page_lost_with_its_worker_is_still_checked(checked_here, monkeypatch, tmp_path):
    spoil("P01", "P24")
    lost = tmp_path / "lost"
    for name, value in worker_hooks.environment("die_on_first_page", TESTS_FILE=str(lost)).items():
        monkeypatch.setenv(name, value)
    found = check(1)
    assert lost.read_text() == ""
    assert [fault[:10] for fault in found.faults] == ["Policy P01", "Policy P24"]
    assert found == verifying.verify()


def test_pages_are_checked_here_when_the_broker_fails(checked_here, monkeypatch):
    def fail(*_, **__):
        raise checking.BrokerError

    spoil("P13")
    monkeypatch.setattr(app.tasks[tasks.verify_page.name], "apply_async", fail)
    found = check(1)
    assert (len(found.faults), found.policies, len(checked_here)) == (1, 24, 6)


def test_a_small_book_needs_no_broker(cli, tmp_path):
    nowhere = f"unix://{tmp_path}/absent"
    assert "all is in order" in cli("verify", "--workers", 2, REDIS_URL=nowhere).stderr


def say(*arguments):
    said = StringIO()
    call_command(*arguments, stdout=said, stderr=said)
    return said.getvalue()


def test_rebuild_fixes_a_cache_but_not_an_altered_ledger(db):
    book = Book()
    scene.write_book(book)
    book.cycle("2011-12-31")
    spoil("P02", "P03")
    with pytest.raises(Refusal, match="no policy 'P99'"):
        say("rebuild", "P02", "P99")
    assert say("rebuild", "P02") == "Rebuilt 1 policy.\n"
    assert [fault[:10] for fault in book.faults()] == ["Policy P03"]
    assert say("rebuild", "--all") == "Rebuilt 24 policies.\n"
    assert book.faults() == []

    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE ledger_event DISABLE TRIGGER USER")
        cursor.execute("UPDATE ledger_event SET recorded_by = '' WHERE stream = 'policy:P04'")
    with pytest.raises(Refusal, match="P04 cannot be rebuilt"):
        say("rebuild", "P04")


def test_changed_rules_are_accepted_from_a_terminal(book, monkeypatch):
    book.index("2009-01", "2014-01", growth=0.03)
    for number in ("P1", "P2"):
        book.write(number, issued="2010-07-01", premium=600, paid_to="2011-07-01")
    book.cycle("2012-07-01")
    for module in (redo, streams, rule_changes):
        monkeypatch.setattr(module, "RULES_VERSION", events.RULES_VERSION + 1)
    monkeypatch.setattr(redo, "_reproducible", lambda *_: False)
    book.pay("P1", "2011-07-01", 600)
    assert book.cycle("2012-07-01").held == 1

    with pytest.raises(Refusal, match="P2 is not held"):
        say("rebuild", "P2", "--accept-rules", "Agreed.")
    assert "for 1 policy" in say("rebuild", "--all", "--accept-rules", "Agreed.")
    assert (book.standing("P1").hold, book.standing("P1").paid_to_date.year) == (None, 2012)
