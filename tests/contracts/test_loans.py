from math import floor

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.servicing.debt import DebtCovered, DebtPassedValue
from policyadmin.contracts.servicing.endings import LoanForeclosed
from policyadmin.contracts.terms import Mode
from policyadmin.reference.changes import CorrectIndex
from tests.contracts.case import usd, value_between, value_in
from tests.contracts.life_table import life_cost
from tests.support.book import CPI_W, day, money


def test_a_cash_value_is_on_a_straight_line_plus_the_premium_not_yet_run(policy):
    policy.write(paid_to="2012-05-10")
    policy.shows("2011-05-10", cash_value=value_in(2011) + 600)
    value = usd(value_between(2011, 83 / 366)) + usd(600 * 283 / 366)
    policy.shows("2011-08-01", cash_value=value, net_surrender_value=value)


def test_it_grows_no_further_than_the_paid_to_date(policy):
    policy.write(premium_mode=Mode.QUARTERLY, paid_to="2011-08-10")
    policy.shows("2011-09-01", status="in_grace", cash_value=value_between(2011, 92 / 366))


def test_a_loan_and_its_interest_may_reach_the_value_at_the_next_anniversary(policy):
    policy.write(paid_to="2012-05-10")
    # 1,551.31 × 1.04 is 1,613.36, and today's value is higher only by premium not yet run.
    assert value_in(2012) == 1613.36
    policy.shows("2011-11-09", loan_available=1551.31)
    policy.tell(facts.LoanRequested, "2011-11-09", amount=1551.32)
    policy.tell(facts.LoanRequested, "2011-11-09", amount=1551.31)
    policy.shows("2011-11-09", loan_balance=1551.31, payable=1551.31, loan_available=0)
    assert policy.queue() == [
        "A loan of $1,551.32 is above the limit: the most available on 2011-11-09 is $1,551.31, "
        "on a cash value of $1,826.91."
    ]
    policy.shows("2012-05-10", status="in_force")
    assert policy.events(DebtPassedValue) == []


def test_or_the_value_at_the_paid_to_date_if_that_is_sooner(policy):
    policy.write(premium_mode=Mode.QUARTERLY, paid_to="2011-08-10")
    now = policy.shows("2011-05-10")
    assert usd(float(now.loan_available) * 1.08) == usd(value_between(2011, 92 / 366))


def test_or_todays_value_if_that_is_lower_still(policy):
    policy.write(premium=100, paid_to="2012-05-10")
    now = policy.shows("2011-05-10")
    assert usd(float(now.loan_available) * 1.08) == usd(value_in(2011) + 100)


def test_an_earlier_loan_counts_with_its_interest(policy):
    policy.write(paid_to="2012-05-10")
    policy.tell(facts.LoanRequested, "2011-05-10", amount=1000)
    policy.shows("2011-11-09", loan_available=(value_in(2012) - 1080) / 1.04)


def test_variable_life_lends_three_quarters_without_the_premium_not_yet_run(book, policy):
    book.prices("2001-05", "2011-05", growth=0.03)
    policy.write("VL-WL", issued="2001-05-01", paid_to="2012-05-01")
    now = policy.shows("2011-05-01")
    lendable = float(usd(float(now.cash_value - 600) * 0.75))
    assert now.loan_available == usd(lendable / 1.08) > 900


def test_interest_accrues_daily_and_is_added_on_each_anniversary(policy):
    policy.write(paid_to="2014-05-10")
    policy.tell(facts.LoanRequested, "2011-11-09", amount=1000)
    now = policy.shows("2011-11-10", loan_balance=1000, loan_interest=80 / 366)
    assert now.net_surrender_value == now.cash_value - usd(1000 + 80 / 366)
    policy.shows("2012-05-10", loan_balance=1040, loan_interest=0)
    policy.shows("2012-05-20", loan_balance=1040, loan_interest=1040 * 0.08 * 10 / 365)
    policy.shows("2013-05-10", loan_balance=1123.20)
    policy.has_books(loans=1123.20, loan_interest=-123.20, payable=-1000)


def test_a_repayment_goes_to_the_balance_first(policy):
    policy.write(paid_to="2014-05-10")
    policy.tell(facts.LoanRequested, "2011-05-10", amount=1000)
    policy.tell(facts.LoanRepaymentReceived, "2011-11-09", amount=400)
    policy.shows("2011-11-09", loan_balance=600, loan_interest=40)
    policy.shows("2012-05-10", loan_balance=600 + 40 + 24)


