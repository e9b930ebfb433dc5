import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.servicing.reinstatement import ReinstatementCharged
from policyadmin.contracts.terms import Mode
from policyadmin.policies import desk
from policyadmin.refusal import Refusal
from tests.contracts.case import NUMBER, usd, value_in
from tests.contracts.life_table import life_cost
from tests.support.book import TESTER

# Three premiums of 600 at 6%, on the day that the third falls due.
COST = 600 * (1.06**2 + 1.06 + 1)


def test_the_policy_resumes_as_if_it_had_never_stopped(book, policy):
    book.index("2001-01", "2014-12", growth=0.03)
    book.write("KEPT", "COL-WL", issued="2001-05-10", premium=600, paid_to="2014-05-10")
    policy.write("COL-WL", paid_to="2011-05-10")
    policy.shows("2013-05-09", status="extended_term", death_benefit=10_000)
    policy.tell(facts.ReinstatementRequested, "2013-05-10", amount=usd(COST))
    now = policy.shows("2013-08-01", status="in_force", death_benefit=14_258)
    assert (now, policy.view().years) == (book.standing("KEPT"), book.view("KEPT").years)
    policy.has_books(cash=COST, premiums=-1800, reinstatement_charges=1800 - COST)


def test_interest_compounds_over_parts_of_a_year(policy):
    policy.write(premium_mode=Mode.SEMIANNUAL, paid_to="2002-05-10")
    policy.shows("2003-02-01", status="lapsed")
    quote = desk.quote(policy.submission(facts.ReinstatementRequested, "2003-02-01", amount=10))
    assert quote.needed == usd(306 * (1.06 ** (267 / 365) + 1.06 ** (83 / 365)))


@pytest.mark.parametrize(
    ("short", "status", "suspense"),
    [(-25, "in_force", 25), (1, "in_force", 0), (1.01, "extended_term", COST - 1.01)],
)
def test_money_in_suspense_counts_and_so_does_the_tolerance(policy, short, status, suspense):
    policy.write(paid_to="2011-05-10")
    policy.pay("2013-04-01", 1000)
    policy.tell(facts.ReinstatementRequested, "2013-05-10", amount=usd(COST - 1000 - short))
    policy.shows("2013-05-10", status=status, suspense=suspense)


def test_a_forgiven_dollar_is_on_the_books(policy):
    policy.write(paid_to="2011-05-10")
    policy.tell(facts.ReinstatementRequested, "2013-05-10", amount=usd(COST - 1))
    policy.shows("2013-05-10", status="in_force")
    policy.has_books(cash=COST - 1, shortfalls=1, premiums=-1800, reinstatement_charges=1800 - COST)


@pytest.mark.parametrize(("on", "status"), [("2005-05-10", "in_force"), ("2005-05-11", "lapsed")])
def test_three_years_run_from_the_due_date(policy, on, status):
    policy.write(paid_to="2002-05-10")
    policy.tell(facts.ReinstatementRequested, on, amount=3000)
    policy.shows(on, status=status, payable=3000 if status == "lapsed" else 0)


def test_a_clerk_must_record_the_evidence(book, policy):
    policy.write(paid_to="2002-05-10")
    with pytest.raises(Refusal, match="evidence of insurability"):
        book.post(NUMBER, facts.ReinstatementRequested, "2002-08-01", amount=700)
    request = policy.submission(
        facts.ReinstatementRequested, "2002-08-01", amount=700, evidence="An examination."
    )
    assert desk.post(request, TESTER).effects[0].after.status == "in_force"


def test_the_debt_comes_back_with_its_interest(policy):
    policy.write(paid_to="2011-05-10")
    policy.tell(facts.LoanRequested, "2010-05-10", amount=500)
    policy.tell(facts.ReinstatementRequested, "2013-05-10", amount=usd(COST))
    debt = 500 * 1.08**3
    policy.shows("2013-05-10", status="in_force", loan_balance=debt, loan_interest=0)
    policy.has_books(
        cash=COST,
        loans=debt,
        loan_interest=500 - debt,
        payable=-500,
        premiums=-1800,
        reinstatement_charges=1800 - COST,
    )


