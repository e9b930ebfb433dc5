"""A debt that passes the cash value: a warning, and then the end of the policy."""

from bisect import bisect_left
from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from policyadmin.contracts.calendar import DAY, spelt
from policyadmin.contracts.events import Consequence, Phase
from policyadmin.contracts.facts import LoanRepaymentReceived
from policyadmin.contracts.holds import Obstacle
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.endings import LoanForeclosed, settle
from policyadmin.contracts.servicing.loans import repay
from policyadmin.contracts.servicing.values import debt_on, values_on
from policyadmin.contracts.terms import Status


class DebtPassedValue(Consequence, frozen=True, kw_only=True):
    notice = "debt_warning"

    debt: Decimal
    cash_value: Decimal
    deadline: date

    def apply(self, policy: Policy, day: date) -> None:
        assert policy.loan is not None
        policy.loan = replace(policy.loan, deadline=self.deadline, value_passed=self.cash_value)

    def sentence(self) -> str:
        return (
            f"The debt of {dollars(self.debt)} passed the cash value of "
            f"{dollars(self.cash_value)}. Unless that is mended, cover ends on "
            f"{spelt(self.deadline)}."
        )


class DebtCovered(Consequence, frozen=True, kw_only=True):
    def apply(self, policy: Policy, day: date) -> None:
        assert policy.loan is not None
        policy.loan = replace(policy.loan, deadline=None, value_passed=ZERO)

    def sentence(self) -> str:
        return "The debt is within the cash value again."


def next_check(run: Run, before: date) -> date | None:
    """The day, if one comes `before` the contract's next step, that calls for `check_debt`."""
    policy = run.policy
    assert policy.loan and policy.position
    if policy.loan.deadline:
        return policy.loan.deadline
    last_day, last_phase, _ = policy.position
    first = last_day if last_phase < Phase.DEBT else last_day + DAY
    if run.contract.follows_market:
        # Such a value is tested when it is struck, so that no later price can reopen the past.
        if first != run.contract.anniversary(policy, policy.duration):
            return None
        before = min(before, first + DAY)
    days = range(first.toordinal(), before.toordinal())
    if not days:
        return None
    if _passed(run, first):
        return first
    if not _passed(run, before - DAY):
        return None
    # Between steps, debt and value each move steadily, so they cross once.
    return first + DAY * bisect_left(days, True, key=lambda at: _passed(run, date.fromordinal(at)))


def _passed(run: Run, day: date) -> bool:
    try:
        cash_value = values_on(run.policy, run.contract, run.market, day).cash_value
    except Obstacle:
        # Only a step can be held, so `check_debt` must meet the same obstacle.
        return True
    return debt_on(run.policy, run.rules, day) > cash_value


def check_debt(run: Run) -> None:
    policy = run.policy
    assert policy.loan is not None
    debt = debt_on(policy, run.rules, run.day)
    cash_value = values_on(policy, run.contract, run.market, run.day).cash_value
    if policy.loan.deadline is None:
        deadline = run.day + timedelta(days=run.rules.debt_notice_days)
        run.emit(DebtPassedValue(debt=debt, cash_value=cash_value, deadline=deadline))
    elif debt > cash_value:
        settle(run, LoanForeclosed, cash_value, Status.LAPSED, "the debt passed the cash value")
    else:
        run.emit(DebtCovered())


def repay_and_review(run: Run, repayment: LoanRepaymentReceived) -> None:
    repay(run, repayment)
    loan = run.policy.loan
    if loan and loan.deadline and debt_on(run.policy, run.rules, run.day) <= loan.value_passed:
        run.emit(DebtCovered())
