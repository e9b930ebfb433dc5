import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.billing import PremiumTakenOn
from policyadmin.contracts.facts import Conversion
from policyadmin.contracts.terms import COVERED, Status
from tests.contracts.case import usd, value_between, value_in
from tests.contracts.life_table import life_cost
from tests.support.book import day, money


def converted(on, status="in_force", **position):
    return Conversion(day(on), Status(status), **{k: money(v) for k, v in position.items()})


def test_premiums_before_the_paid_to_date_count_as_paid_and_move_no_cash(policy):
    policy.write(paid_to="2011-05-10")
    policy.shows("2011-05-10", status="in_force", paid_to_date="2011-05-10", overdue_premium=600)
    assert len(policy.events(PremiumTakenOn)) == 10
    policy.has_books()


def test_so_do_premiums_as_later_adjusted_and_past_the_original_period(policy):
    policy.write(premium_to_age=40, paid_to="2030-05-10")
    policy.tell(facts.AdjustmentRequested, "2008-05-10", face_amount=50_000, premium_to_age=65)
    now = policy.shows("2011-08-01", status="in_force", death_benefit=50_000, overdue_premium=0)
    taken_on = [premium.amount for premium in policy.events(PremiumTakenOn)]
    assert taken_on == [600] * 5 + [now.annual_premium] * 4


def test_a_loan_and_suspense_are_posted_against_the_conversion_account(policy):
    policy.write(conversion=converted("2011-11-09", loan_balance=1000, suspense=650))
    policy.shows("2011-11-08", loan_balance=0, suspense=0, paid_to_date="2012-05-10")
    policy.shows("2011-11-09", loan_balance=1000, suspense=650, payable=0)
    policy.has_books(loans=1000, suspense=-650, conversion=-350)
    policy.shows("2012-05-10", loan_balance=1040, suspense=50, paid_to_date="2013-05-10")


def test_suspense_taken_on_in_grace_pays_the_premium(policy):
    policy.write(paid_to="2011-05-10", conversion=converted("2011-05-20", "in_grace", suspense=600))
    policy.shows("2011-08-01", status="in_force", paid_to_date="2012-05-10")
    assert policy.queue() == []


@pytest.mark.parametrize("on", ["2011-05-10", "2011-11-09"])
def test_an_endowment_is_the_old_systems_on_the_day(policy, on):
    policy.write("FPLI-65", face=100_000, conversion=converted(on, endowment=20_000))
    policy.book.cycle(on)
    shown = policy.view()
    value = shown.years[-1].cash_value if on == "2011-05-10" else shown.standing.cash_value
    assert value == 20_000
    policy.has_books()


def test_reduced_paid_up_from_the_paid_to_date_keeps_its_later_loan(policy):
    old = converted("2015-05-10", "paid_up", loan_balance=200)
    policy.write(paid_to="2011-05-10", conversion=old)
    amount = value_in(2011) / life_cost(45)
    policy.shows("2015-05-10", status="paid_up", death_benefit=amount, loan_balance=200)
    assert policy.queue() == []


def test_reduced_paid_up_with_no_paid_to_date_stops_at_the_conversion(policy):
    policy.write(conversion=converted("2011-11-09", "paid_up"))
    value = float(usd(value_between(2011, 0.5))) + 300
    amount = value / ((life_cost(45) + life_cost(46)) / 2)
    policy.shows("2013-01-01", status="paid_up", death_benefit=amount)


def test_extended_term(policy):
    policy.write(paid_to="2011-05-10", conversion=converted("2015-01-01", "extended_term"))
    policy.shows("2015-01-01", status="extended_term", death_benefit=10_000)
    assert (policy.view().policy.cover.expires, policy.queue()) == (day("2026-04-14"), [])


def test_a_loan_taken_on_with_extended_term_does_not_outlive_it(policy):
    old = converted("2007-04-01", "extended_term", loan_balance=50)
    policy.write(paid_to="2003-05-10", conversion=old)
    policy.shows("2007-04-19", status="extended_term", loan_balance=50)
    policy.shows("2007-04-20", status="expired", loan_balance=0)


@pytest.mark.parametrize("status", sorted(set(Status) - COVERED))
def test_a_policy_that_has_ended_stays_ended(policy, status):
    policy.write(conversion=converted("2011-11-09", status, suspense=40))
    policy.shows("2013-01-01", status=status, death_benefit=0, cash_value=0, payable=40)
    policy.has_books(conversion=40, payable=-40)


def test_no_election_revives_one(policy):
    policy.write(paid_to="2011-05-10", conversion=converted("2011-06-20", "surrendered"))
    policy.tell(facts.NonforfeitureElected, "2011-06-25", option="paid_up")
    policy.shows("2011-07-01", status="surrendered")


def test_what_fell_payable_before_the_conversion_was_paid_by_the_old_system(policy):
    policy.write(plan="endowment", premium_to_age=45, conversion=converted("2015-01-01", "matured"))
    policy.shows("2015-01-01", status="matured", payable=0)
    policy.has_books(maturities=10_000, conversion=-10_000)


@pytest.mark.parametrize("status", ["in_force", "paid_up"])
def test_a_status_that_the_terms_contradict_goes_to_a_clerk(policy, status):
    policy.write(paid_to="2002-05-10", conversion=converted("2011-11-09", status))
    policy.shows("2011-11-09", status="lapsed")
    (matter,) = policy.queue()
    assert f"as {Status(status).label}, but on its terms and paid-to date it has lapsed" in matter


def test_what_is_payable_on_a_policy_still_in_force_stays_payable(policy):
    policy.write(conversion=converted("2011-11-09"))
    policy.tell(facts.LoanRequested, "2011-11-01", amount=100)
    policy.shows("2011-11-09", payable=100)