def test_a_loan_taken_while_paid_up_stays(policy):
    policy.write(paid_to="2011-05-10", nonforfeiture_option="paid_up")
    policy.tell(facts.LoanRequested, "2012-05-10", amount=100)
    policy.shows("2013-05-09", death_benefit=value_in(2011) / life_cost(45))
    policy.tell(facts.ReinstatementRequested, "2013-05-10", amount=usd(COST))
    policy.shows("2013-05-10", death_benefit=10_000, loan_balance=108, loan_interest=0)


def test_an_adjustment_that_was_waiting_takes_effect(policy):
    policy.write(premium_mode=Mode.SEMIANNUAL, paid_to="2010-11-10")
    policy.tell(facts.AdjustmentRequested, "2010-08-01", face_amount=20_000)
    policy.shows("2011-06-01", status="extended_term", death_benefit=10_000)
    policy.tell(facts.ReinstatementRequested, "2011-06-01", amount=1000)
    policy.shows("2011-06-01", status="in_force", death_benefit=20_000)


def test_variable_life_pays_the_rise_in_its_value_where_that_is_greater(book, policy):
    book.prices("2001-05", "2011-06", values={"2012-05-01": 300})
    book.write("KEPT", "VL-WL", issued="2001-05-01", premium=200, paid_to="2013-05-01")
    policy.write("VL-WL", issued="2001-05-01", premium=200, paid_to="2011-05-01")
    for number in ("KEPT", NUMBER):
        book.load(number, facts.LoanRequested, "2010-05-01", amount=100)
    stopped = policy.shows("2012-05-01", status="extended_term")
    rise = book.standing("KEPT").cash_value - usd(100 * 1.08**2) - stopped.cash_value
    policy.tell(facts.ReinstatementRequested, "2012-05-01", amount=rise)
    policy.shows("2012-05-01", status="in_force", suspense=0)
    charged = policy.only(ReinstatementCharged)
    assert (charged.arrears, charged.interest, charged.value_top_up) == (400, 12, rise - 412)
    assert rise > 2000


def test_what_cannot_be_reinstated(policy):
    policy.write(plan="term", premium_to_age=45, paid_to="2009-05-10")
    policy.tell(facts.ReinstatementRequested, "2005-01-01")
    policy.tell(facts.NonforfeitureElected, "2009-05-10", option="extended_term")
    policy.tell(facts.ReinstatementRequested, "2011-05-10", amount=2000)
    policy.shows("2011-05-10", status="expired", suspense=2000)
    assert policy.refusals() == [
        "Reinstatement is not possible: the policy is in force, "
        "and did not stop for want of premiums.",
        "Reinstatement is not possible: the plan has reached its end.",
    ]


def test_suspense_alone_may_pay_for_it(policy):
    policy.write(paid_to="2011-05-10")
    policy.pay("2013-05-01", usd(COST))
    policy.tell(facts.ReinstatementRequested, "2013-05-10")
    policy.shows("2013-05-10", status="in_force", suspense=0, paid_to_date="2014-05-10")


def test_money_sent_for_a_reinstatement_is_kept_while_that_is_possible(policy):
    policy.write(paid_to="2002-05-10")
    policy.pay("2002-07-01", 100)
    policy.tell(facts.ReinstatementRequested, "2002-08-01", amount=50)
    policy.shows("2005-05-10", status="lapsed", suspense=150)
    policy.shows("2005-05-11", suspense=0, payable=150)


def test_value_paid_out_at_an_election_is_paid_back(policy):
    policy.write(plan="term", premium_to_age=40, paid_to="2006-05-10")
    policy.tell(facts.NonforfeitureElected, "2005-05-11", option="paid_up")
    surplus = policy.shows("2005-05-11", status="paid_up", death_benefit=10_000).payable
    assert surplus > 500
    policy.tell(facts.ReinstatementRequested, "2005-06-01", amount=surplus)
    policy.shows("2005-06-01", status="in_force", suspense=0)
    policy.has_books(cash=surplus, payable=-surplus)
