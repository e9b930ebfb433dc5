"""Grace that depends on notice, and every way in which it is extended."""

from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.people import People, Person
from policyadmin.contracts.servicing.claims import ClaimOpened
from policyadmin.contracts.servicing.loans import PremiumBorrowed
from policyadmin.contracts.servicing.nonforfeiture import CoverBought, PremiumsStopped
from policyadmin.contracts.terms import Mode
from policyadmin.policies import desk
from policyadmin.reference.changes import PublishIndex
from policyadmin.refusal import Refusal
from tests.contracts.case import usd, value_in
from tests.support.book import CPI_W, TESTER, day, money

DUE = "2011-05-10"


@pytest.fixture
def california(policy):
    """Its premium of 10 May 2011 is unpaid, and 60 days of grace would end on 9 July."""
    policy.write(state="CA", paid_to=DUE)
    policy.shows("2011-05-01", status="in_force")
    return policy


def extend(policy, on, until):
    return policy.tell(facts.GraceExtensionGranted, on, until=day(until), reason="A flood.")


def test_where_a_lapse_needs_notice_grace_lasts_until_30_days_after_the_sending(california):
    california.shows("2011-12-01", status="in_grace", grace_ends=None)
    california.warn("2011-12-01", DUE, "2011-12-31")
    california.shows("2011-12-31", status="in_grace", grace_ends="2011-12-31")
    california.shows("2012-01-01", status="extended_term", paid_to_date=DUE)
    assert california.queue() == []


def test_a_third_party_must_be_warned_as_well(policy):
    people = People(Person("i", "Ina"), third_party=Person("t", "Tom"))
    policy.write(state="CA", paid_to=DUE, people=people)
    policy.warn("2011-06-09", DUE, "2011-07-09")
    policy.shows("2011-07-01", status="in_grace", grace_ends=None)
    policy.warn("2011-07-20", DUE, "2011-08-19", role="third_party")
    policy.shows("2011-07-20", grace_ends="2011-08-19")
    policy.tell(facts.PersonNamed, "2011-08-01", role="third_party", person=Person("u", "Una"))
    policy.shows("2011-08-01", status="in_grace", grace_ends=None)


def test_loaded_history_needs_no_notice_even_when_it_is_redone(policy):
    policy.write(state="CA", paid_to="2005-05-10")
    policy.shows("2011-01-01", status="extended_term", paid_to_date="2005-05-10")
    policy.pay("2005-06-01", 600)
    policy.shows("2011-01-01", status="extended_term", paid_to_date="2006-05-10")
    assert policy.queue() == []


def test_a_default_after_years_of_grace_reaches_back_to_its_due_date(book, california):
    california.tell(facts.LoanRequested, "2010-05-10", amount=500)
    california.warn("2014-06-01", DUE, "2014-07-01")
    california.shows("2014-07-02", status="extended_term", loan_balance=0)
    stopped = california.only(PremiumsStopped)
    assert (stopped.cash_value, stopped.debt) == (usd(value_in(2011)), 540)
    california.has_books(surrenders=540, loan_interest=-40, payable=-500)


def test_a_death_in_long_grace_owes_premium_for_every_day_before_it(california):
    california.tell(facts.DeathReported, "2012-08-10")
    california.shows("2012-09-01", status="death_claim")
    assert california.only(ClaimOpened).proceeds == 10_000 - 600 - usd(600 * 92 / 365)


def test_an_automatic_loan_does_not_wait_for_the_notice(policy):
    policy.write(state="CA", paid_to=DUE, automatic_premium_loan=True)
    policy.shows("2011-05-01")
    policy.shows("2011-07-10", status="in_force")
    assert policy.dates(PremiumBorrowed) == ["2011-07-10"]


def test_grace_goes_on_where_that_loan_cannot_be_made(policy):
    policy.write(state="CA", paid_to="2002-05-10", automatic_premium_loan=True)
    policy.shows("2002-05-01")
    policy.shows("2002-10-01", status="in_grace", grace_ends=None, loan_balance=0)


