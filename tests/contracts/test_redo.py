from decimal import Decimal

import pytest
from django.utils import timezone

from policyadmin.contracts import facts, redo
from policyadmin.contracts.events import RULES_VERSION
from policyadmin.contracts.history import ContractRedone
from policyadmin.contracts.holds import RULES_CHANGED
from policyadmin.contracts.servicing import endings
from policyadmin.contracts.settings import Servicing
from policyadmin.ledger.models import Posting
from policyadmin.policies import desk, rule_changes, streams, transactions, upkeep
from policyadmin.reference.changes import CorrectIndex
from policyadmin.refusal import Refusal
from tests.contracts.case import NUMBER
from tests.support.book import CPI_W, TESTER, day, money, written


def redos(policy):
    return [r.event for r in policy.view().history.records if isinstance(r.event, ContractRedone)]


def test_only_the_consequences_that_differ_are_replaced(policy):
    policy.write(paid_to="2030-05-10")
    policy.tell(facts.LoanRequested, "2011-05-10", amount=1000)
    policy.shows("2014-05-10", loan_balance=1259.71)
    policy.tell(facts.LoanRepaymentReceived, "2012-05-10", amount=80, reference="late")
    policy.shows("2014-05-10", loan_balance=1166.40)
    (redone,) = redos(policy)
    assert redone.sentence() == (
        "The contract was run again, for the late entry of late. "
        "2 entries were undone, from May 10, 2013."
    )


def test_a_late_fact_that_disturbs_nothing_undoes_nothing(policy):
    policy.write(paid_to="2030-05-10")
    policy.shows("2014-05-10")
    policy.pay("2005-01-01", 5)
    policy.shows("2014-05-10", suspense=5)
    assert redos(policy) == []


def test_reversing_a_fact_that_has_already_been_through_a_redo(policy):
    policy.write(paid_to="2002-05-10")
    policy.shows("2002-08-01", status="lapsed")
    late = policy.pay("2002-06-01", 600)
    policy.shows("2002-09-01", status="in_force")
    reversal = policy.reverse(late, "2002-09-05")
    policy.shows("2002-09-05", status="in_grace", grace_ends="2002-10-05", suspense=0)
    policy.has_books()
    fixed = policy.reverse(reversal, "2002-09-10")
    policy.shows("2002-09-10", status="in_force", paid_to_date="2003-05-10")
    policy.has_books(cash=600, premiums=-600)
    policy.reverse(fixed, "2002-09-15")
    policy.shows("2002-09-15", status="in_grace", grace_ends="2002-10-15")
    policy.shows("2002-10-16", status="lapsed")
    policy.has_books()


def test_a_fact_reversed_before_its_day_never_happens(policy):
    policy.write(paid_to="2030-05-10")
    policy.reverse(policy.tell(facts.SurrenderRequested, "2012-01-01"), "2011-01-01")
    policy.shows("2011-01-01")
    policy.shows("2012-01-01", status="in_force")
    assert [redone.undone for redone in redos(policy)] == [()]


def test_a_correction_adds_postings_and_changes_none(policy):
    policy.write()
    payment = policy.pay("2001-05-10", 600)
    policy.shows("2001-05-15")
    rows = Posting.objects.order_by("sequence", "line")
    rows = rows.values_list("debit", "credit", "effective_date", "booked_on")
    before = list(rows.all())
    policy.reverse(payment, "2001-05-20")
    policy.shows("2001-05-20")
    assert list(rows.all()) == [
        *before,
        ("unapplied", "cash", day("2001-05-20"), timezone.localdate()),
        ("premiums", "unapplied", day("2001-05-10"), timezone.localdate()),
    ]


def test_what_was_true_then_and_what_was_believed_then(policy):
    policy.write(paid_to="2002-05-10")
    policy.shows("2002-08-01", status="lapsed")
    before = timezone.now()
    policy.pay("2002-06-01", 600)
    policy.shows("2002-09-01", status="in_force")
    days = ("2002-05-31", "2002-06-01", "2002-07-01")
    true = [policy.view(as_of=on).standing.status for on in days]
    believed = [policy.view(as_of=on, known_at=before).standing.status for on in days]
    assert (true, believed) == (["in_grace", "in_force", "in_force"], ["in_grace"] * 2 + ["lapsed"])


