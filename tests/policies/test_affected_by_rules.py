"""Which policies a state rule reaches, and what its preview says."""

from importlib import import_module

import pytest
from django.db import connection

from policyadmin.contracts import facts, form, redo
from policyadmin.policies import revising
from policyadmin.policies.impact import preview
from policyadmin.policies.models import PolicyListing, PolicyState
from policyadmin.reference.changes import CorrectRule, RecordRule, WithdrawRule
from policyadmin.reference.rule_settings import SETTINGS
from tests.support.book import TESTER, day

ORDER = {"state": "TX", "setting": "grace_days", "on": day("2020-03-01")}
NINETY_DAYS = RecordRule(**ORDER, value="90", until=day("2020-07-06"))


def write(book, number, state="TX", issued="2015-03-20", paid_to="2020-03-20", **terms):
    book.write(number, "AL", issued=issued, paid_to=paid_to, state=state, face=100_000, **terms)


def marked():
    rows = PolicyState.objects.exclude(revised_from=None)
    return {number: str(since) for number, since in rows.values_list("number", "revised_from")}


def test_an_order_undoes_a_default_in_its_own_state_and_withdrawing_it_restores_that(book):
    write(book, "TX1")
    write(book, "OH1", "OH")
    write(book, "QUIET", issued="2015-09-01", paid_to="2030-09-01")
    book.cycle("2020-05-15")

    impact = preview(NINETY_DAYS)[1]
    assert (impact.candidates, impact.status_changes, impact.grace_changes) == (1, 1, 1)
    assert impact.examples[0].differences[:2] == [
        "The status would be in grace, not extended term.",
        "Grace would end on June 18, 2020, not April 20, 2020.",
    ]
    book.change(NINETY_DAYS)
    assert marked() == {"TX1": "2020-03-01"}
    book.cycle("2020-05-15")
    assert [book.standing(n).status for n in ("TX1", "OH1")] == ["in_grace", "extended_term"]

    book.change(WithdrawRule(**ORDER, reason="Wrong state"))
    book.cycle("2020-05-15")
    assert book.standing("TX1").status == "extended_term"


def test_a_change_reaches_only_the_days_and_products_whose_settings_it_changes(book):
    write(book, "TX1", issued="2015-08-01", paid_to="2030-08-01")
    book.change(NINETY_DAYS)
    book.cycle("2020-09-01")
    longer = {"value": "90", "reason": "Amended"}

    book.change(CorrectRule(**ORDER, **longer, until=day("2020-07-06"), citation="Order 1"))
    book.change(RecordRule(**ORDER | {"state": "ALL"}, value="30"))
    assert marked() == {}
    book.change(CorrectRule(**ORDER, **longer, until=day("2020-08-06")))
    assert marked() == {"TX1": "2020-07-07"}
    book.cycle("2020-09-01")


def test_claim_interest_reaches_only_paid_claims_and_what_is_owed_becomes_payable(book):
    for number in ("DIED", "LIVES", "UNPAID"):
        write(book, number, "VT", paid_to="2020-03-20")
    book.cycle("2020-03-19")
    book.post("UNPAID", facts.DeathReported, "2019-03-20")
    book.post("DIED", facts.DeathReported, "2019-03-20")
    book.post("DIED", facts.ClaimApproved, "2019-06-01")
    proceeds = book.view("DIED").policy.claim.proceeds
    # 73 days are a fifth of a year.
    book.post("DIED", facts.ClaimPaid, "2019-06-01", amount=round(proceeds * 1006 / 1000, 2))
    statute = RecordRule(state="VT", setting="claim_interest", on=day("2010-01-01"), value="6%")

    more = preview(statute)[1].claim_interest
    book.change(statute)
    assert marked() == {"DIED": "2019-06-01"}
    book.cycle("2020-03-19")

    assert float(more) == pytest.approx(float(proceeds) * 0.03 / 5, abs=0.01)
    assert book.standing("DIED").payable == more