@pytest.mark.parametrize(
    ("amount", "balance", "interest", "suspense"),
    [(1000, 0, 40, 0), (1030, 0, 10, 0), (1040, 0, 0, 0), (1050, 0, 0, 10)],
)
def test_a_repayment_that_reaches_the_interest(policy, amount, balance, interest, suspense):
    policy.write(paid_to="2014-05-10")
    policy.tell(facts.LoanRequested, "2011-05-10", amount=1000)
    policy.tell(facts.LoanRepaymentReceived, "2011-11-09", amount=amount)
    policy.shows("2011-11-09", loan_balance=balance, loan_interest=interest, suspense=suspense)
    assert (policy.view().policy.loan is None) == (amount >= 1040)
    assert policy.queue() == ["$10.00 more than the debt was repaid, and was credited."] * (
        suspense > 0
    )


def test_a_repayment_of_no_loan_is_kept_in_suspense(policy):
    policy.write(paid_to="2014-05-10")
    policy.tell(facts.LoanRepaymentReceived, "2011-11-09", amount=50)
    policy.shows("2011-11-09", suspense=50)
    assert policy.queue() == ["A loan repayment is not possible: the policy has no loan."]


@pytest.mark.parametrize(
    ("paid_to", "state"), [("2002-05-10", "has lapsed"), ("2011-05-10", "is on extended term")]
)
def test_no_loan_once_premiums_have_stopped(policy, paid_to, state):
    policy.write(paid_to=paid_to)
    policy.tell(facts.LoanRequested, "2011-08-01", amount=1)
    policy.shows("2011-08-01", loan_available=0)
    assert policy.refusals() == [f"A loan is not possible: the policy {state}."]


@pytest.fixture
def overdrawn(policy):
    """Paid up, and borrowed to the hilt. The debt grows at 8%, and the value at less than 3%."""
    policy.write(paid_to="2011-05-10", nonforfeiture_option="paid_up")
    policy.tell(facts.LoanRequested, "2012-05-10", amount=1365)
    amount = float(usd(value_in(2011) / life_cost(45)))
    opening, closing, debt = amount * life_cost(47), amount * life_cost(48), 1365 * 1.08
    days = floor(365 * (opening - debt) / (debt * 0.08 - (closing - opening))) + 1
    assert days == 156  # From 10 May 2013, that is 13 October.
    return policy


def test_a_debt_past_the_value_brings_a_notice_and_the_end_31_days_later(overdrawn):
    overdrawn.shows("2013-11-12", status="paid_up")
    assert overdrawn.dates(DebtPassedValue) == ["2013-10-13"]
    overdrawn.shows("2013-11-13", status="lapsed", loan_balance=0, payable=1365)
    assert overdrawn.only(LoanForeclosed).debt == usd(1474.20 * (1 + 0.08 * 187 / 365))
    overdrawn.tell(facts.ReinstatementRequested, "2013-12-01", amount=5000)
    overdrawn.shows("2013-12-01", status="lapsed", payable=6365)


def test_a_repayment_in_time_saves_the_policy(overdrawn):
    overdrawn.tell(facts.LoanRepaymentReceived, "2013-11-01", amount=1)
    overdrawn.tell(facts.LoanRepaymentReceived, "2013-11-13", amount=200)
    overdrawn.shows("2014-01-01", status="paid_up")
    assert overdrawn.dates(DebtCovered) == ["2013-11-13"]


@pytest.mark.parametrize(("spare", "status"), [(0, "paid_up"), (-0.01, "lapsed")])
def test_on_the_last_day_a_cent_decides(overdrawn, spare, status):
    amount, run = float(usd(value_in(2011) / life_cost(45))), 187 / 365
    value = usd(amount * (life_cost(47) * (1 - run) + life_cost(48) * run))
    excess = usd(1474.20 * (1 + 0.08 * run)) - value
    overdrawn.tell(facts.LoanRepaymentReceived, "2013-11-13", amount=excess + usd(spare))
    overdrawn.shows("2013-11-13", status=status)


def test_a_premium_that_raises_the_value_saves_it_too(policy):
    old = facts.Conversion(day("2011-05-10"), loan_balance=usd(1500))
    policy.write(premium_mode=Mode.QUARTERLY, premium=2000, paid_to="2011-08-10", conversion=old)
    policy.pay("2011-08-10", 520)
    policy.shows("2011-09-15", status="in_force")
    assert policy.dates(DebtCovered) == [str(policy.only(DebtPassedValue).deadline)]


def test_a_variable_policys_debt_is_tested_on_each_monthly_date(book, policy):
    crash = {f"2012-{month:02}-01": 30 for month in range(1, 8)}
    book.prices("2001-05", "2011-12", values=crash)
    policy.write("VL-WL", issued="2001-05-01", premium=200, paid_to="2013-05-01")
    policy.tell(facts.LoanRequested, "2011-05-01", amount=700)
    policy.shows("2012-01-31", status="in_force")
    policy.shows("2012-02-01", status="lapsed")
    assert policy.dates(DebtPassedValue) == ["2012-01-01"]


