"""A database error at each statement in turn, COPY and COMMIT included."""

from contextlib import contextmanager
from datetime import timedelta
from itertools import count

import psycopg
import pytest
from django.db import OperationalError

from policyadmin.contracts import facts
from policyadmin.policies import desk
from policyadmin.policies.admission import Submission
from tests.faults import scene
from tests.support.book import TESTER, day, written

FAIL = "DO 'BEGIN RAISE io_error; END'"
MOST_STATEMENTS = 60


@contextmanager
def failing_statement(number, failed):
    """The server itself fails that statement of the block, and its text is added to `failed`."""
    sent = count(1)
    execute, copy, commit = psycopg.Cursor.execute, psycopg.Cursor.copy, psycopg.Connection.commit

    def count_or_fail(session, statement):
        if next(sent) == number:
            failed.append(str(statement))
            execute(psycopg.Cursor(session), FAIL)

    def failing_execute(cursor, statement, *arguments, **options):
        count_or_fail(cursor.connection, statement)
        return execute(cursor, statement, *arguments, **options)

    @contextmanager
    def failing_copy(cursor, statement, *arguments, **options):
        with copy(cursor, statement, *arguments, **options) as rows:
            yield rows
        count_or_fail(cursor.connection, statement)

    def failing_commit(session):
        count_or_fail(session, "COMMIT")
        commit(session)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(psycopg.Cursor, "execute", failing_execute)
        patch.setattr(psycopg.Cursor, "copy", failing_copy)
        patch.setattr(psycopg.Connection, "commit", failing_commit)
        yield


def each_statement_fails(operation, after_failure):
    """Call `operation(n)` with its nth statement failing, until it has fewer than n."""
    failed = []
    for number in range(1, MOST_STATEMENTS):
        try:
            with failing_statement(number, failed):
                operation(number)
        except OperationalError:
            after_failure(number)
        else:
            assert len(failed) == number - 1, "a failure went unnoticed"
            assert {"SELECT", "COPY", "COMMIT"} <= {text.split()[0] for text in failed}
            return number
    raise AssertionError("The operation has more statements than were tried.")


@pytest.mark.parametrize(("paid_on", "redone"), [("2013-07-01", False), ("2011-07-01", True)])
def test_a_payment_and_a_redo_are_whole_or_absent(book, paid_on, redone):
    book.index("2009-01", "2014-01", growth=0.03)
    book.write("P1", issued="2010-07-01", premium=600, paid_to="2011-07-01" if redone else paid_on)
    book.cycle("2013-07-01")
    payment = [Submission("P1", book.fact(facts.PaymentReceived, paid_on, amount=600))]
    before = scene.rows()
    with scene.rehearsal():
        assert bool(desk.post(payment, TESTER).effects[0].undone) == redone
        undisturbed = scene.rows()

    def nothing_was_written(_):
        assert scene.rows() == before

    each_statement_fails(lambda _: desk.post(payment, TESTER), nothing_was_written)
    assert scene.rows() == undisturbed != before


def test_an_anniversary_is_whole_or_absent(book):
    """The nth policy has its anniversary on the nth night, when the nth statement fails."""
    book.index("2009-01", "2014-01", growth=0.03)
    nights = {n: day("2011-07-01") + timedelta(days=n) for n in range(1, MOST_STATEMENTS)}
    issues = {n: night.replace(year=2010) for n, night in nights.items()}
    book.record(
        *(
            (f"P{n}", written(f"P{n}", issued=on, paid_to=on.replace(year=2013)))
            for n, on in issues.items()
        )
    )
    book.cycle("2011-07-01")
    states = {}

    def night(number):
        book.cycle(nights[number])

    def rehearse(number):
        states["before"] = scene.rows()
        with scene.rehearsal():
            assert book.cycle(nights[number]).anniversaries == 1
            states["after"] = scene.rows()

    def the_next_run_finishes(number):
        assert scene.rows() in states.values()
        assert book.cycle(nights[number]).held == 0
        assert scene.rows() == states["after"]
        rehearse(number + 1)

    rehearse(1)
    each_statement_fails(night, the_next_run_finishes)
    assert scene.rows() == states["after"]