def test_the_preview_counts_the_policies_that_would_be_held(book, monkeypatch):
    write(book, "TX1")
    book.cycle("2020-05-15")
    with monkeypatch.context() as later_release:
        later_release.setattr(redo, "RULES_VERSION", redo.RULES_VERSION + 1)
        later_release.setattr(redo, "_reproducible", lambda *given: False)
        impact = preview(NINETY_DAYS)[1]
    assert (impact.changed, impact.held) == (0, 1)
    assert "1 policy would be held for a supervisor" in impact.sentence()


GENEROUS = {
    "grace_days": "120",
    "grace_ends_on_business_day": "yes",
    "lapse_notice_days": "31",
    "lapse_needs_notice": "yes",
    "first_premium_days": "200",
    "tolerance": "50",
    "semiannual_factor": "0.5",
    "quarterly_factor": "0.25",
    "monthly_factor": "0.08",
    "election_days": "200",
    "reinstatement_years": "9",
    "reinstatement_rate": "1%",
    "refund_days": "5",
    "loan_rate": "1%",
    "lendable_share": "1",
    "loan_interest_days": "90",
    "debt_notice_days": "200",
    "free_look_days": "200",
    "contestable_years": "0",
    "suicide_years": "0",
    "claim_interest": "9%",
}


def test_redoing_the_whole_book_finds_nothing_that_the_marks_missed(book):
    write(book, "UNPAID")
    write(book, "MONTHLY", premium_mode="monthly", paid_to="2020-02-20")
    write(book, "BORROWED", issued="2005-04-10", paid_to="2021-04-10")
    book.load("BORROWED", facts.LoanRequested, "2019-05-01", amount=500)
    book.pay("BORROWED", "2020-02-01", 30)
    write(book, "LATE", issued="2010-01-05", paid_to="2020-01-05")
    book.pay("LATE", "2020-02-25", 100)
    write(book, "NEW", issued="2020-02-20", paid_to=None)
    write(book, "DIED", issued="2019-03-20", paid_to="2021-03-20")
    book.load("DIED", facts.DeathReported, "2020-04-01")
    book.load("DIED", facts.ClaimApproved, "2020-04-15", suicide=True)
    book.cycle("2020-05-15")

    for setting in SETTINGS:
        book.change(RecordRule(**ORDER | {"setting": setting}, value=GENEROUS[setting]))
        revising.redo_corrected(TESTER)
        reached = list(PolicyState.objects.order_by("number").values())
        PolicyState.objects.update(revised_from=day("2000-01-01"))
        revising.redo_corrected(TESTER)
        assert list(PolicyState.objects.order_by("number").values()) == reached, setting


def test_the_migration_fills_in_the_state_of_issue(book):
    for number, state in (("LIVE", "VT"), ("REVERSED", "NY"), ("NONE", ""), ("DAMAGED", "")):
        write(book, number, state)
    book.reverse("REVERSED", "issue:REVERSED", "2016-01-01")
    book.cycle("2016-01-01")
    damaged = PolicyState.objects.filter(number="DAMAGED")
    sound = damaged.get().snapshot
    damaged.update(snapshot="{")
    PolicyListing.objects.update(issue_state="??")

    with connection.cursor() as cursor:
        cursor.execute(import_module("policyadmin.policies.migrations.0002_issue_state").FILL)

    filled = dict(PolicyListing.objects.values_list("state_id", "issue_state"))
    assert filled == {"LIVE": "VT", "REVERSED": "NY", "NONE": "", "DAMAGED": ""}
    damaged.update(snapshot=sound)


def test_a_state_that_the_first_release_recorded_in_small_letters_gets_its_rules(book, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(form, "well_formed", lambda fact: fact)
        write(book, "TX1", "tx")
    write(book, "TX1", "tx")  # Still a repeat.
    book.cycle("2020-05-15")

    book.change(NINETY_DAYS)
    book.cycle("2020-05-15")
    assert (book.view("TX1").policy.terms.state, book.standing("TX1").status) == ("tx", "in_grace")
