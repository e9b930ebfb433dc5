"""Money that reaches a policy. What no premium needs yet waits in suspense, or is refunded."""

from datetime import date
from decimal import Decimal

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.calendar import add_years
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import Receipt, RefundRequested
from policyadmin.contracts.money import dollars
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.status import ClerkAlerted, review_status
from policyadmin.contracts.settings import Servicing
from policyadmin.contracts.terms import Status
from policyadmin.refusal import Refusal

_REVIVABLE = frozenset({Status.LAPSED, Status.EXPIRED, Status.EXTENDED_TERM, Status.PAID_UP})


class SuspenseCredited(Consequence, frozen=True, kw_only=True):
    amount: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        policy.suspense += self.amount

    def transfers(self) -> list[Transfer]:
        return transfer(Account.UNAPPLIED, Account.SUSPENSE, self.amount)

    def sentence(self) -> str:
        return f"{dollars(self.amount)} was credited to the policy's suspense."


class SuspenseRefunded(Consequence, frozen=True, kw_only=True):
    amount: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        policy.suspense -= self.amount
        policy.payable += self.amount

    def transfers(self) -> list[Transfer]:
        return transfer(Account.SUSPENSE, Account.PAYABLE, self.amount)

    def sentence(self) -> str:
        return f"{dollars(self.amount)} in suspense became payable as a refund."


def reinstatable_until(policy: Policy, rules: Servicing) -> date | None:
    """The last day on which a policy that stopped for want of premiums can be reinstated."""
    if policy.default and policy.status in _REVIVABLE:
        return add_years(policy.default.on, rules.reinstatement_years)
    return None


def receive(run: Run, receipt: Receipt) -> None:
    left = receipt.amount
    if run.policy.as_written and not (left := run.contract.billing.collect(run, left)):
        review_status(run)
        return
    run.emit(SuspenseCredited(amount=left))
    if unused := use_suspense(run):
        arrived = f"{dollars(receipt.amount)} came, but the policy {run.policy.status.phrase}"
        run.emit(ClerkAlerted(matter=f"{arrived}. {unused}"))


def use_suspense(run: Run) -> str | None:
    """Put new money to work. Where no premium can ever use it, say what became of it."""
    policy = run.policy
    if policy.as_written:
        run.contract.billing.collect(run)
        review_status(run)
        finished = policy.suspense and policy.status is Status.PAID_UP
        return "It waits in suspense, and can be refunded." if finished else None
    if policy.year is None and policy.covered:
        return None
    if policy.covered or run.day <= (reinstatable_until(policy, run.rules) or date.min):
        return "It waits in suspense for a reinstatement or a refund."
    refund_suspense(run)
    return "It is payable as a refund."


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
