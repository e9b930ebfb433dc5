"""Premiums: when they fall due, and how money pays them."""

from datetime import date
from decimal import Decimal
from typing import Protocol

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.calendar import add_months, months_between, spelt
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import ModeChangeRequested
from policyadmin.contracts.money import ZERO, cents, dollars
from policyadmin.contracts.policy import Bill, Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.terms import Mode
from policyadmin.refusal import Refusal


class Billing(Protocol):
    """How a family asks for money, and takes it."""

    def next_due(self, policy: Policy) -> date | None:
        """When `bill` is next to be called in this policy year, if at all."""

    def finished(self, policy: Policy) -> bool:
        """Whether the plan is fully paid for."""

    def bill(self, run: Run) -> None:
        """Let the premium of `policy.next_bill` fall due."""

    def pay(self, run: Run, amount: Decimal) -> None:
        """Settle the oldest premium with `amount` from suspense, forgiving the rest of it."""

    def collect(self, run: Run) -> None:
        """Use what can be used of the money in suspense."""

    def unearned(self, policy: Policy, day: date) -> Decimal:
        """Premium paid for time after the day."""


class Billed(Consequence, frozen=True, kw_only=True):
    due: date
    until: date
    amount: Decimal
    mode: Mode = Mode.ANNUAL

    def apply(self, policy: Policy, day: date) -> None:
        policy.next_bill = self.until
        policy.mode = self.mode
        if policy.next_mode is self.mode:
            policy.next_mode = None


class PremiumFellDue(Billed, frozen=True, kw_only=True):
    formula = "annual premium × modal factor"

    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        policy.unpaid += (Bill(self.due, self.until, self.amount),)

    def sentence(self) -> str:
        return f"The {self.mode} premium of {dollars(self.amount)} fell due on {spelt(self.due)}."


class PremiumTakenOn(Billed, frozen=True, kw_only=True):
    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        policy.last_paid = Bill(self.due, self.until, self.amount)
        policy.premiums_paid += self.amount

    def sentence(self) -> str:
        return (
            f"The premium of {dollars(self.amount)} due on {spelt(self.due)} counts as paid, "
            "as the policy was taken on with it paid."
        )


class PremiumPaid(Consequence, frozen=True, kw_only=True):
    due: date
    amount: Decimal
    shortfall: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        policy.last_paid, policy.unpaid = policy.unpaid[0], policy.unpaid[1:]
        policy.suspense -= self.amount
        policy.premiums_paid += self.amount

    def transfers(self) -> list[Transfer]:
        paid = transfer(Account.SUSPENSE, Account.PREMIUMS, self.amount)
        return paid + transfer(Account.SHORTFALLS, Account.PREMIUMS, self.shortfall)

    def sentence(self) -> str:
        forgiven = f", and {dollars(self.shortfall)} was forgiven" if self.shortfall else ""
        return f"{dollars(self.amount)} paid the premium due on {spelt(self.due)}{forgiven}."


class ModeChangeScheduled(Consequence, frozen=True, kw_only=True):
    notice = "change"

    mode: Mode
    starts: date

    def apply(self, policy: Policy, day: date) -> None:
        policy.next_mode = self.mode

    def sentence(self) -> str:
        return f"Premiums will be {self.mode} from {spelt(self.starts)}."


def next_period(policy: Policy) -> tuple[date, date, Mode]:
    """The next premium's due date, the end of the time that it pays for, and its mode."""
    due, issued, mode = policy.next_bill, policy.terms.on, policy.mode
    assert due is not None
    month = months_between(issued, due)
    if policy.next_mode and month % policy.next_mode.months == 0:
        mode = policy.next_mode
    return due, add_months(issued, month + mode.months), mode


class FixedPremiums:
    """A set premium on set dates, paid whole."""

    def next_due(self, policy: Policy) -> date | None:
        if policy.next_bill != policy.next_anniversary and policy.this_year.annual_premium:
            return policy.next_bill
        return None

    def finished(self, policy: Policy) -> bool:
        return not policy.this_year.annual_premium

    def bill(self, run: Run) -> None:
        due, until, mode = next_period(run.policy)
        amount = run.rules.modal_premium(run.policy.this_year.annual_premium, mode)
        billed = PremiumTakenOn if run.policy.terms.counts_as_paid(due) else PremiumFellDue
        run.emit(billed(due=due, until=until, amount=amount, mode=mode))

    def pay(self, run: Run, amount: Decimal) -> None:
        bill = run.policy.unpaid[0]
        run.emit(PremiumPaid(due=bill.due, amount=amount, shortfall=bill.amount - amount))

    def collect(self, run: Run) -> None:
        policy = run.policy
        while policy.unpaid and policy.suspense > 0:
            premium = policy.unpaid[0].amount
            if policy.suspense < premium - run.rules.tolerance:
                return
            self.pay(run, min(premium, policy.suspense))

    def unearned(self, policy: Policy, day: date) -> Decimal:
        paid = policy.last_paid
        if paid is None or paid.until <= day:
            return ZERO
        return cents(paid.amount * (paid.until - day).days / (paid.until - paid.due).days)


def take_premium(run: Run) -> None:
    run.contract.billing.bill(run)
    run.contract.billing.collect(run)


def change_mode(run: Run, request: ModeChangeRequested) -> None:
    """The new mode starts on the first due date that both modes share."""
    run.require_plan_as_written("A change of mode")
    policy, mode = run.policy, request.premium_mode
    if run.contract.billing.finished(policy):
        raise Refusal("A change of mode is not possible: every premium has been paid.")
    if mode is (policy.next_mode or policy.mode):
        raise Refusal(f"Premiums are already {mode}.")
    assert policy.next_bill is not None
    month = months_between(policy.terms.on, policy.next_bill)
    starts = add_months(policy.terms.on, month + -month % mode.months)
    run.emit(ModeChangeScheduled(mode=mode, starts=starts))