def test_a_miskeyed_issue_is_corrected_and_keeps_its_money(policy):
    policy.write(face=100_000, premium=6000)
    policy.pay("2001-05-10", 600)
    policy.shows("2001-09-01", status="cancelled", payable=600)
    right = written(NUMBER, "AL", issued="2001-04-30", premium=600, reference="right")
    desk.post(transactions.replacement("issue:P", right, day("2001-09-01"), "Slip."), TESTER)
    policy.shows("2001-09-01", status="in_force", death_benefit=10_000, paid_to_date="2002-04-30")
    policy.has_books(cash=600, premiums=-600)


def test_a_reversed_issue_shows_as_canceled_until_it_is_restored(policy):
    policy.write()
    policy.pay("2001-05-10", 600)
    reversal = policy.reverse("issue:P", "2001-06-01")
    policy.shows("2001-06-01", status="cancelled", death_benefit=0)
    policy.has_books(cash=600, unapplied=-600)
    policy.reverse(reversal, "2001-07-01")
    policy.shows("2001-06-30", status="cancelled")
    policy.shows("2001-07-01", status="in_force")


def test_of_two_issues_that_stand_the_first_counts(policy):
    policy.write(paid_to="2030-05-10")
    reversal = policy.reverse("issue:P", "2001-06-01")
    policy.write(face=20_000, paid_to="2030-05-10", reference="second")
    policy.shows("2001-06-01", death_benefit=20_000)
    policy.reverse(reversal, "2001-07-01")
    policy.shows("2001-07-01", death_benefit=10_000)
    assert policy.queue() == ["The policy was already written, by issue:P."]


@pytest.fixture
def release(monkeypatch):
    """Install a later release, which may charge another modal premium."""

    def install(premium=None):
        for module in (redo, streams, rule_changes):
            monkeypatch.setattr(module, "RULES_VERSION", RULES_VERSION + 1)
        if premium:
            monkeypatch.setattr(Servicing, "modal_premium", lambda *_: Decimal(premium))

    return install


def test_new_rules_alter_nothing_recorded_until_a_person_accepts_them(policy, release):
    policy.write()
    policy.pay("2001-05-10", 1800)
    policy.shows("2003-06-01", suspense=0)
    with pytest.raises(Refusal, match="not held"):
        upkeep.accept_rules(NUMBER, "Too soon.", TESTER, sent=())
    release(premium=590)
    policy.shows("2003-07-01", suspense=0, hold=None)

    policy.pay("2002-01-01", 5)
    policy.shows("2003-07-01", hold=RULES_CHANGED.reason, suspense=5)
    policy.shows("2003-08-01", hold=RULES_CHANGED.reason)
    assert redos(policy) == []
    upkeep.accept_rules(NUMBER, "The premium was overcharged.", TESTER, sent=())
    # The redo goes back to the issue, and so corrects all three premiums.
    policy.shows("2003-08-01", hold=None, suspense=5 + 3 * 10)


def test_a_redo_that_new_rules_would_have_made_alike_goes_ahead(book, policy, release):
    book.index("2001-01", "2004-12")
    policy.write("COL-WL")
    policy.pay("2001-05-10", 600)
    bounced = policy.pay("2002-05-10", 1200)
    policy.shows("2003-06-01", death_benefit=10_000)
    release()
    book.change(CorrectIndex(series=CPI_W, month=day("2002-02"), value=money(110), reason="Typo."))
    policy.shows("2003-06-01", hold=None, death_benefit=11_000)
    policy.reverse(bounced, "2003-06-01")
    policy.shows("2003-06-01", hold=None, status="in_grace", paid_to_date="2002-05-10")


def test_a_redo_keeps_what_a_clerk_posted_past_the_business_date(book, policy):
    policy.write(paid_to="2030-05-10")
    book.cycle("2011-01-01")
    book.post(NUMBER, facts.LoanRequested, "2011-08-01", amount=100)
    policy.pay("2010-01-01", 5)
    policy.shows("2011-01-02", as_of="2011-08-01", loan_balance=100, suspense=5)


def test_new_wording_is_no_change_of_rules(policy, release, monkeypatch):
    policy.write(paid_to="2002-05-10")
    policy.tell(facts.CancellationRequested, "2001-05-15")
    policy.shows("2001-06-01", status="cancelled")
    release()
    monkeypatch.setattr(endings, "_RETURNED", "it came back in time")
    policy.pay("2001-05-12", 5)
    policy.shows("2001-06-01", hold=None, payable=605)
