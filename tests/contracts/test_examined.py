"""Ways to get more than the contract promised, or less, that an examiner would look for."""

import pytest
from django.core.management import call_command
from msgspec.structs import replace

from policyadmin.contracts import facts
from policyadmin.contracts.people import Address
from policyadmin.contracts.servicing.status import ClerkAlerted
from policyadmin.contracts.servicing.suspense import MoneyKept
from policyadmin.contracts.terms import Mode
from policyadmin.policies import queues, upkeep
from tests.formats.test_upgrade import BACKUP
from tests.support.book import TESTER, Book, day

on_an_old_book = pytest.mark.django_db(transaction=True)


@pytest.fixture
def old(broker):
    call_command("restore", str(BACKUP))
    return Book()


def test_an_increase_lost_to_suicide_does_not_weigh_in_a_misstatement(book):
    findings = {"suicide": True, "birth_date": day("1961-04-10")}
    for number in ("BOTH", "FIRST"):
        book.write(number, "AL", issued="2001-05-10", paid_to="2025-05-10")
        book.load(number, facts.AdjustmentRequested, "2020-01-01", face_amount=100_000, plan="life")
        book.load(number, facts.DeathReported, "2024-06-01")
        book.load(number, facts.ClaimApproved, "2024-07-01", **findings)
    book.load("BOTH", facts.AdjustmentRequested, "2024-01-01", face_amount=900_000, plan="life")
    book.cycle("2024-07-01")
    both, first = (book.view(number).policy.claim for number in ("BOTH", "FIRST"))
    assert both.approved and first.death_benefit < 100_000
    assert both.death_benefit == first.death_benefit


def test_no_coverage_is_bought_on_a_life_that_has_ended(policy):
    policy.write(premium_mode=Mode.MONTHLY, paid_to="2003-04-10", premium=6000)
    # This leaves about two dollars, which buy a few weeks of term.
    policy.tell(facts.LoanRequested, "2003-03-10", amount=133)
    policy.tell(facts.NonforfeitureElected, "2003-04-10", option="extended_term")
    policy.tell(facts.DeathReported, "2003-05-15")
    policy.tell(facts.NonforfeitureElected, "2003-05-20", option="paid_up")
    policy.shows("2003-05-20", status="expired", death_benefit=0)
    assert "the insured died on 2003-05-15" in policy.refusals()[-1]


def test_money_sent_with_the_application_that_falls_short_brings_a_letter(policy):
    policy.write()
    policy.pay("2001-05-01", 450)
    policy.shows("2001-05-10", suspense=450)
    kept = policy.only(MoneyKept)
    assert (kept.amount, kept.due, kept.short_by) == (450, day("2001-05-10"), 150)


def test_a_refused_loan_repayment_that_falls_short_of_a_premium_brings_a_letter(policy):
    policy.write(paid_to="2011-05-10")
    policy.tell(facts.LoanRepaymentReceived, "2011-05-20", amount=200)
    policy.shows("2011-05-20", suspense=200)
    assert policy.only(MoneyKept).short_by == 400


@on_an_old_book
def test_a_late_fact_backdates_no_refund_of_money_already_kept(old):
    insured = old.view("KEPT").policy.people.insured
    moved = replace(insured, address=Address("1 New St", "Erie", "PA", "16501"))
    old.load("KEPT", facts.PersonUpdated, "2025-02-08", person=moved)
    old.pay("SUNDAY", "2026-03-01", 50)
    old.cycle("2026-05-01")
    assert [state.number for state in queues.held() if state.number in ("KEPT", "SUNDAY")] == [
        "KEPT"
    ]
    assert (old.standing("KEPT").suspense, old.standing("KEPT").payable) == (210, 0)
    # Money entered since the upgrade has its 60 days, whatever its date.
    assert (old.standing("SUNDAY").suspense, old.standing("SUNDAY").payable) == (1300, 50)

    upkeep.accept_rules("KEPT", "Agreed.", TESTER, ())
    old.cycle("2026-05-02")
    assert (old.standing("KEPT").hold, old.standing("KEPT").payable) == (None, 210)
    assert old.faults() == []


@on_an_old_book
def test_the_examiner_is_told_of_a_claim_that_the_first_release_got_wrong(old):
    told = {}
    for number in ("ABOVE-FACE", "FORGIVEN", "DIED-IN-GRACE", "NEVER-PAID"):
        old.post(number, facts.ClaimApproved, "2026-03-10")
        (told[number],) = (alert.matter for alert in old.consequences(number, ClerkAlerted))
    assert "183,130.71" in told["ABOVE-FACE"] and "100,000.00" in told["ABOVE-FACE"]
    assert "74,080.00" in told["FORGIVEN"]
    assert "99,977.83" in told["DIED-IN-GRACE"]
    assert "no premium had been paid" in told["NEVER-PAID"]


@on_an_old_book
def test_a_minimum_premium_that_was_billed_whole_may_still_be_paid_in_parts(old):
    for month in (3, 4, 5):
        old.pay("IN-PARTS", f"2026-0{month}-20", 210)
        old.cycle(f"2026-0{month}-21")
    now = old.standing("IN-PARTS")
    assert (now.status, now.hold, now.death_benefit) == ("in_force", None, 250_000)
    assert old.faults() == []
