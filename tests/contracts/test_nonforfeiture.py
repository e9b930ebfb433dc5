from datetime import timedelta

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.servicing.anniversary import CoverContinued
from policyadmin.contracts.servicing.loans import PremiumBorrowed
from policyadmin.contracts.servicing.nonforfeiture import CoverBought, PremiumsStopped, TermExpired
from policyadmin.contracts.terms import Mode
from tests.contracts.case import usd, value_between, value_in
from tests.contracts.life_table import CET, extended_term, life_cost, term_cost
from tests.support.book import day
from valuation import table


def term_ends(year, value, amount=10_000):
    """The first day without coverage, for the amount bought on the anniversary in that year."""
    years, days = extended_term(35 + year - 2001, value / amount)
    return day(f"{year + years}-05-10") + timedelta(days=days)


def test_extended_term_is_the_default_and_runs_from_the_due_date(policy):
    policy.write(paid_to="2011-05-10")
    policy.shows("2011-06-11", status="extended_term", death_benefit=10_000, annual_premium=0)
    ends = term_ends(2011, value_in(2011))
    assert policy.only(CoverBought).cover.expires == ends == day("2026-04-14")
    policy.shows(ends - timedelta(days=1), status="extended_term", death_benefit=10_000)
    policy.shows(ends, status="expired", death_benefit=0, cash_value=0)
    policy.has_books()


def test_extended_term_is_worth_the_cover_that_remains(policy):
    policy.write(paid_to="2011-05-10")
    whole, more = term_cost(50, 9, CET), term_cost(50, 10, CET)
    policy.shows("2016-05-10", cash_value=10_000 * (whole + (more - whole) * 339 / 365))


def test_reduced_paid_up_where_it_was_chosen_beforehand(policy):
    policy.write(paid_to="2011-05-10")
    policy.tell(
        facts.OptionsChosen,
        "2005-01-01",
        automatic_premium_loan=False,
        nonforfeiture_option="paid_up",
    )
    amount = float(usd(value_in(2011) / life_cost(45)))
    policy.shows("2011-06-11", status="paid_up", death_benefit=amount)
    policy.shows("2021-05-10", death_benefit=amount, cash_value=amount * life_cost(55))


def test_the_debt_on_the_due_date_comes_off_the_value_first(policy):
    policy.write(paid_to="2011-05-10")
    policy.tell(facts.LoanRequested, "2010-05-10", amount=500)
    policy.shows("2011-06-11", status="extended_term", loan_balance=0, loan_interest=0)
    cover = policy.only(CoverBought).cover
    assert (cover.amount, cover.expires) == (9460, term_ends(2011, value_in(2011) - 540, 9460))
    policy.has_books(surrenders=540, loan_interest=-40, payable=-500)


def test_a_default_reaches_back_past_an_anniversary_in_its_grace(policy):
    policy.write(premium_mode=Mode.MONTHLY, paid_to="2011-04-10", nonforfeiture_option="paid_up")
    policy.tell(facts.LoanRequested, "2010-05-10", amount=500)
    policy.shows("2011-05-11", status="in_grace", loan_balance=540, overdue_premium=105)
    share = 335 / 365
    value, debt = usd(value_between(2010, share)), usd(500 + 40 * share)
    amount = float(value - debt) / (life_cost(44) * (1 - share) + life_cost(45) * share)
    policy.shows("2011-05-12", status="paid_up", death_benefit=amount, paid_to_date="2011-04-10")
    assert policy.view().years[-1] == policy.only(CoverContinued)
    policy.has_books(surrenders=debt, loan_interest=500 - debt, payable=-500)


def test_term_that_the_grace_period_has_used_up_expires_at_once(policy):
    policy.write(premium_mode=Mode.MONTHLY, paid_to="2002-06-10", state="CA")
    policy.tell(facts.LoanRequested, "2002-06-09", amount=10)
    policy.pay("2002-07-01", 20)
    policy.shows("2002-08-10", status="expired", suspense=0, payable=30)
    assert policy.only(TermExpired).expired < day("2002-08-09")


def test_an_automatic_loan_pays_from_the_due_date_what_suspense_does_not(policy):
    policy.write(paid_to="2011-05-10", automatic_premium_loan=True)
    policy.pay("2011-05-20", 100)
    policy.shows("2011-06-10", status="in_grace", loan_balance=0)
    policy.shows(
        "2011-06-11",
        status="in_force",
        paid_to_date="2012-05-10",
        suspense=0,
        loan_balance=500,
        loan_interest=500 * 0.08 * 32 / 366,
    )
    policy.has_books(cash=100, loans=500, premiums=-600)


