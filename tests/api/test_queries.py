"""The number of queries behind each answer, which must not grow with the rows."""

from datetime import timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext

from policyadmin.access import tokens
from policyadmin.contracts import facts
from policyadmin.intake import uploads
from policyadmin.intake.loading import Kind
from policyadmin.notices import making
from tests.api.calling import PAYMENTS, ROOT, TODAY, answer, furnish, write_paid_up_to_date
from tests.support.book import CPI_W

# Three of each are the token, the rate and the role.
QUERIES = {
    "policies/": 8,
    "policies/?search=insured": 9,
    "policies/P1/": 7,
    "policies/P1/events/?page_size=200": 7,
    "policies/P1/notices/": 8,
    "notices/": 4,
    "proposals/": 4,
    "queue/?section=refused": 4,
    "queue/?section=unmatched": 4,
    "queue/?section=payable": 4,
    "runs/": 4,
    "uploads/": 4,
    "products/": 4,
    f"indexes/{CPI_W}/values/": 4,
    "funds/EQUITY/prices/": 4,
}


def counted(caller):
    counts = {}
    for address in QUERIES:
        caller.client.get(ROOT + address)  # Folds the reference data, and notes the token's use.
        with CaptureQueriesContext(connection) as queries:
            answer(caller.client.get(ROOT + address))
        counts[address] = len(queries)
    return counts


def test_queries_do_not_grow_with_rows(book, clerk, supervisor, monkeypatch):
    monkeypatch.setattr(tokens, "USE_NOTED_EVERY", timedelta(days=1))
    furnish(book)
    assert counted(clerk) == QUERIES
    for n in range(5):
        write_paid_up_to_date(book, f"M{n}")
        book.pay(f"STRAY{n}", TODAY, 5)
        book.load(f"M{n}", facts.LoanRequested, TODAY, amount=9_000_000)
        book.load(f"M{n}", facts.LoanRequested, TODAY, amount=100)
        paid = book.pay("P1", TODAY, 5)
        book.cycle(TODAY)
        proposed = clerk.transact("reverse", 202, reference=f"X{n}", reverses=paid, reason="Why")
        answer(supervisor.post(f"proposals/{proposed['proposal']['id']}/approve/"))
        uploads.submit(supervisor.user, Kind.PAYMENTS, "more.csv", PAYMENTS)
    making.make_all()
    assert counted(clerk) == QUERIES
