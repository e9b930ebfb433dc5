"""A debt that passes the cash value: a warning, and then the end of the policy."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from policyadmin.contracts.calendar import DAY, add_months, months_between, spelled
from policyadmin.contracts.events import Consequence, Phase
from policyadmin.contracts.facts import LoanRepaymentReceived
from policyadmin.contracts.holds import StepBlocked
from policyadmin.contracts.market import MissingData
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.endings import LoanForeclosed, settle
from policyadmin.contracts.servicing.grace import (
    debt_comes_first,
    debt_deadline,
    is_loaded_history,
    within_plan,
)
from policyadmin.contracts.servicing.loans import lowest_value, repay, repay_from_suspense
from policyadmin.contracts.servicing.premiums import needed_through
from policyadmin.contracts.servicing.status import ClerkAlerted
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
        policy.promise(self.deadline)

    def sentence(self) -> str:
        return (
            f"The debt of {dollars(self.debt)} passed the cash value of "
            f"{dollars(self.cash_value)}. Unless it is reduced, coverage ends on "
            f"{spelled(self.deadline)}."
        )


class DebtCovered(Consequence, frozen=True, kw_only=True):
    def apply(self, policy: Policy, day: date) -> None:
        assert policy.loan is not None
        policy.loan = replace(policy.loan, deadline=None, value_passed=ZERO, warning_sent=False)

    def sentence(self) -> str:
        return "The debt is within the cash value again."


def next_check(run: Run, before: date) -> date | None:
    """The day, if one comes `before` the contract's next step, that calls for `check_debt`."""
    policy = run.policy
    assert policy.loan and policy.position
    last_day, last_phase, _ = policy.position
    first = last_day if last_phase < Phase.DEBT else last_day + DAY
    if deadline := debt_deadline(policy):
        # With a premium in grace the end of grace decides, and on the plan's last day its own end.
        overtaken = not debt_comes_first(policy) or deadline >= within_plan(run, date.max)
        return None if overtaken else max(deadline, first)
    if run.contract.follows_market:
        monthly = _monthly_dates(run, first, before)
        return next((day for day in monthly if _passed(run, day, unless_skipped=True)), None)
    days = range(first.toordinal(), before.toordinal())
    if not days:
        return None
    if _passed(run, first):
        return first
    if not _passed(run, before - DAY):
        return None
    # Between steps, debt and value each move steadily, so they cross once.
    return first + DAY * bisect_left(days, True, key=lambda at: _passed(run, date.fromordinal(at)))


def _monthly_dates(run: Run, first: date, before: date) -> Iterator[date]:
    issued = run.policy.terms.on
    for month in range(months_between(issued, first), months_between(issued, before) + 1):
        day = add_months(issued, month)
        # An upgrade must not find a warning in the past, and end the policy in silence.
        if first <= day < before and (day > run.rules.upgraded or month % 12 == 0):
            yield day


def _passed(run: Run, day: date, *, unless_skipped: bool = False) -> bool:
    try:
        cash_value = values_on(run.policy, run.contract, run.market, day).cash_value
    except StepBlocked as obstacle:
        # A month that the fund's prices have skipped goes untested. Otherwise `check_debt` must
        # meet the same obstacle, since only a step can be held.
        skipped = isinstance(obstacle, MissingData) and obstacle.due == date.min
        return not (skipped and unless_skipped)
    return debt_on(run.policy, run.rules, day) > cash_value


def check_debt(run: Run) -> None:
    policy = run.policy
    assert policy.loan is not None
    cash_value = values_on(policy, run.contract, run.market, run.day).cash_value
    is_last_day = policy.loan.deadline is not None
    deadline = max(run.day + timedelta(days=run.servicing.debt_notice_days), policy.grace.promised)
    if debt_on(policy, run.rules, run.day) > cash_value:
        # Until the last day, money that a premium is about to need is left for it.
        _reduce_debt(run, policy.suspense if is_last_day else _spare(run, deadline))
    debt = debt_on(policy, run.rules, run.day)
    if debt <= cash_value:
        if is_last_day and policy.loan:
            run.emit(DebtCovered())
    elif is_last_day:
        _foreclose(run, cash_value)
    else:
        deadline = within_plan(run, deadline)
        run.emit(DebtPassedValue(debt=debt, cash_value=cash_value, deadline=deadline))


def _spare(run: Run, deadline: date) -> Decimal:
    return min(run.policy.own_suspense, run.policy.suspense - needed_through(run, deadline))


def _reduce_debt(run: Run, spare: Decimal) -> None:
    """Repay from suspense no more than would carry the debt to the next anniversary."""
    policy = run.policy
    if spare > 0:
        assert policy.next_anniversary is not None
        debt = debt_on(policy, run.rules, policy.next_anniversary)
        repay_from_suspense(run, min(spare, debt - lowest_value(run, policy, run.day)))


def _foreclose(run: Run, cash_value: Decimal) -> None:
    loan = run.policy.loan
    assert loan is not None
    settle(run, LoanForeclosed, cash_value, Status.LAPSED, "the debt passed the cash value")
    if not (loan.warning_sent or is_loaded_history(run.policy, run.rules, run.day)):
        run.emit(
            ClerkAlerted(
                matter="The debt passed the cash value and ended the policy, but no warning had "
                "been sent to the owner. A supervisor can extend grace, which undoes the lapse."
            )
        )


def answer_warning(run: Run) -> None:
    """Money that comes while the debt is past the value, and that no premium needs, repays it."""
    if (deadline := debt_deadline(run.policy)) and (spare := _spare(run, deadline)) > 0:
        _reduce_debt(run, spare)
        _review(run)


def repay_and_review(run: Run, repayment: LoanRepaymentReceived) -> None:
    repay(run, repayment)
    _review(run)


def _review(run: Run) -> None:
    loan = run.policy.loan
    if loan and loan.deadline and debt_on(run.policy, run.rules, run.day) <= loan.value_passed:
        run.emit(DebtCovered())