def test_automatic_loans_go_on_while_the_value_can_carry_them(policy):
    policy.write(paid_to="2011-05-10", automatic_premium_loan=True)
    policy.shows("2013-06-11", status="extended_term")
    assert policy.dates(PremiumBorrowed) == ["2011-06-11", "2012-06-11"]
    # A third would owe 2,103.67 a year on, against a value of 1,965.56.
    assert policy.only(PremiumsStopped).debt == usd((600 * 1.08 + 600) * 1.08)


@pytest.mark.parametrize(("premium", "status"), [(1493.85, "in_force"), (1493.86, "extended_term")])
def test_the_largest_affordable_automatic_loan(policy, premium, status):
    assert usd(1493.85 * 1.08) == usd(value_in(2012))
    policy.write(premium=premium, paid_to="2011-05-10", automatic_premium_loan=True)
    policy.shows("2011-06-11", status=status)


def test_interest_on_a_premium_borrowed_across_an_anniversary_is_in_the_next_default(policy):
    terms = {"premium_mode": Mode.MONTHLY, "state": "CA", "automatic_premium_loan": True}
    policy.write(issued="2001-03-10", paid_to="2011-01-10", **terms)
    policy.tell(facts.LoanRequested, "2010-03-10", amount=500)
    policy.tell(
        facts.OptionsChosen,
        "2011-03-20",
        automatic_premium_loan=False,
        nonforfeiture_option="paid_up",
    )
    policy.tell(facts.LoanRepaymentReceived, "2011-03-25", amount=10)
    policy.shows("2011-04-12", status="paid_up", paid_to_date="2011-02-10")
    assert policy.dates(PremiumBorrowed) == ["2011-03-12"]
    interest = 0.08 * (500 * 337 + 52.50 * 31) / 365
    assert policy.only(PremiumsStopped).debt == usd(552.50 - 10 + interest)


@pytest.mark.parametrize(
    ("on", "status", "refusals"),
    [
        ("2011-05-20", "paid_up", []),
        ("2011-07-09", "paid_up", []),
        (
            "2011-07-10",
            "extended_term",
            ["The 60 days for choosing another option ended on 2011-07-09."],
        ),
    ],
)
def test_the_owner_may_choose_otherwise_for_60_days(policy, on, status, refusals):
    policy.write(paid_to="2011-05-10")
    policy.tell(facts.NonforfeitureElected, on, option="paid_up")
    benefit = 10_000 if refusals else value_in(2011) / life_cost(45)
    policy.shows("2011-08-01", status=status, death_benefit=benefit)
    assert policy.refusals() == refusals


def test_within_the_60_days_a_surrender_pays_the_whole_value(policy):
    policy.write(paid_to="2011-05-10")
    policy.shows("2011-07-09", cash_value=value_in(2011))
    assert policy.shows("2011-07-10").cash_value < value_in(2011)
    policy.tell(facts.SurrenderRequested, "2011-07-09")
    policy.shows("2011-07-10", status="surrendered", payable=value_in(2011))


def test_a_choice_made_after_the_term_ran_out_catches_up_the_anniversary(policy):
    policy.write(premium_mode=Mode.MONTHLY, paid_to="2003-04-10", premium=6000)
    # This leaves about two dollars of the value on 10 April.
    policy.tell(facts.LoanRequested, "2003-03-10", amount=133)
    policy.tell(facts.NonforfeitureElected, "2003-04-10", option="extended_term")
    policy.shows("2003-05-09", status="expired")
    policy.tell(facts.NonforfeitureElected, "2003-05-20", option="paid_up")
    policy.shows("2003-05-20", status="paid_up")
    assert policy.dates(CoverContinued) == ["2003-05-20"]


def test_term_insurance_bought_just_before_its_plan_ends_does_not_mature(policy):
    policy.write(plan="term", premium_to_age=55, premium_mode=Mode.MONTHLY, paid_to="2021-04-10")
    policy.tell(facts.NonforfeitureElected, "2021-04-10", option="paid_up")
    assert policy.shows("2021-05-09", status="paid_up").cash_value > 0
    policy.shows("2021-05-10", status="expired", payable=0)


def test_stopping_between_due_dates_counts_the_premium_not_yet_run(policy):
    policy.write(paid_to="2012-05-10")
    policy.tell(facts.NonforfeitureElected, "2011-11-09", option="paid_up")
    value = float(usd(value_between(2011, 0.5))) + 300
    policy.shows("2011-11-09", death_benefit=value / ((life_cost(45) + life_cost(46)) / 2))