def test_elsewhere_an_unwarned_lapse_stands_and_goes_to_a_clerk(policy):
    policy.write(state="TX", paid_to=DUE)
    policy.shows("2011-05-11", grace_ends="2011-06-10")
    policy.shows("2011-06-11", status="extended_term", grace_ends=None)
    assert "no warning had been sent" in policy.queue()[0]


@pytest.mark.parametrize(
    ("issued", "ends"),
    [
        ("2001-06-03", "2011-07-05"),  # Independence Day is a Monday.
        ("2001-09-07", "2011-10-11"),  # A Saturday, before Columbus Day.
        ("2001-05-09", "2011-06-09"),
    ],
)
def test_in_new_york_grace_ends_on_a_business_day(policy, issued, ends):
    policy.write(state="NY", issued=issued, paid_to=issued.replace("2001", "2011"))
    policy.shows("2012-01-01", status="extended_term")
    assert policy.view(as_of=ends).standing.grace_ends == day(ends)


def test_a_supervisor_extends_grace_that_is_running(policy):
    policy.write(paid_to=DUE)
    extend(policy, "2011-06-01", "2011-08-01")
    policy.shows("2011-08-01", status="in_grace", grace_ends="2011-08-01")
    policy.shows("2011-08-02", status="extended_term")


def test_an_extension_after_a_lapse_undoes_it_and_admits_what_came_between(policy):
    policy.write(paid_to="2002-05-10")
    policy.tell(facts.DeathReported, "2002-06-20")
    policy.shows("2002-09-01", status="lapsed")
    request = {"until": day("2002-06-30"), "reason": "The warning went astray."}
    desk.post(policy.submission(facts.GraceExtensionGranted, "2002-09-01", **request), TESTER)
    policy.shows("2002-09-01", status="death_claim")
    assert policy.only(ClaimOpened).proceeds == 10_000 - usd(600 * 41 / 365)
    assert policy.events(PremiumsStopped) == policy.queue() == []


def test_reversing_that_extension_brings_the_lapse_back(policy):
    policy.write(paid_to="2002-05-10")
    extension = extend(policy, "2002-09-01", "2002-12-01")
    policy.shows("2002-09-02", status="in_grace", grace_ends="2002-12-01")
    policy.reverse(extension, "2002-09-03")
    policy.shows("2002-09-03", status="lapsed")
    assert policy.dates(PremiumsStopped) == ["2002-06-11"]


def test_an_extension_leaves_a_lapse_that_was_reinstated_alone(policy):
    policy.write(paid_to=DUE)
    policy.tell(facts.ReinstatementRequested, "2011-09-01", amount=700)
    extend(policy, "2011-10-01", "2011-12-01")
    policy.shows("2011-10-01", status="in_force")
    assert len(policy.events(CoverBought)) == 1
    assert "There is no grace to extend" in policy.refusals()[0]


def test_an_extension_cannot_shorten_grace(policy):
    policy.write(paid_to=DUE)
    policy.shows("2011-05-20")
    request = {"until": day("2011-06-01"), "reason": "A slip."}
    with pytest.raises(Refusal, match="already lasts through 2011-06-10"):
        desk.post(policy.submission(facts.GraceExtensionGranted, "2011-05-20", **request), TESTER)


def test_a_payment_returned_within_grace_leaves_30_days_from_then(policy):
    policy.write(paid_to=DUE)
    policy.reverse(policy.pay("2011-05-15", 600), "2011-05-20")
    policy.shows("2011-05-20", status="in_grace", grace_ends="2011-06-19")


def test_a_warning_from_before_the_returned_payment_no_longer_counts(california):
    california.warn("2011-06-09", DUE, "2011-07-09")
    california.reverse(california.pay("2011-07-01", 600), "2011-07-20")
    california.shows("2011-10-01", status="in_grace", grace_ends=None)


