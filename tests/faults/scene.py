"""A mixed book with years to catch up, what an undisturbed run makes of it, and a way to stop a
run in the middle of a transaction."""

from contextlib import contextmanager

import psycopg
from django.db import connection, transaction

from policyadmin.contracts import facts
from policyadmin.policies import viewing
from tests.support.book import written
from tests.support.processes import wait_for

THROUGH = "2015-06-30"
PRODUCTS = ("COL-WL", "CIA-WL", "VL-WL", "AL")
NUMBERS = [f"P{n:02}" for n in range(1, 25)]
# Policies are taken in the order of issue, so several chunks come before this one's and after it.
MIDDLE = "P11"

# Everything that a run writes, less when and by whom, which the hashes depend on too.
_WRITTEN = (
    "SELECT stream, sequence, name, effective_date, key, body FROM ledger_event"
    " WHERE stream LIKE 'policy:%' ORDER BY 1, 2",
    "SELECT stream, sequence, line, debit, credit, amount, effective_date FROM ledger_posting"
    " ORDER BY 1, 2, 3",
    "SELECT number, sequence, snapshot, next_due, stalled, hold FROM policies_policystate"
    " ORDER BY 1",
    "SELECT number, sequence FROM policies_noticeowed ORDER BY 1, 2",
    "SELECT number, sequence, matter FROM policies_queueitem ORDER BY 1, 2",
)


def write_book(book):
    """Some policies stay paid up, some lapse, and some pay and borrow."""
    book.index("2009-01", "2016-12", growth=0.03)
    book.prices("2009-01", "2016-12", growth=0.06)
    submissions = []
    for n, number in enumerate(NUMBERS, 1):
        paid_to = f"{2013 if n % 3 == 0 else 2017}-07-{n:02}"
        issue = written(number, PRODUCTS[n % 4], issued=f"2010-07-{n:02}", paid_to=paid_to)
        submissions.append((number, issue))
        submissions.append((number, book.fact(facts.PaymentReceived, "2012-03-01", amount=25)))
        submissions.append((number, book.fact(facts.LoanRequested, "2013-01-15", amount=20)))
    book.record(*submissions)


def rows(session=None):
    with (session or connection).cursor() as cursor:
        return [cursor.execute(query).fetchall() for query in _WRITTEN]


def values(numbers=NUMBERS):
    """What owners are told, which does not depend on the order in which things were recorded."""
    return {number: viewing.as_json(viewing.view(number)) for number in numbers}


@contextmanager
def rehearsal():
    """Whatever the block does is undone."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class Gate:
    """Makes whoever saves `MIDDLE` wait there, with the chunk's events written and uncommitted."""

    def __init__(self, url):
        self.session = psycopg.connect(url, autocommit=True)
        self.session.execute(
            f"""
            CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql
                AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(4711); RETURN NULL; END';
            CREATE TRIGGER gate AFTER UPDATE ON policies_policystate
                FOR EACH ROW WHEN (NEW.number = '{MIDDLE}') EXECUTE FUNCTION gate();
            SELECT pg_advisory_lock(4711)
            """
        )

    def waiting(self):
        """The database sessions that are at the gate."""
        query = "SELECT pid FROM pg_stat_activity WHERE %s = ANY(pg_blocking_pids(pid))"
        return {pid for (pid,) in self.session.execute(query, [self.session.info.backend_pid])}

    def wait_until_reached(self):
        """And see that this really is the middle of a run."""
        wait_for(self.waiting)
        query = "SELECT policies, finished_at FROM cycle_run ORDER BY id"
        wait_for(lambda: self.session.execute(query).fetchone()[0])
        done, finished_at = self.session.execute(query).fetchone()
        assert (0 < done < len(NUMBERS), finished_at) == (True, None)

    def open(self):
        self.session.close()