def test_choices_that_are_not_open(policy):
    policy.write(paid_to="2011-05-10", nonforfeiture_option="paid_up")
    policy.tell(facts.NonforfeitureElected, "2002-05-10", option="paid_up")
    policy.tell(facts.NonforfeitureElected, "2011-06-15", option="paid_up")
    policy.tell(facts.LoanRequested, "2011-06-16", amount=100)
    policy.tell(facts.NonforfeitureElected, "2011-06-17", option="extended_term")
    policy.tell(facts.ModeChangeRequested, "2011-06-18", premium_mode=Mode.MONTHLY)
    policy.tell(facts.DeathReported, "2011-06-19")
    policy.tell(facts.NonforfeitureElected, "2011-06-20", option="extended_term")
    policy.shows("2011-07-01", status="death_claim")
    assert policy.refusals() == [
        "Reduced paid-up insurance is not possible: there is no cash value to buy it.",
        "The cash value has already bought reduced paid-up insurance.",
        "The option cannot be changed while there is a loan on the policy.",
        "A change of mode is not possible: premiums stopped on 2011-05-10, "
        "and the policy is paid up.",
        "Extended term insurance is not possible: the policy has a death claim.",
    ]


def test_money_paid_on_extended_term_is_refunded_in_60_days(policy):
    policy.write(paid_to="2003-05-10")
    policy.pay("2003-07-01", 600)
    policy.shows("2003-08-29", status="extended_term", suspense=600)
    policy.shows("2003-08-30", status="extended_term", suspense=0, payable=600)


def test_change_of_state_stops_rising_and_extends_the_original_face(book, policy):
    book.index("2001-01", "2011-12", growth=0.03)
    policy.write("COL-WL", paid_to="2011-05-10")
    policy.shows("2011-06-10", death_benefit=13_439, cash_value=2710)
    policy.shows("2015-01-01", status="extended_term", death_benefit=10_000, hold=None)
    years, days = extended_term(45, 0.271, table(11).rates_from(0), 0.035)
    expires = day(f"{2011 + years}-05-10") + timedelta(days=days)
    assert policy.only(CoverBought).cover.expires == expires


def test_index_accumulation_extends_the_attained_benefit(book, policy):
    book.index("2001-01", "2011-12", growth=0.03)
    policy.write("CIA-WL", paid_to="2011-05-10")
    policy.shows("2015-01-01", status="extended_term", death_benefit=13_439)


def test_a_value_that_buys_more_than_the_whole_term_buys_paid_up_insurance(book, policy):
    book.index("1981-01", "2011-12")
    policy.write("COL-WL", issued="1981-05-10", paid_to="2011-05-10")
    # The printed ratebook at 35, duration 30: a value of 1,037 and 1,577 paid up, per 1,000.
    policy.shows("2011-06-11", status="paid_up", death_benefit=15_770)


@pytest.mark.parametrize(("premium", "status"), [(850, "in_force"), (1100, "extended_term")])
def test_variable_life_secures_an_automatic_loan_on_the_due_dates_value(
    book, policy, premium, status
):
    book.prices("2001-05", "2011-06", growth=0.03)
    terms = {"premium": premium, "paid_to": "2011-05-01", "automatic_premium_loan": True}
    policy.write("VL-WL", issued="2001-05-01", **terms)
    value = float(policy.shows("2011-05-01").cash_value)
    assert 850 * 1.08 < 0.75 * value < 1100 * 1.08 < value
    policy.shows("2011-06-02", status=status, hold=None)


def test_term_that_ends_with_the_grace_period_expires_in_the_same_step(policy):
    # The debt passes the value only after the last day of grace, and so announces no later one.
    policy.write(paid_to="2011-05-10", product=policy.variant("AL", "[servicing]\nloan_rate = 0\n"))
    cost = term_cost(45, 1, CET) * 31.5 / 365
    debt = (value_in(2011) - 10_000 * cost) / (1 - cost)
    policy.tell(facts.LoanRequested, "2010-05-10", amount=usd(debt))
    policy.shows("2011-06-11", status="expired")
    assert policy.only(TermExpired).expired == day("2011-06-11")
    places = [entry.place for entry in policy.view().history.entries()]
    assert len(set(places)) == len(places)


def test_taking_off_interest_after_the_due_date_never_makes_the_debt_negative(policy):
    policy.write(paid_to="2011-05-10")
    policy.tell(facts.LoanRequested, "2010-05-10", amount=1000)
    # This leaves a dollar, out of 6.14 of interest since the due date.
    policy.tell(facts.LoanRepaymentReceived, "2011-06-05", amount=1085.14)
    policy.shows("2011-06-10", loan_balance=0, loan_interest=1)
    policy.shows("2011-06-11", status="extended_term")
    assert policy.only(PremiumsStopped).debt == 0