def test_a_month_that_the_prices_skip_is_tested_once_its_price_comes(book, policy):
    book.prices("2001-05", "2011-05", values={"2012-05-01": 100})
    policy.write("VL-WL", issued="2001-05-01", premium=200, paid_to="2013-05-01")
    policy.tell(facts.LoanRequested, "2011-05-01", amount=700)
    policy.shows("2012-05-01", status="in_force", hold=None)
    book.prices("2011-12", "2012-02", values={"2012-01-01": 30})
    policy.shows("2012-05-01", status="in_force", hold=None)
    assert policy.dates(DebtPassedValue) == ["2012-01-01"]


def test_a_loan_made_too_large_by_a_corrected_index_month(book, policy):
    book.index("2001-01", "2011-12", values={"2011-02": 140})
    policy.write("CIA-WL", paid_to="2012-05-10")
    lent = policy.shows("2011-05-10", death_benefit=14_000).loan_available
    policy.tell(facts.LoanRequested, "2011-05-10", amount=lent)
    policy.tell(facts.PayoutMade, "2011-05-12", amount=lent)
    policy.shows("2011-06-01", loan_balance=lent, payable=0)

    book.change(CorrectIndex(series=CPI_W, month=day("2011-02"), value=money(104), reason="Typo."))
    policy.shows("2011-06-01", death_benefit=10_400, loan_balance=0, overpaid=lent)
    policy.has_books(cash=-lent, overpaid=lent)
    refused, owed = policy.queue()
    assert "is above the limit" in refused
    assert "is owed to the company" in owed


def test_a_debt_that_equals_the_value_has_not_passed_it(policy):
    old = facts.Conversion(day("2011-05-10"), loan_balance=usd(value_in(2011)))
    policy.write(conversion=old)
    policy.shows("2011-05-11", status="in_grace")
    assert policy.dates(DebtPassedValue) == ["2011-05-11"]


@pytest.fixture
def borrower(policy):
    """It owes 80 of interest on 10 May 2012."""
    policy.write(paid_to="2012-05-10")
    policy.tell(facts.LoanRequested, "2011-05-10", amount=1000)
    return policy


@pytest.mark.parametrize(
    ("came", "repaid"),
    [("2012-04-08", 0), ("2012-04-09", 80), ("2012-05-10", 80), ("2012-06-10", 80)],
)
def test_money_that_comes_near_the_anniversary_pays_the_interest(borrower, came, repaid):
    borrower.pay(came, 700)
    borrower.shows("2012-07-01", loan_balance=1080 - repaid, suspense=100 - repaid)


def test_money_that_comes_after_the_window_does_not(borrower):
    borrower.pay("2012-05-10", 600)
    borrower.pay("2012-06-11", 80)
    borrower.shows("2012-07-01", loan_balance=1080, suspense=80)


def test_every_premium_due_within_the_window_comes_before_the_interest(policy):
    policy.write(premium_mode=Mode.MONTHLY, paid_to="2012-05-10")
    policy.tell(facts.LoanRequested, "2011-05-10", amount=1000)
    policy.pay("2012-05-10", 2 * 52.50 + 30)
    policy.shows("2012-06-10", loan_balance=1050, suspense=0, paid_to_date="2012-07-10")


def test_suspense_repays_a_debt_that_would_pass_the_value(policy):
    old = facts.Conversion(day("2011-05-10"), loan_balance=usd(1550), suspense=usd(500))
    policy.write(paid_to="2012-05-10", conversion=old)
    now = policy.shows("2012-05-09", status="in_force")
    assert policy.events(DebtPassedValue) == []
    assert 400 < now.suspense < 500
    assert now.loan_balance - now.suspense == 1050


def test_a_payment_in_answer_to_a_debt_warning_repays_the_debt(overdrawn):
    overdrawn.pay("2013-11-01", 200)
    overdrawn.shows("2013-11-20", status="paid_up")
    assert overdrawn.dates(DebtCovered) == ["2013-11-01"]


def test_an_unwarned_foreclosure_goes_to_a_clerk_and_a_supervisor_can_undo_it(overdrawn):
    overdrawn.shows("2013-10-01", status="paid_up")
    overdrawn.shows("2013-12-01", status="lapsed")
    assert "no warning had been sent" in overdrawn.queue()[0]
    until = day("2013-12-31")
    overdrawn.tell(facts.GraceExtensionGranted, "2013-12-01", until=until, reason="No letter.")
    overdrawn.shows("2013-12-30", status="paid_up")
    assert overdrawn.queue() == []
    overdrawn.shows("2013-12-31", status="lapsed")


def test_staying_one_premium_behind_does_not_put_off_the_debts_deadline(policy):
    old = facts.Conversion(day("2011-05-10"), loan_balance=usd(2500))
    policy.write(premium_mode=Mode.MONTHLY, conversion=old)
    for month in range(6, 12):
        policy.pay(f"2011-{month:02}-10", 52.50)
    policy.shows("2011-12-01", status="lapsed")
    # The premium due on June 10, the deadline, was warned of, with grace through July 11.
    assert policy.dates(LoanForeclosed) == ["2011-07-11"]
