from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.billing import PremiumFellDue, PremiumPaid
from policyadmin.contracts.servicing.grace import LapseWarned
from policyadmin.contracts.servicing.premiums import ModeChangeScheduled
from policyadmin.contracts.terms import Mode
from tests.simulation.audit import balances
from tests.support.book import day


@pytest.mark.parametrize(
    ("mode", "premium", "paid_to"),
    [
        (Mode.ANNUAL, 603, "2002-05-10"),
        (Mode.SEMIANNUAL, 307.53, "2001-11-10"),
        (Mode.QUARTERLY, 156.78, "2001-08-10"),
        (Mode.MONTHLY, 52.76, "2001-06-10"),
    ],
)
def test_modal_premiums(policy, mode, premium, paid_to):
    policy.write(premium=603, premium_mode=mode)
    policy.shows("2001-05-10", status="in_force", overdue_premium=premium)
    policy.pay("2001-05-10", premium)
    policy.shows("2001-05-11", status="in_force", paid_to_date=paid_to, suspense=0)
    policy.has_books(cash=premium, premiums=-premium)


def test_a_dollar_short_is_forgiven(policy):
    policy.write()
    policy.pay("2001-05-10", 599)
    policy.shows("2001-05-11", status="in_force", paid_to_date="2002-05-10", suspense=0)
    policy.has_books(cash=599, shortfalls=1, premiums=-600)


def test_a_cent_shorter_waits_in_suspense_for_the_rest(policy):
    policy.write()
    policy.pay("2001-05-10", 598.99)
    policy.shows("2001-05-11", status="in_grace", paid_to_date="2001-05-10", suspense=598.99)
    policy.pay("2001-05-20", 10)
    policy.shows("2001-05-20", status="in_force", paid_to_date="2002-05-10", suspense=8.99)
    assert policy.only(PremiumPaid).sentence() == (
        "$600.00, of which $598.99 was in suspense, paid the premium due on May 10, 2001."
    )
    policy.has_books(cash=608.99, premiums=-600, suspense=-8.99)


def test_money_paid_ahead_pays_each_premium_on_its_day(policy):
    policy.write()
    policy.pay("2001-04-20", 1300)
    policy.shows("2002-05-09", paid_to_date="2002-05-10", suspense=700)
    policy.shows("2002-05-10", paid_to_date="2003-05-10", suspense=100)
    assert policy.dates(PremiumPaid) == ["2001-05-10", "2002-05-10"]
    assert policy.queue() == []


def test_the_oldest_premium_is_paid_first(policy):
    policy.write(premium_mode=Mode.MONTHLY, paid_to="2011-06-10")
    policy.pay("2011-07-11", 52.50)
    policy.shows("2011-07-12", status="in_grace", paid_to_date="2011-07-10", overdue_premium=52.50)
    assert policy.dates(LapseWarned) == ["2011-06-11", "2011-07-12"]


def test_suspense_is_refunded_on_request(policy):
    policy.write()
    policy.pay("2001-05-10", 700)
    policy.tell(facts.RefundRequested, "2001-06-01", amount=100.01)
    policy.tell(facts.RefundRequested, "2001-06-02", amount=100)
    policy.shows("2001-06-02", suspense=0, payable=100)
    assert policy.queue() == ["$100.01 cannot be refunded: suspense holds $100.00."]


def test_money_for_an_unknown_policy_waits_for_it(book):
    book.pay("LATER", "2001-05-10", 600)
    book.cycle("2001-08-01")
    assert balances("LATER") == {"cash": 600, "unapplied": -600}
    book.write("LATER", "AL", issued="2001-05-10", premium=600)
    book.cycle("2001-08-01")
    assert balances("LATER") == {"cash": 600, "premiums": -600}


def test_a_flexible_policy_applies_every_amount(policy):
    policy.write("FPLI-65", age=45, face=100_000, premium=None)
    policy.pay("2001-05-10", 2387)
    policy.pay("2001-09-01", 0.50)
    policy.shows("2001-09-01", status="in_force", suspense=0)
    policy.has_books(cash=2387.50, premiums=-2387.50)


def test_money_after_the_last_premium_waits_for_a_refund(policy):
    policy.write(premium_to_age=40, paid_to="2006-05-10")
    policy.shows("2006-05-09", status="in_force")
    policy.pay("2006-05-10", 600)
    policy.tell(facts.ModeChangeRequested, "2006-06-01", premium_mode=Mode.MONTHLY)
    policy.tell(facts.NonforfeitureElected, "2006-06-02", option="extended_term")
    policy.shows("2009-01-01", status="paid_up", death_benefit=10_000, suspense=600)
    assert policy.queue() == [
        "$600.00 came, but the policy is paid up. It waits in suspense, and can be refunded.",
        "A change of mode is not possible: every premium has been paid.",
        "Extended term insurance is not possible: every premium has been paid.",
    ]


def test_a_new_mode_starts_on_the_first_due_date_that_both_share(policy):
    policy.write(premium_mode=Mode.MONTHLY)
    policy.pay("2001-05-10", 1000)
    policy.tell(facts.ModeChangeRequested, "2001-06-01", premium_mode=Mode.QUARTERLY)
    policy.tell(facts.ModeChangeRequested, "2001-06-02", premium_mode=Mode.QUARTERLY)
    policy.shows("2001-11-10", paid_to_date="2002-02-10", suspense=1000 - 3 * 52.50 - 2 * 156)
    assert policy.only(ModeChangeScheduled).starts == day("2001-08-10")
    assert policy.dates(PremiumFellDue)[2:] == ["2001-07-10", "2001-08-10", "2001-11-10"]
    assert policy.refusals() == ["Premiums are already quarterly."]


