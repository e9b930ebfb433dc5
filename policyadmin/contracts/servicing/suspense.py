"""Money that no premium needs yet: it waits in suspense, or is refunded."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Literal

from msgspec.structs import replace

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.calendar import add_years, spelled
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import RefundRequested
from policyadmin.contracts.law import Rules
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Movement, Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.status import review_status
from policyadmin.contracts.terms import Status
from policyadmin.refusal import Refusal

_REVIVABLE = frozenset({Status.LAPSED, Status.EXPIRED, Status.EXTENDED_TERM, Status.PAID_UP})
# The longest that `loan_interest_days` can span, on both sides of an anniversary.
_RECEIPTS_MATTER = timedelta(days=180)


class SuspenseCredited(Consequence, frozen=True, kw_only=True):
    amount: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        policy.suspense += self.amount
        note_receipt(policy, day, self.amount)

    def transfers(self) -> list[Transfer]:
        return transfer(Account.UNAPPLIED, Account.SUSPENSE, self.amount)

    def sentence(self) -> str:
        return f"{dollars(self.amount)} was credited to the policy's suspense."


class Refunded(Consequence, frozen=True, kw_only=True):
    amount: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        policy.suspense -= self.amount
        policy.payable += self.amount
        policy.premium_credit = min(policy.premium_credit, policy.suspense)
        cancel_refunds(policy, self.amount)

    def transfers(self) -> list[Transfer]:
        return transfer(Account.SUSPENSE, Account.PAYABLE, self.amount)


class SuspenseRefunded(Refunded, frozen=True, kw_only=True):
    def sentence(self) -> str:
        return f"{dollars(self.amount)} in suspense became payable as a refund."


class MoneyKept(Consequence, frozen=True, kw_only=True):
    """Money that the policy cannot use as things stand."""

    notice = "money"
    advisory = True

    amount: Decimal
    why: Literal["short", "stopped", "reinstatement", "paid_up", "ended"]
    # The premium that it falls short of, and by how much.
    due: date | None = None
    short_by: Decimal = ZERO
    refund_on: date | None = None

    def apply(self, policy: Policy, day: date) -> None:
        if self.refund_on:
            refunds = (*policy.refunds, Movement(self.refund_on, self.amount))
            policy.refunds = tuple(sorted(refunds, key=lambda refund: refund.on))

    def sentence(self) -> str:
        if self.why == "ended":
            return f"{dollars(self.amount)} came too late for the policy to use."
        kept = f"{dollars(self.amount)} waits in suspense"
        if self.due:
            lacking = dollars(self.short_by)
            return f"{kept}. The premium due on {spelled(self.due)} needs {lacking} more."
        if self.refund_on:
            return f"{kept} for a reinstatement, and is refunded on {spelled(self.refund_on)}."
        purpose = "the reinstatement asked for" if self.why == "reinstatement" else "a refund"
        return f"{kept} for {purpose}."


def note_receipt(policy: Policy, day: date, amount: Decimal) -> None:
    """Loan interest is paid only by money that came near the anniversary, so keep its date."""
    if loan := policy.loan:
        lately = (receipt for receipt in loan.receipts if day - receipt.on <= _RECEIPTS_MATTER)
        policy.loan = replace(loan, receipts=(*lately, Movement(day, amount)))


def cancel_refunds(policy: Policy, amount: Decimal) -> None:
    """Strike money that has left suspense off the coming refunds, the soonest first."""
    left = []
    for refund in policy.refunds:
        struck = min(refund.amount, max(ZERO, amount))
        amount -= struck
        if struck < refund.amount:
            left.append(Movement(refund.on, refund.amount - struck))
    policy.refunds = tuple(left)


def reinstatable_until(policy: Policy, rules: Rules, day: date) -> date | None:
    """The last day for reinstating a policy that stopped for want of premiums, as of `day`."""
    if policy.default and policy.status in _REVIVABLE:
        return add_years(policy.default.on, rules.on(day).reinstatement_years)
    return None


def may_reinstate(policy: Policy, rules: Rules, day: date) -> bool:
    return day <= (reinstatable_until(policy, rules, day) or date.min)


def use_suspense(run: Run, arrived: Decimal) -> str | None:
    """Put new money to work. Where no premium can ever use it, say what became of it."""
    policy = run.policy
    if policy.as_written:
        run.contract.billing.collect(run)
        review_status(run)
        if not (policy.suspense and policy.status is Status.PAID_UP):
            return None
        run.emit(MoneyKept(amount=min(arrived, policy.suspense), why="paid_up"))
        return "It waits in suspense, and can be refunded."
    if policy.year is None and policy.covered:
        return None
    if policy.covered or may_reinstate(policy, run.rules, run.day):
        keep_after_default(run, arrived)
        return "It waits in suspense for a reinstatement or a refund."
    refund_suspense(run)
    run.emit(MoneyKept(amount=arrived, why="ended"))
    return "It is payable as a refund."


def keep_after_default(run: Run, amount: Decimal) -> None:
    default = run.policy.default
    if default and default.reinstatement_asked and may_reinstate(run.policy, run.rules, run.day):
        run.emit(MoneyKept(amount=amount, why="reinstatement"))
    else:
        refund_on = run.day + timedelta(days=run.servicing.refund_days)
        run.emit(MoneyKept(amount=amount, why="stopped", refund_on=refund_on))


def refund_kept(run: Run) -> None:
    due = (refund.amount for refund in run.policy.refunds if refund.on <= run.day)
    run.emit(SuspenseRefunded(amount=sum(due, ZERO)))


def refund_suspense(run: Run) -> None:
    if run.policy.suspense:
        run.emit(SuspenseRefunded(amount=run.policy.suspense))


def refund(run: Run, request: RefundRequested) -> None:
    if request.amount > run.policy.suspense:
        raise Refusal(
            f"{dollars(request.amount)} cannot be refunded: "
            f"suspense holds {dollars(run.policy.suspense)}."
        )
    run.emit(SuspenseRefunded(amount=request.amount))
