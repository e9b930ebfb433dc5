"""Recording checks form and references, and writes all of a batch or none."""

from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.people import People, Person
from policyadmin.ledger.models import LedgerEvent, Posting
from policyadmin.policies.models import PolicyState
from policyadmin.refusal import Conflict, NotFound, Refusal
from tests.support.book import day, written


def counts():
    return LedgerEvent.objects.count(), Posting.objects.count(), PolicyState.objects.count()


def payment(book, amount=600, on="2001-05-10", **fields):
    return book.fact(facts.PaymentReceived, on, amount=amount, **fields)


def issue(**terms):
    return written("P9", **{"product": "AL", "issued": "2001-05-10", **terms})


def test_the_same_fact_twice_is_recorded_once(book):
    book.record(("P9", issue()), ("P9", payment(book, reference="check")))
    before = counts()
    again = book.record(("P9", issue()), ("P9", payment(book, "600.0", reference="check")))
    assert (again.repeated, again.recorded, counts()) == ([0, 1], {}, before)


@pytest.mark.parametrize(("number", "amount"), [("P9", 601), ("P8", 600)])
def test_a_reference_with_other_content_is_refused(book, number, amount):
    book.record(("P9", payment(book, reference="check")))
    with pytest.raises(Conflict, match="check is already on record with other content"):
        book.record((number, payment(book, amount, reference="check")))


def test_a_policy_loaded_again_with_other_details_says_which(book):
    book.record(("P9", issue()))
    with pytest.raises(Conflict, match=r"other details \(face_amount\)"):
        book.record(("P9", issue(face=20_000)))
    with pytest.raises(Conflict, match="already a policy P9"):
        book.record(("P9", issue(reference="another")))


BAD_ISSUES = {
    "no product NOPE": {"product": "NOPE"},
    "issue age 76 is outside the range of AL, which is 0 to 75": {"age": 76},
    "below the minimum for AL, .1,000.00": {"face": 999},
    "must be more than zero, not -5": {"face": -5},
    "fraction of a cent": {"premium": "10.001"},
    "too large": {"face": 10**12},
    "birth date 2002-01-01 is after": {"birth_date": day("2002-01-01")},
    "paid-to date 2000-01-01 is before": {"paid_to": "2000-01-01"},
    "no risk class gold": {"risk_class": "gold"},
    "premium_to_age does not apply to VL-WL": {"product": "VL-WL", "premium_to_age": 65},
    "no premium would be due": {"premium_to_age": 30},
    "must have a name": {"people": People(Person("x", " "))},
    "name must be one line": {"people": People(Person("x", "a\0b"))},
    "not a believable date": {"paid_to": "9999-01-01"},
}


@pytest.mark.parametrize("sentence", BAD_ISSUES)
def test_a_bad_issue_is_refused_and_its_batch_writes_nothing(book, sentence):
    before = counts()
    with pytest.raises(Refusal, match=sentence):
        book.record(("P1", payment(book)), ("P9", issue(**BAD_ISSUES[sentence])))
    assert counts() == before


@pytest.mark.parametrize("number", ["", " P1", "P\0", "P\ud800", "9" * 41, "9" * 5000])
def test_a_policy_number_must_be_plain_text(book, number):
    with pytest.raises(Refusal, match="A policy number is 1 to 40 printable"):
        book.record((number, payment(book)))


def test_only_a_payment_may_name_an_unknown_policy(book):
    with pytest.raises(NotFound, match="no policy P9"):
        book.load("P9", facts.LoanRequested, "2001-05-10", amount=5)
    assert book.record(("P9", payment(book))).unmatched == [0]
    book.cycle("2001-06-01")
    assert PolicyState.objects.get().unapplied == 600
    with pytest.raises(NotFound):
        book.view("P9")


def test_money_that_came_before_its_policy_is_taken_up_by_it(book):
    book.pay("P9", "2001-05-10", 600)
    book.cycle("2001-08-01")
    book.record(("P9", issue(premium=600)))
    book.cycle("2001-08-01")
    assert (book.standing("P9").status, book.standing("P9").paid_to_date) == (
        "in_force",
        day("2002-05-10"),
    )
    assert PolicyState.objects.get().unapplied == 0


def test_a_reversal_names_a_fact_of_its_own_policy_once(book):
    paid = book.pay("P9", "2001-05-10", 600)
    with pytest.raises(NotFound, match="no fact with the reference nope"):
        book.reverse("P9", "nope", "2001-05-11")
    with pytest.raises(Refusal, match="belongs to policy P9, not P8"):
        book.reverse("P8", paid, "2001-05-11")
    first = book.reverse("P9", paid, "2001-05-11")
    with pytest.raises(Conflict, match=f"already been reversed, by {first}"):
        book.reverse("P9", paid, "2001-05-12")
    cash = [(p.debit, p.credit, p.amount) for p in Posting.objects.order_by("sequence")]
    assert cash == [("cash", "unapplied", Decimal(600)), ("unapplied", "cash", Decimal(600))]
