"""Surrender, cancellation, maturity and expiry: each settles the debt and pays the rest."""

from datetime import date
from decimal import Decimal
from typing import ClassVar

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import CancellationRequested, SurrenderRequested
from policyadmin.contracts.law import Rules
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.loans import add_interest
from policyadmin.contracts.servicing.premiums import prepaid, question_prepayment
from policyadmin.contracts.servicing.status import change_status
from policyadmin.contracts.servicing.suspense import refund_suspense
from policyadmin.contracts.servicing.values import values_on
from policyadmin.contracts.terms import Status
from policyadmin.refusal import Refusal

_RETURNED = "it was returned in the free-look period"


class Settlement(Consequence, frozen=True, kw_only=True):
    notice = "ending"
    formula = "payable = value − debt − overdue premium, and never below zero"
    account: ClassVar[Account] = Account.SURRENDERS
    opening: ClassVar[str]

    value: Decimal
    debt: Decimal = ZERO
    overdue_premium: Decimal = ZERO
    payable: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        policy.loan = policy.default = policy.cover = policy.change = None
        policy.unpaid = ()
        policy.payable += self.payable

    def transfers(self) -> list[Transfer]:
        return [
            *transfer(self.account, Account.LOANS, self.debt),
            *transfer(self.account, Account.PREMIUMS, self.overdue_premium),
            *transfer(self.account, Account.PAYABLE, self.payable),
        ]

    def sentence(self) -> str:
        owed = self.debt + self.overdue_premium
        less = f", less {dollars(owed)} owed, leaves {dollars(self.payable)}" if owed else " is"
        return f"{self.opening} {dollars(self.value)}{less} payable."


class PolicySurrendered(Settlement, frozen=True, kw_only=True):
    opening = "The policy was surrendered. Its cash value of"


class PolicyCancelled(Settlement, frozen=True, kw_only=True):
    account = Account.PREMIUMS
    opening = "The policy was cancelled. A refund of premiums of"


class PolicyMatured(Settlement, frozen=True, kw_only=True):
    account = Account.MATURITIES
    opening = "The policy matured. Its closing value of"


class PolicyExpired(Settlement, frozen=True, kw_only=True):
    account = Account.MATURITIES

    def sentence(self) -> str:
        return "The plan reached its end with no value."


class LoanForeclosed(Settlement, frozen=True, kw_only=True):
    notice = "lapse"

    def sentence(self) -> str:
        return (
            f"The policy ended, its cash value of {dollars(self.value)} settling the debt of "
            f"{dollars(self.debt)}."
        )


def settle(
    run: Run,
    settlement: type[Settlement],
    value: Decimal,
    status: Status,
    reason: str,
    overdue: Decimal = ZERO,
) -> None:
    add_interest(run, run.day)
    debt = run.policy.loan_balance
    overdue = min(overdue, max(ZERO, value - debt))
    payable = max(ZERO, value - debt - overdue)
    run.emit(settlement(value=value, debt=debt, overdue_premium=overdue, payable=payable))
    change_status(run, status, reason)
    refund_suspense(run)


def surrender(run: Run, request: SurrenderRequested) -> None:
    run.require_cover("A surrender")
    question_prepayment(run)
    if in_free_look(run.policy, run.rules, run.day):
        cancel_for_refund(run, _RETURNED)
    else:
        value = surrender_value(run, run.day)
        settle(run, PolicySurrendered, value, Status.SURRENDERED, "the owner surrendered it")


def surrender_value(run: Run, day: date) -> Decimal:
    """Before the debt, and without suspense."""
    policy = run.policy
    if in_free_look(policy, run.rules, day):
        return refundable_premiums(run)
    return values_on(policy, run.contract, run.market, day).cash_value + prepaid(run)


def cancel(run: Run, request: CancellationRequested) -> None:
    run.require_cover("A cancellation")
    if not in_free_look(run.policy, run.rules, run.day):
        raise Refusal(
            f"A policy can be canceled for a refund only within {run.servicing.free_look_days} "
            f"days of {_free_look_start(run.policy)}, when its free look began. It can still be "
            "surrendered."
        )
    cancel_for_refund(run, _RETURNED)


def cancel_for_refund(run: Run, reason: str) -> None:
    settle(run, PolicyCancelled, refundable_premiums(run), Status.CANCELLED, reason)


def refundable_premiums(run: Run) -> Decimal:
    default = run.policy.default
    # Stopping premiums settled any debt, and may have paid out some of the value.
    received = default.debt + default.paid_out if default else ZERO
    return max(ZERO, run.policy.premiums_paid + prepaid(run) - received)


def in_free_look(policy: Policy, rules: Rules, day: date) -> bool:
    start = _free_look_start(policy)
    return start is None or (day - start).days <= rules.on(day).free_look_days


def _free_look_start(policy: Policy) -> date | None:
    """None until the policy has been delivered or paid for."""
    start = policy.delivered_on or policy.first_paid_on
    return start and max(start, policy.terms.on)


def end_plan(run: Run, closing_value: Decimal) -> None:
    settlement, status = (
        (PolicyMatured, Status.MATURED) if closing_value else (PolicyExpired, Status.EXPIRED)
    )
    settle(run, settlement, closing_value, status, "the plan reached its end", run.policy.overdue)
