import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.servicing.endings import PolicyExpired, PolicyMatured
from policyadmin.contracts.terms import Mode
from policyadmin.policies import desk
from tests.contracts.case import usd, value_between, value_in


def test_a_surrender_pays_the_value_less_the_debt_plus_suspense(policy):
    policy.write(paid_to="2012-05-10")
    policy.tell(facts.LoanRequested, "2011-05-10", amount=1000)
    policy.tell(facts.PayoutMade, "2011-05-10", amount=1000)
    policy.pay("2011-06-01", 25)
    value = float(usd(value_between(2011, 0.5))) + 300
    policy.shows("2011-11-09", net_surrender_value=value - 1040 + 25)
    policy.tell(facts.SurrenderRequested, "2011-11-09")
    policy.tell(facts.SurrenderRequested, "2011-11-10")
    policy.shows(
        "2013-01-01",
        status="surrendered",
        death_benefit=0,
        cash_value=0,
        loan_balance=0,
        payable=value - 1040 + 25,
    )
    policy.has_books(cash=-975, surrenders=value, loan_interest=-40, payable=1015 - value)
    assert policy.queue() == ["A surrender is not possible: the policy has been surrendered."]


def test_a_surrender_in_grace_owes_no_premium(policy):
    policy.write(paid_to="2011-05-10")
    policy.tell(facts.SurrenderRequested, "2011-06-10")
    policy.shows("2011-07-01", status="surrendered", payable=value_in(2011), overdue_premium=0)


@pytest.mark.parametrize("request_", [facts.CancellationRequested, facts.SurrenderRequested])
def test_a_policy_returned_within_ten_days_has_its_premiums_back(policy, request_):
    policy.write()
    policy.pay("2001-05-10", 650)
    policy.shows("2001-05-20", net_surrender_value=650)
    policy.tell(request_, "2001-05-20")
    policy.shows("2001-05-20", status="cancelled", payable=650)
    policy.has_books(cash=650, payable=-650)


def test_on_the_eleventh_day_it_can_only_be_surrendered(policy):
    policy.write()
    policy.pay("2001-05-10", 600)
    policy.tell(facts.CancellationRequested, "2001-05-21")
    policy.tell(facts.SurrenderRequested, "2001-05-21")
    policy.shows("2001-05-21", status="surrendered", payable=600 * 354 / 365)
    assert "only within 10 days" in policy.refusals()[0]


def test_a_request_dated_before_the_issue_is_refused(policy):
    policy.write()
    policy.tell(facts.SurrenderRequested, "2001-05-09")
    policy.shows("2001-05-10", status="in_force")
    assert policy.refusals() == ["The policy was not issued until 2001-05-10."]


def test_an_endowment_matures_for_its_face_less_what_is_owed(policy):
    policy.write(
        plan="endowment", premium_to_age=45, premium_mode=Mode.MONTHLY, paid_to="2011-04-10"
    )
    policy.tell(facts.LoanRequested, "2010-05-10", amount=1000)
    policy.shows("2011-05-09", status="in_grace")
    policy.shows("2011-05-10", status="matured", payable=1000 + 10_000 - 1080 - 52.50)
    assert policy.only(PolicyMatured).value == policy.view().years[-1].cash_value == 10_000
    policy.has_books(maturities=10_000, loan_interest=-80, premiums=-52.50, payable=-9867.50)


def test_term_insurance_expires_and_returns_its_suspense(policy):
    policy.write(plan="term", premium_to_age=45, paid_to="2011-05-10")
    policy.pay("2011-01-01", 30)
    policy.shows("2011-05-09", status="in_force", death_benefit=10_000)
    policy.shows("2011-05-10", status="expired", death_benefit=0, suspense=0, payable=30)
    assert policy.dates(PolicyExpired) == ["2011-05-10"]


def test_cash_paid_out_stays_owed_when_its_cause_is_reversed(policy):
    policy.write(paid_to="2013-05-10")
    surrender = policy.tell(facts.SurrenderRequested, "2011-05-10")
    policy.tell(facts.PayoutMade, "2011-05-15", amount=2000)
    policy.shows("2011-06-01", payable=value_in(2011) + 600 - 2000)
    policy.reverse(surrender, "2011-06-01")
    policy.shows("2011-06-01", status="in_force", payable=0, overpaid=2000)
    policy.has_books(cash=-2000, overpaid=2000)

    policy.tell(facts.OverpaymentReturned, "2011-07-01", amount=1500)
    policy.tell(facts.LoanRequested, "2011-08-01", amount=800)
    policy.shows("2011-08-01", overpaid=0, payable=300, loan_balance=800)
    policy.has_books(cash=-500, loans=800, payable=-300)


def test_money_returned_that_was_not_overpaid_is_kept_in_suspense(policy):
    policy.write(paid_to="2013-05-10")
    policy.tell(facts.OverpaymentReturned, "2011-07-01", amount=15)
    policy.shows("2011-07-01", suspense=15)
    assert policy.queue() == ["$15.00 is more than the $0.00 overpaid."]


def test_a_clerk_cannot_pay_out_more_than_is_payable(policy):
    policy.write(paid_to="2013-05-10")
    policy.tell(facts.LoanRequested, "2011-08-01", amount=800)
    quote = desk.quote(policy.submission(facts.PayoutMade, "2011-08-01", amount=800.01))
    assert quote.refusal == "That is 0.01 more than is payable."
