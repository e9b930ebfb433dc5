"""Surrender, cancellation, maturity and expiry: each settles the debt and pays the rest."""

from datetime import date
from decimal import Decimal
from typing import ClassVar

from policyadmin.contracts.accounts import Account, Extra, Transfer, recharged, transfer
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import CancellationRequested, SurrenderRequested
from policyadmin.contracts.law import Rules
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.rider import in_force
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.loans import add_interest
from policyadmin.contracts.servicing.premiums import prepaid, question_prepayment
from policyadmin.contracts.servicing.riders import total
from policyadmin.contracts.servicing.status import ClerkAlerted, change_status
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
    # These are part of the value.
    extras: tuple[Extra, ...] = ()

    def apply(self, policy: Policy, day: date) -> None:
        policy.loan = policy.default = policy.cover = policy.change = None
        policy.unpaid = ()
        policy.payable += self.payable

    def transfers(self) -> list[Transfer]:
        return [
            *transfer(self.account, Account.LOANS, self.debt),
            *transfer(self.account, Account.PREMIUMS, self.overdue_premium),
            *transfer(self.account, Account.PAYABLE, self.payable),
            *recharged(self.extras, self.account),
        ]

    def sentence(self) -> str:
        owed = self.debt + self.overdue_premium
        less = f", less {dollars(owed)} owed, leaves {dollars(self.payable)}" if owed else " is"
        return f"{self.opening} {dollars(self.value)}{less} payable."


class PolicySurrendered(Settlement, frozen=True, kw_only=True):
    opening = "The policy was surrendered. Its cash value of"


class TermSurrendered(Settlement, frozen=True, kw_only=True):
    account = Account.PREMIUMS
    opening = "The policy was surrendered, with no cash value. Its unearned premium of"


class PolicyCancelled(Settlement, frozen=True, kw_only=True):
    account = Account.PREMIUMS
    opening = "The policy was canceled. A refund of premiums of"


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
    extras: tuple[Extra, ...] = (),
) -> None:
    add_interest(run, run.day)
    debt = run.policy.loan_balance
    overdue = min(overdue, max(ZERO, value - debt))
    payable = max(ZERO, value - debt - overdue)
    riders = in_force(run.policy)
    run.emit(
        settlement(value=value, debt=debt, overdue_premium=overdue, payable=payable, extras=extras)
    )
    for rider in riders:
        rider.at_end(run, settlement.account)
    change_status(run, status, reason)
    refund_suspense(run)


def surrender(run: Run, request: SurrenderRequested) -> None:
    run.require_cover("A surrender")
    question_prepayment(run)
    if in_free_look(run.policy, run.rules, run.day):
        cancel_for_refund(run, _RETURNED)
    else:
        value, reason = surrender_value(run, run.day), "the owner surrendered it"
        extras = _extras(run, run.day)
        worth = values_on(run.policy, run.contract, run.market, run.day).cash_value
        has_value = run.contract.has_cash_values or worth or extras
        kind = PolicySurrendered if has_value else TermSurrendered
        settle(run, kind, value, Status.SURRENDERED, reason, extras=extras)


def surrender_value(run: Run, day: date) -> Decimal:
    """Before the debt, and without suspense."""
    policy = run.policy
    if in_free_look(policy, run.rules, day):
        return refundable_premiums(run)
    cash_value = values_on(policy, run.contract, run.market, day).cash_value
    if policy.as_written and not run.contract.has_cash_values:
        cash_value += run.contract.billing.unearned(policy, day)
    return cash_value + prepaid(run) + total(_extras(run, day))


def _extras(run: Run, day: date) -> tuple[Extra, ...]:
    riders = in_force(run.policy) if run.policy.covered else ()
    return tuple(extra for rider in riders for extra in rider.surrender_extras(run, day))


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
    if origin := run.policy.terms.origin:
        run.emit(
            ClerkAlerted(
                matter=f"The policy was canceled, and policy {origin.number} ended when it was "
                "converted to this one. Reversing the conversion would put that one back."
            )
        )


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
    extras, reason = _extras(run, run.day), "the plan reached its end"
    value = closing_value + total(extras)
    settlement, status = (
        (PolicyMatured, Status.MATURED) if value else (PolicyExpired, Status.EXPIRED)
    )
    settle(run, settlement, value, status, reason, run.policy.overdue, extras)