def test_a_reversal_that_uncovers_nothing_extends_nothing(policy):
    policy.write(paid_to=DUE)
    policy.reverse(policy.pay("2011-05-15", 20), "2011-06-05")
    policy.shows("2011-06-05", grace_ends="2011-06-10")


def test_a_reversal_does_not_revive_a_policy_that_had_lapsed_anyway(policy):
    policy.write(paid_to=DUE)
    bounced = policy.pay(DUE, 600)
    policy.shows("2014-01-01", status="extended_term", paid_to_date="2012-05-10")
    policy.reverse(bounced, "2014-01-01")
    policy.shows("2014-01-01", status="extended_term", paid_to_date=DUE)
    assert policy.dates(PremiumsStopped) == ["2012-06-11"]


def test_a_returned_reinstatement_leaves_the_old_lapse_standing(policy):
    policy.write(paid_to=DUE)
    reinstated = policy.tell(facts.ReinstatementRequested, "2012-01-01", amount=700)
    policy.reverse(reinstated, "2012-01-09")
    policy.shows("2012-01-09", status="extended_term")
    assert policy.dates(PremiumsStopped) == ["2011-06-11"]


def test_a_death_entered_by_mistake_leaves_time_to_pay_what_was_never_billed(policy):
    policy.write(paid_to=DUE)
    policy.reverse(policy.tell(facts.DeathReported, "2011-04-01"), "2011-09-01")
    policy.shows("2011-09-01", status="in_grace", grace_ends="2011-10-01")


def test_payments_loaded_after_a_reversal_show_what_it_uncovered(policy):
    policy.write(paid_to="2010-05-10")
    policy.reverse(policy.pay(DUE, 600), "2011-08-01")
    policy.shows("2011-08-02", status="extended_term", paid_to_date="2010-05-10")
    policy.pay("2010-05-10", 600)
    policy.shows("2011-08-02", status="in_grace", grace_ends="2011-08-31")


@pytest.mark.parametrize(("first_cycle", "ends"), [("2011-05-01", "2011-10-01"), (None, None)])
def test_after_a_hold_grace_counts_from_the_release(book, policy, first_cycle, ends):
    book.index("2001-01", "2011-01")
    policy.write("COL-WL", paid_to=DUE)
    policy.shows(first_cycle or "2011-08-31")
    assert policy.shows("2011-08-31").hold
    book.change(PublishIndex(series=CPI_W, month=day("2011-02"), value=money(100)))
    policy.shows("2011-09-01", status="in_grace" if ends else "extended_term", grace_ends=ends)


def test_the_first_premium_has_90_days_from_delivery_and_so_has_the_free_look(policy):
    policy.write()
    policy.tell(facts.PolicyDelivered, "2001-07-01")
    policy.shows("2001-07-05", status="in_grace", grace_ends="2001-09-29")
    policy.pay("2001-07-06", 600)
    policy.shows("2001-07-11", net_surrender_value=600)
    policy.tell(facts.CancellationRequested, "2001-07-12")
    policy.shows("2001-07-12", status="in_force")
    assert "within 10 days of 2001-07-01" in policy.refusals()[0]


def test_a_delivery_cannot_reopen_the_free_look_in_a_later_year(policy):
    policy.write(paid_to=DUE)
    policy.tell(facts.PolicyDelivered, "2005-01-01")
    policy.shows("2005-01-01")
    assert policy.refusals() == ["Delivery is not possible: the policy's first year is over."]


def test_premiums_that_fell_due_before_the_first_was_paid_have_grace_from_then(policy):
    policy.write(premium_mode=Mode.MONTHLY)
    policy.pay("2001-08-01", Decimal("52.50"))
    policy.shows("2001-08-01", status="in_grace", grace_ends="2001-09-01")


def test_no_warning_promises_coverage_past_the_plans_end(policy):
    terms = {"plan": "term", "premium_to_age": 40, "premium_mode": Mode.MONTHLY}
    policy.write(paid_to="2006-04-10", **terms)
    policy.shows("2006-04-20", grace_ends="2006-05-09")
