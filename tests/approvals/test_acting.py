"""Who may act alone, and what waits for a second person."""

import pytest
from django.db import IntegrityError, transaction

from policyadmin.approvals import acting
from policyadmin.approvals.models import Proposal
from policyadmin.contracts import facts
from policyadmin.ledger.models import LedgerEvent
from policyadmin.policies import desk, revising, transactions
from policyadmin.policies.admission import Submission
from policyadmin.reference import feeds
from policyadmin.reference.changes import CorrectIndex, PublishIndex, Substitute
from policyadmin.refusal import Conflict, Forbidden, NotFound, Refusal
from tests.support.book import CPI_W, day, money
from tests.support.staff import Staff

TODAY = day("2020-06-01")


@pytest.fixture
def user(book):
    """P1 has a loan of $30,000 that is yet to be paid out."""
    book.write("P1", "AL", issued="2000-05-10", face=500_000, paid_to="2021-05-10")
    book.cycle(TODAY)
    book.post("P1", facts.LoanRequested, TODAY, amount=30_000, reference="loan")
    return Staff().user


def one(book, kind, **fields):
    return [Submission("P1", book.fact(kind, TODAY, **fields))]


def large_payout(book, user, role="clerk"):
    return acting.transact(user(role), one(book, facts.PayoutMade, amount=20_000, reference="out"))


@pytest.mark.parametrize(("amount", "waits"), [("10000.00", False), ("10000.01", True)])
def test_a_payout_waits_only_above_the_limit(book, user, amount, waits):
    outcome = acting.transact(user("clerk"), one(book, facts.PayoutMade, amount=amount))
    assert isinstance(outcome, Proposal) is waits
    assert book.standing("P1").payable == (30_000 if waits else 20_000)


def test_payouts_sent_together_count_together(book, user):
    halves = [*one(book, facts.PayoutMade, amount=6000), *one(book, facts.PayoutMade, amount=6000)]
    assert isinstance(acting.transact(user("clerk"), halves), Proposal)


def test_a_payout_in_parts_counts_as_one_until_nothing_is_payable(book, user):
    def pay(amount, reference):
        payout = one(book, facts.PayoutMade, amount=amount, reference=reference)
        return acting.transact(user("clerk"), payout)

    assert not isinstance(pay(6000, "part-1"), Proposal)
    assert not isinstance(pay(4000, "part-2"), Proposal)
    assert isinstance(pay(1, "part-3"), Proposal)

    acting.approve(user("supervisor"), pay(20_000, "part-4").pk)
    tomorrow = day("2020-06-02")
    book.post("P1", facts.LoanRequested, tomorrow, amount=500)
    payout = Submission("P1", book.fact(facts.PayoutMade, tomorrow, amount=500))
    assert not isinstance(acting.transact(user("clerk"), [payout]), Proposal)


def test_a_claim_waits_whoever_sends_it(book, user):
    book.post("P1", facts.DeathReported, TODAY)
    outcome = acting.transact(user("administrator"), one(book, facts.ClaimApproved))
    assert outcome.why == "A second person approves every claim."


def test_a_reversal_waits_only_if_it_moves_money(book, user):
    book.post("P1", facts.ModeChangeRequested, TODAY, premium_mode="monthly", reference="mode")

    def waits(reference):
        reversal = transactions.reversal(f"un{reference}", reference, TODAY, "Wrong.")
        return isinstance(acting.transact(user("clerk"), reversal), Proposal)

    assert (waits("mode"), waits("loan")) == (False, True)


@pytest.mark.parametrize("role", ["viewer", "actuary"])
def test_some_roles_neither_post_nor_approve(book, user, role):
    with pytest.raises(Forbidden):
        large_payout(book, user, role)
    with pytest.raises(Forbidden):
        acting.approve(user(role), large_payout(book, user).pk)


def test_nobody_approves_their_own_and_the_database_agrees(book, user):
    proposal = large_payout(book, user, "administrator")
    with pytest.raises(Forbidden, match="Nobody approves their own"):
        acting.approve(user("administrator"), proposal.pk)
    with pytest.raises(IntegrityError), transaction.atomic():
        Proposal.objects.update(state="approved", decided_by=user("administrator"))


def test_sending_and_approving_twice_post_once_under_both_names(book, user):
    proposal = large_payout(book, user)
    assert large_payout(book, user) == proposal
    for _ in range(2):
        acting.approve(user("supervisor"), proposal.pk)
    assert large_payout(book, user).repeated
    assert (
        LedgerEvent.objects.get(reference="out").recorded_by
        == "user:clerk, approved by user:supervisor"
    )
    assert book.standing("P1").payable == 10_000


def test_a_waiting_reference_cannot_be_used_for_other_content(book, user):
    large_payout(book, user)
    with pytest.raises(Conflict, match="already waits"):
        acting.transact(user("clerk"), one(book, facts.PayoutMade, amount=25_000, reference="out"))


def test_what_the_contract_refuses_is_not_proposed(book, user):
    with pytest.raises(Refusal, match="more than is payable"):
        acting.transact(user("clerk"), one(book, facts.PayoutMade, amount=31_000))
    assert not acting.pending()


def test_an_approval_that_no_longer_fits_leaves_the_proposal_waiting(book, user):
    proposal = large_payout(book, user)
    token = desk.quote(acting.submissions_of(proposal)).token
    book.post("P1", facts.PayoutMade, TODAY, amount=15_000)
    with pytest.raises(desk.QuoteChanged):
        acting.approve(user("supervisor"), proposal.pk, token)
    with pytest.raises(Refusal, match="more than is payable"):
        acting.approve(user("supervisor"), proposal.pk)
    assert list(acting.pending()) == [proposal]


def test_a_proposal_is_withdrawn_by_its_sender_and_not_by_another_clerk(book, user):
    proposal = large_payout(book, user)
    with pytest.raises(Forbidden):
        acting.decline(user("clerk", "other"), proposal.pk, "No.")
    acting.decline(user("clerk"), proposal.pk, "Sent in error.")
    with pytest.raises(Conflict, match="already declined, by clerk"):
        acting.approve(user("supervisor"), proposal.pk)
    with pytest.raises(NotFound):
        acting.approve(user("supervisor"), proposal.pk + 1)
    assert book.standing("P1").payable == 30_000


def index(month):
    return feeds.current().market.series(CPI_W).readings.get(day(month))


def test_a_publication_is_direct_and_a_correction_waits(book, user):
    figure = {"series": CPI_W, "month": day("2020-01")}
    acting.change_reference(user("actuary"), PublishIndex(**figure, value=money(100)))
    correction = CorrectIndex(**figure, value=money(101), reason="Misread.")
    with pytest.raises(Forbidden):
        acting.change_reference(user("clerk"), correction)
    proposal = acting.change_reference(user("actuary"), correction)
    assert index("2020-01").value == 100
    acting.approve(user("actuary", "second"), proposal.pk)
    assert index("2020-01").value == 101


def test_a_clerks_substitute_waits_and_a_wild_one_needs_confirming(book, user):
    book.index("2018-01", "2019-12")
    figure = {"series": CPI_W, "month": day("2020-01")}
    with pytest.raises(revising.Unconfirmed):
        acting.change_reference(user("clerk"), Substitute(**figure, value=money(1000)))
    proposal = acting.change_reference(user("clerk"), Substitute(**figure))
    assert index("2020-01") is None
    acting.approve(user("supervisor"), proposal.pk)
    assert index("2020-01").origin == "substitute"
