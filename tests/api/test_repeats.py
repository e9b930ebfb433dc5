"""A repeat is given the first answer."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier, BrokenBarrierError
from types import SimpleNamespace

import pytest
from django.db import connection

from policyadmin.api import repeats
from policyadmin.api.fields import Text
from policyadmin.api.resources.transaction_types import ANY_TRANSACTION
from policyadmin.approvals import acting
from policyadmin.ledger.models import LedgerEvent
from tests.api.calling import Caller, answer, problem, transaction

LOAN = transaction("loan", amount="1000")


def test_after_the_policy_has_moved_on(book, policy, clerk, supervisor):
    first = clerk.post("transactions/", LOAN)
    book.reverse("P1", "LOAN", "2020-07-01")
    book.cycle("2021-03-01")
    events = LedgerEvent.objects.count()
    respelled = dict(reversed(LOAN.items())) | {"amount": "1000.00", "corrects": None}
    again = clerk.post("transactions/", respelled | {"quote_token": "stale"})
    assert (again.status_code, again.content) == (201, first.content)
    assert (first.get(repeats.REPLAYED), again[repeats.REPLAYED]) == (None, "true")
    assert supervisor.post("transactions/", LOAN).content == first.content
    assert LedgerEvent.objects.count() == events


@pytest.mark.parametrize(
    "other", [{"amount": "1000.01"}, {"type": "payment"}, {"policy_number": "P2"}], ids=str
)
def test_other_content_conflicts(policy, clerk, other):
    answer(clerk.post("transactions/", LOAN), 201)
    problem(clerk.post("transactions/", LOAN | other), 409, "conflict")


def test_after_a_release_has_added_a_field(policy, clerk, monkeypatch):
    first = clerk.post("transactions/", LOAN)
    loan = ANY_TRANSACTION.variants["loan"]
    monkeypatch.setitem(loan._declared_fields, "purpose", Text(default="none"))
    assert clerk.post("transactions/", LOAN).content == first.content
    problem(clerk.post("transactions/", LOAN | {"purpose": "a car"}), 409, "conflict")


def test_a_role_that_may_not_post_is_not_given_the_answer(policy, clerk):
    answer(clerk.post("transactions/", LOAN), 201)
    problem(Caller("viewer").post("transactions/", LOAN), 403, "forbidden")


def test_a_retry_does_not_propose_afresh_what_was_declined(policy, clerk, supervisor):
    clerk.transact("death")
    first = clerk.transact("approve_claim", 202)
    answer(supervisor.post(f"proposals/{first['proposal']['id']}/decline/", {"note": "No proof."}))
    assert clerk.transact("approve_claim", 202) == first
    assert [proposal["state"] for proposal in clerk.everything("proposals/")] == ["declined"]


def race(bodies, monkeypatch):
    """Each request that gets as far as acting waits a moment there for the other."""
    both, transact = Barrier(2), acting.transact

    def meeting(*arguments):
        with suppress(BrokenBarrierError):
            both.wait(timeout=1)
        return transact(*arguments)

    def send(caller, body):
        response = caller.post("transactions/", body)
        connection.close()
        return response

    monkeypatch.setattr(acting, "transact", meeting)
    callers = [Caller("clerk", raise_request_exception=False) for _ in bodies]
    with ThreadPoolExecutor(2) as pool:
        return sorted(pool.map(send, callers, bodies), key=lambda response: response.status_code)


def test_two_at_once(transactional_db, policy, monkeypatch):
    one, other = race([LOAN, LOAN], monkeypatch)
    assert answer(one, 201) == answer(other, 201)
    assert Caller("viewer").read("policies/P1/")["loan_balance"] == "1000.00"

    rivals = [LOAN | {"reference": "RIVAL", "amount": amount} for amount in ("1", "2")]
    assert [response.status_code for response in race(rivals, monkeypatch)] == [201, 409]

    monkeypatch.setattr(repeats, "locks", SimpleNamespace(lock=lambda name: None))
    unlocked = race([LOAN | {"reference": "UNLOCKED"}] * 2, monkeypatch)
    assert [response.status_code for response in unlocked] != [201, 201]
