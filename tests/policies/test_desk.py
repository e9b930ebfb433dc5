"""A clerk's transaction: quote, then post."""

from datetime import timedelta

import pytest
from django.utils import timezone

from policyadmin.contracts import facts
from policyadmin.contracts.people import Address, People, Person
from policyadmin.ledger.models import LedgerEvent
from policyadmin.policies import desk, transactions, upkeep
from policyadmin.policies.admission import Submission
from policyadmin.policies.models import PolicyListing, PolicyState, QueueItem
from policyadmin.policies.narrative import narrate
from policyadmin.refusal import NotFound, Refusal
from tests.support.book import TESTER, day, written


@pytest.fixture
def office(book):
    """P1 is adjustable life, taken on as paid to May 2011 and run to June 2010."""
    book.write("P1", "AL", issued="2001-05-10", face=50_000, premium=1000, paid_to="2011-05-10")
    book.cycle("2010-06-01")
    return book


def one(book, kind, on, number="P1", **fields):
    return [Submission(number, book.fact(kind, on, **fields))]


def test_a_quote_writes_nothing_and_is_what_gets_posted(office):
    loan, before = (
        one(office, facts.LoanRequested, "2010-06-01", amount=500),
        LedgerEvent.objects.count(),
    )
    quote = desk.quote(loan)
    assert LedgerEvent.objects.count() == before
    assert desk.post(loan, TESTER, quote.token) == quote
    assert (quote.effects[0].before.loan_balance, office.standing("P1").loan_balance) == (0, 500)
    assert quote.effects[0].after == office.standing("P1")


def test_posting_twice_posts_once(office):
    loan = one(office, facts.LoanRequested, "2010-06-01", amount=500)
    token = desk.quote(loan).token
    first, second = desk.post(loan, TESTER, token), desk.post(loan, TESTER, token)
    assert (first.repeated, second.repeated) == (False, True)
    assert second.effects[0].entries == first.effects[0].entries
    assert office.standing("P1").loan_balance == 500


def test_a_stale_quote_gives_the_new_one(office):
    surrender = one(office, facts.SurrenderRequested, "2010-06-01")
    stale = desk.quote(surrender)
    office.post("P1", facts.LoanRequested, "2010-06-01", amount=500)
    with pytest.raises(desk.QuoteChanged) as changed:
        desk.post(surrender, TESTER, stale.token)
    old, new = (quote.effects[0].entries[0].consequence for quote in (stale, changed.value.quote))
    assert new.payable == old.payable - 500
    assert office.standing("P1").status == "in_force"


def test_a_refused_transaction_writes_nothing_not_even_the_catching_up(office):
    before = LedgerEvent.objects.count()
    with pytest.raises(Refusal, match="above the limit"):
        office.post("P1", facts.LoanRequested, "2011-05-20", amount=40_000)
    with pytest.raises(Refusal, match="is in the future"):
        office.post("P1", facts.PaymentReceived, timezone.localdate() + timedelta(1), amount=5)
    with pytest.raises(Refusal, match="more than is payable"):
        office.post("P1", facts.PayoutMade, "2010-06-01", amount=5)
    assert (LedgerEvent.objects.count(), QueueItem.objects.count()) == (before, 0)


def test_from_a_file_the_same_goes_to_the_queue_until_it_is_closed_or_undone(office):
    references = [office.load("P1", facts.LoanRequested, "2010-06-01", amount=40_000) for _ in "ab"]
    office.cycle("2010-06-01")
    first, second = QueueItem.objects.filter(closed_at=None).order_by("sequence")
    assert (first.reference, first.refused) == (references[0], True)
    upkeep.close_item(first.pk, "Told the owner.", TESTER)
    with pytest.raises(NotFound):
        upkeep.close_item(first.pk, "Again.", TESTER)
    office.reverse("P1", second.reference, "2010-06-01")
    office.cycle("2010-06-01")
    assert not QueueItem.objects.filter(closed_at=None)


def test_a_transaction_brings_only_its_own_policy_up_to_its_date(office):
    office.write("P2", "AL", issued="2001-05-10", paid_to="2012-05-10")
    office.cycle("2010-06-01")
    effect = office.post("P1", facts.PaymentReceived, "2011-05-20", amount=1000)
    assert (effect.before.status, effect.after.status) == ("in_grace", "in_force")
    assert [len(office.view(number).years) for number in ("P1", "P2")] == [11, 10]


def test_a_backdated_quote_shows_what_will_be_undone(office):
    office.cycle("2011-08-01")
    (effect,) = desk.quote(one(office, facts.PaymentReceived, "2011-06-10", amount=1000)).effects
    assert (effect.before.status, effect.after.status) == ("extended_term", "in_force")
    assert [type(entry.consequence).__name__ for entry in effect.undone] == [
        "PremiumsStopped",
        "CoverBought",
        "StatusChanged",
        "ClerkAlerted",
    ]


def test_a_face_increase_needs_evidence_at_the_desk(office):
    with pytest.raises(Refusal, match="evidence of insurability"):
        office.post("P1", facts.AdjustmentRequested, "2010-06-01", face_amount=60_000)
    office.post("P1", facts.AdjustmentRequested, "2010-06-01", face_amount=60_000, evidence="Exam")
    assert office.view("P1").policy.change.face_amount == 60_000


def test_a_corrected_issue_stays_linked_to_the_original(office):
    right = written(
        "P1", "AL", issued="2001-05-10", face=5000, paid_to="2011-05-10", reference="fix"
    )
    desk.post(transactions.replacement("issue:P1", right, day("2010-06-01"), "A slip."), TESTER)
    assert office.standing("P1").death_benefit == PolicyListing.objects.get().face_amount == 5000
    lines = {line.record.sequence: line for line in narrate(office.view("P1").history)}
    links = {how: lines[sequence].record.event.reference for how, sequence in lines[1].links}
    assert (lines[1].stands, links) == (
        False,
        {"reversed by": "fix:reversal", "replaced by": "fix"},
    )
    assert {how for how, _ in lines[3].links} == {"answers", "undone by"}


def test_unmatched_money_moves_to_its_policy_with_its_own_date(office):
    paid = office.pay("P-1", "2011-05-10", 1000)
    office.cycle("2011-08-01")
    desk.post(transactions.reassignment("moved", paid, "P1", "Mis-keyed."), TESTER)
    assert (office.standing("P1").status, office.standing("P1").suspense) == ("in_force", 0)
    assert not PolicyState.objects.exclude(unapplied=0)


def test_a_new_address_reaches_every_policy_of_that_person(book):
    ada, moved = Person("ada", "Ada Núñez"), Person("ada", "Ada Núñez", Address("1 New Road"))
    terms = {"product": "AL", "issued": "2001-05-10", "paid_to": "2011-05-10"}
    book.write("P1", people=People(ada), **terms)
    book.write("P2", people=People(Person("kid", "Kid"), owner=ada), **terms)
    book.write("P3", **terms)
    book.cycle("2010-06-01")
    desk.post(transactions.person_update("move", moved, day("2010-03-01")), TESTER)
    owners = [book.view(number).policy.people.policyholder for number in ("P1", "P2", "P3")]
    assert [owner == moved for owner in owners] == [True, True, False]
    assert book.view("P2", "2010-02-28").policy.people.owner == ada
    assert PolicyListing.objects.get(state_id="P2").search_text == "p2 kid ada nunez"
