"""A clerk, the cycle and a correction at once, on connections of their own."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection
from django.db.models import QuerySet

from policyadmin.contracts import facts
from policyadmin.ledger import locks
from policyadmin.ledger.writing import Batch
from policyadmin.policies import store
from policyadmin.reference.changes import CorrectIndex
from tests.support.book import CPI_W, Book, day

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def due():
    """P1 is run to the eve of its first anniversary, when the index is up from 100 to 110."""
    book = Book()
    book.index("2001-01", "2002-06", growth=0.10)
    book.write("P1", issued="2001-05-10", premium=600, paid_to="2002-05-10")
    book.cycle("2002-05-09")
    return book


def race(monkeypatch, book, rival):
    """Stop the cycle between reading the policy and saving it, until the rival is done or waits."""
    has_read, go_on, save = threading.Event(), threading.Event(), store.save

    def pausing(changed, data, by):
        if by.startswith("cycle"):
            has_read.set()
            assert go_on.wait(60)
        return save(changed, data, by)

    monkeypatch.setattr(store, "save", pausing)
    with ThreadPoolExecutor(2) as pool:
        cycle = pool.submit(on_own_connection, lambda: book.cycle("2002-05-10"))
        assert has_read.wait(60)
        other = pool.submit(on_own_connection, rival)
        while not (other.done() or someone_waits()):
            time.sleep(0.01)
        go_on.set()
        cycle.result(), other.result()
    monkeypatch.setattr(store, "save", save)


def on_own_connection(work):
    try:
        return work()
    finally:
        connection.close()


def someone_waits():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*) FROM pg_stat_activity "
            "WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )
        return cursor.fetchone()[0]


def pay_during_the_cycle(monkeypatch, book):
    """What went wrong, if anything, when a clerk took the premium in the middle of the cycle."""
    collisions, append = [], Batch.append

    def watched(batch, additions):
        try:
            return append(batch, additions)
        except IntegrityError as error:
            collisions.append(error)
            raise

    monkeypatch.setattr(Batch, "append", watched)
    with suppress(IntegrityError):
        race(
            monkeypatch,
            book,
            lambda: book.post("P1", facts.PaymentReceived, "2002-05-10", amount=600),
        )
    return collisions


def test_a_clerk_racing_the_cycle_loses_nothing(due, monkeypatch):
    assert pay_during_the_cycle(monkeypatch, due) == []
    now = due.standing("P1")
    assert (now.paid_to_date, now.death_benefit, now.suspense) == (day("2003-05-10"), 11_000, 0)
    assert due.faults() == []


def test_without_the_row_lock_both_write_the_same_anniversary(due, monkeypatch):
    """Only the ledger's unique sequence then stands between the race and a double entry."""
    monkeypatch.setattr(QuerySet, "select_for_update", lambda rows, **_: rows)
    assert pay_during_the_cycle(monkeypatch, due) != []


def benefit_after_correcting_during_the_cycle(monkeypatch, book):
    correction = CorrectIndex(series=CPI_W, month=day("2002-02"), value=Decimal(105), reason="BLS")
    race(monkeypatch, book, lambda: book.change(correction))
    book.cycle("2002-05-10")
    return book.standing("P1").death_benefit


def test_a_correction_waits_for_the_chunk_in_flight(due, monkeypatch):
    assert benefit_after_correcting_during_the_cycle(monkeypatch, due) == 10_500
    assert due.faults() == []


def test_without_its_lock_a_correction_misses_that_chunk(due, monkeypatch):
    monkeypatch.setattr(locks, "lock", lambda name, shared=False: None)
    assert benefit_after_correcting_during_the_cycle(monkeypatch, due) == 11_000