def test_a_change_of_mode_can_be_taken_back(policy):
    policy.write(paid_to="2002-05-10")
    policy.tell(facts.ModeChangeRequested, "2001-06-01", premium_mode=Mode.MONTHLY)
    policy.tell(facts.ModeChangeRequested, "2001-07-01", premium_mode=Mode.ANNUAL)
    policy.shows("2002-05-10", overdue_premium=600)
    assert policy.refusals() == []


@pytest.mark.parametrize(
    ("terms", "warned", "last_day", "day_after"),
    [
        ({}, "2002-05-11", "2002-06-10", "2002-06-11"),
        ({"state": "NY"}, "2002-05-11", "2002-06-10", "2002-06-11"),
        ({"state": "CA"}, "2002-06-09", "2002-07-09", "2002-07-10"),
        ({"product": "FPLI-65", "premium": 1}, "2002-06-10", "2002-07-10", "2002-07-11"),
        (
            {"product": "FPLI-65", "premium": 1, "state": "CA"},
            "2002-06-09",
            "2002-07-09",
            "2002-07-10",
        ),
    ],
)
def test_the_last_day_of_grace_and_the_day_after(policy, terms, warned, last_day, day_after):
    policy.write(paid_to="2002-05-10", **terms)
    policy.shows("2002-05-10", status="in_force", grace_ends=None)
    policy.shows("2002-05-11", status="in_grace")
    policy.warn(warned, due="2002-05-10", last_day=last_day)
    policy.shows(last_day, status="in_grace", death_benefit=10_000, grace_ends=last_day)
    policy.shows(day_after, status="lapsed", death_benefit=0, paid_to_date="2002-05-10")
    assert policy.dates(LapseWarned) == [warned]
    assert policy.only(LapseWarned).last_day_of_grace == day(last_day)


def test_a_payment_keyed_after_the_lapse_but_dated_within_grace(policy):
    policy.write(paid_to="2002-05-10")
    policy.shows("2002-09-01", status="lapsed")
    policy.pay("2002-06-10", 600)
    policy.shows("2002-09-01", status="in_force", paid_to_date="2003-05-10", suspense=0)
    assert policy.queue() == []


def test_a_payment_dated_the_day_after_grace_revives_nothing(policy):
    policy.write(paid_to="2002-05-10")
    policy.pay("2002-06-11", 600)
    policy.shows("2002-08-09", status="lapsed", suspense=600, payable=0)
    policy.shows("2002-08-10", status="lapsed", suspense=0, payable=600)
    policy.pay("2005-05-11", 7)
    policy.shows("2005-05-11", suspense=0, payable=607)
    assert policy.queue() == [
        "$600.00 came, but the policy has lapsed. "
        "It waits in suspense for a reinstatement or a refund.",
        "$7.00 came, but the policy has lapsed. It is payable as a refund.",
    ]


def test_a_part_payment_is_refunded_at_the_lapse(policy):
    policy.write(paid_to="2002-05-10")
    policy.pay("2002-05-10", 250)
    policy.shows("2002-06-11", status="lapsed", suspense=0, payable=250)


def test_a_first_premium_that_never_comes_cancels_the_policy(policy):
    policy.write(automatic_premium_loan=True)
    policy.pay("2001-05-12", 40)
    policy.shows("2001-08-08", status="in_grace", grace_ends="2001-08-08")
    policy.shows("2001-08-09", status="cancelled", death_benefit=0, payable=40)
    policy.has_books(cash=40, payable=-40)


def test_a_payment_returned_after_the_anniversary(policy):
    policy.write(premium_mode=Mode.QUARTERLY, paid_to="2002-02-10")
    bounced = policy.pay("2002-02-10", 156)
    policy.pay("2002-05-10", 156)
    policy.shows("2002-05-20", status="in_force", paid_to_date="2002-08-10")
    policy.reverse(bounced, "2002-05-25")
    policy.shows("2002-05-24", status="in_force")
    # May's payment now pays February's premium, and May's has 30 days from the reversal.
    policy.shows("2002-05-25", status="in_grace", paid_to_date="2002-05-10", suspense=0)
    policy.shows("2002-06-24", status="in_grace", grace_ends="2002-06-24")
    policy.shows("2002-06-25", status="lapsed")
    policy.has_books(cash=156, premiums=-156)


def test_a_state_may_override_any_setting(policy):
    rules = "[states.TX]\ntolerance = 5\nmonthly_factor = 0.09\ngrace_days = 0\n"
    policy.write(policy.variant("AL", rules), state="TX", premium_mode=Mode.MONTHLY)
    policy.pay("2001-05-10", 49)
    policy.shows("2001-06-10", status="in_force", overdue_premium=54)
    policy.shows("2001-06-11", status="lapsed")
    assert policy.only(PremiumPaid).shortfall == Decimal(5)


def test_a_payment_dated_ahead_waits_for_its_day(policy):
    policy.write(paid_to="2002-05-10")
    policy.pay("2002-05-12", 600)
    policy.shows("2002-05-11", status="in_grace", suspense=0)
    policy.shows("2002-05-12", status="in_force", paid_to_date="2003-05-10")
