"""A file's `pay_claim` row, which is loaded before anyone knows what the claim comes to."""

from decimal import Decimal
from pathlib import Path

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.servicing.claims import ClaimSettled
from policyadmin.intake.loading import Kind, load
from policyadmin.policies import desk, transactions
from policyadmin.policies.models import QueueItem
from tests.intake.loads import stored, take
from tests.support.book import TESTER, day

CASE = Path(__file__).parents[1] / "cases" / "law-changes-in-force"
DEATH, APPROVAL = "D,P,2011-05-09,death,,", "A,P,2011-06-01,approve_claim,,"
ORDER = "O,P,2011-06-08,pay_claim,,"


@pytest.fixture
def policy(book):
    book.write("P", "AL", issued="2001-05-10", premium=600, paid_to="2011-05-10")


def payments(book, number="P"):
    live = book.view(number).history.live_facts()
    return [fact for fact in live if isinstance(fact, facts.ClaimPaid)]


def cash_paid(book):
    return -sum(fact.cash for fact in book.view("P").history.facts.values())


def open_items():
    return list(
        QueueItem.objects.filter(closed_at=None, refused=True).values_list("matter", flat=True)
    )


def test_one_file_reports_approves_and_pays_before_any_cycle(book):
    for kind in (Kind.POLICIES, Kind.RULES, Kind.TRANSACTIONS):
        load(kind, CASE / f"{kind}.csv", TESTER)
    book.cycle("2026-03-10")
    (settled,), (paid,) = book.consequences("V1", ClaimSettled), payments(book, "V1")
    assert settled.interest == Decimal("3015.59")
    assert (paid.amount, paid.on, paid.order) == (settled.total, day("2025-06-02"), "V1-P")
    assert (book.standing("V1").payable, open_items(), book.faults()) == (0, [], [])

    before = stored(but=["intake_load"])
    assert load(Kind.TRANSACTIONS, CASE / "transactions.csv", TESTER).new == 0
    assert stored(but=["intake_load"]) == before


def test_an_order_waits_for_its_day(book, policy):
    take("transactions", DEATH, APPROVAL, ORDER)
    book.cycle("2011-06-07")
    assert payments(book) == []
    book.cycle("2011-06-08")
    assert [paid.on for paid in payments(book)] == [day("2011-06-08")]


def test_an_unapproved_claim_goes_to_the_queue_and_is_paid_once_the_approval_comes(book, policy):
    take("transactions", DEATH, ORDER)
    book.cycle("2011-07-01")
    assert (cash_paid(book), open_items()) == (
        0,
        ["A claim cannot be paid: none has been approved."],
    )
    take("transactions", APPROVAL)
    book.cycle("2011-07-01")
    assert (len(payments(book)), open_items(), book.faults()) == (1, [], [])


def test_several_orders_pay_once(book, policy):
    take("transactions", DEATH, APPROVAL, ORDER, f"2{ORDER}", "L,P,2011-06-20,pay_claim,,")
    book.cycle("2011-07-01")
    assert (len(payments(book)), book.standing("P").overpaid) == (1, 0)
    assert open_items() == ["The death claim has already been paid."]


def test_a_late_order_does_not_pay_what_a_clerk_already_has(book, policy):
    take("transactions", DEATH, APPROVAL)
    book.cycle("2011-07-01")
    desk.post(transactions.claim_payment("check", "P", day("2011-06-20")), TESTER)
    assert take("transactions", "check,P,2011-06-20,pay_claim,,", ORDER).new == 1
    book.cycle("2011-07-01")
    assert [paid.reference for paid in payments(book)] == ["check"]
    assert "another payment of the claim is on record" in open_items()[0]


def test_the_desk_takes_a_loaded_order_for_a_repeat(book, policy):
    take("transactions", DEATH, APPROVAL, ORDER)
    book.cycle("2011-07-01")
    assert desk.post(transactions.claim_payment("O", "P", day("2011-06-08")), TESTER).repeated


def test_a_redo_leaves_the_cash_on_the_books(book, policy):
    take("transactions", DEATH, APPROVAL, ORDER)
    book.cycle("2011-07-01")
    paid = cash_paid(book)
    book.reverse("P", "A", "2011-07-01")
    book.cycle("2011-07-02")
    assert cash_paid(book) == book.standing("P").overpaid == paid > 10_000
    assert book.faults() == []


@pytest.mark.parametrize("target", ["the order", "its payment"])
def test_a_reversal_takes_the_payment_back_for_good(book, policy, target):
    take("transactions", DEATH, APPROVAL, ORDER)
    book.cycle("2011-07-01")
    book.reverse("P", "O" if target == "the order" else payments(book)[0].reference, "2011-07-01")
    book.cycle("2011-07-02")
    assert (payments(book), cash_paid(book), book.view("P").policy.claim.paid) == ([], 0, False)
    take("transactions", "O2,P,2011-07-02,pay_claim,,")
    book.cycle("2011-07-03")
    assert ([paid.order for paid in payments(book)], book.faults()) == (["O2"], [])
