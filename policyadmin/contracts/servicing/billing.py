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

    def pay_arrear(self, run: Run) -> None:
        """Settle the oldest premium from suspense, though that may overdraw it for a moment."""

    def collect(self, run: Run, received: Decimal = ZERO) -> Decimal:
        """Use what can be used of suspense, and then of `received`; return the rest of that."""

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


class TakenAsPaid(Billed, frozen=True, kw_only=True):
    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        policy.last_paid = Bill(self.due, self.until, self.amount)
        policy.premiums_paid += self.amount

    def sentence(self) -> str:
        return (
            f"The premium of {dollars(self.amount)} due on {spelt(self.due)} counts as paid, "
            "as the policy was taken on with it paid."
        )


class PremiumTakenOn(TakenAsPaid, frozen=True, kw_only=True):
    pass


class Collected(Consequence, frozen=True, kw_only=True):
    """Money that became premium. What did not come from suspense came with the step's fact."""

    amount: Decimal
    from_suspense: Decimal = ZERO
    # Forgiven, as being within the tolerance.
    shortfall: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        policy.premiums_paid += self.amount
        if self.from_suspense:
            policy.suspense -= self.from_suspense

    def transfers(self) -> list[Transfer]:
        moved = transfer(Account.UNAPPLIED, Account.PREMIUMS, self.amount - self.from_suspense)
        if self.from_suspense:
            moved += transfer(Account.SUSPENSE, Account.PREMIUMS, self.from_suspense)
        if self.shortfall:
            moved += transfer(Account.SHORTFALLS, Account.PREMIUMS, self.shortfall)
        return moved

    def told(self, use: str) -> str:
        money = dollars(self.amount)
        if self.from_suspense == self.amount:
            money += " from suspense"
        elif self.from_suspense:
            money += f", of which {dollars(self.from_suspense)} was in suspense,"
        forgiven = f", and {dollars(self.shortfall)} was forgiven" if self.shortfall else ""
        return f"{money} {use}{forgiven}."


class PremiumPaid(Collected, frozen=True, kw_only=True):
    due: date

    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        policy.last_paid, policy.unpaid = policy.unpaid[0], policy.unpaid[1:]

    def sentence(self) -> str:
        return self.told(f"paid the premium due on {spelt(self.due)}")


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

    def pay_arrear(self, run: Run) -> None:
        bill = run.policy.unpaid[0]
        run.emit(PremiumPaid(due=bill.due, amount=bill.amount, from_suspense=bill.amount))

    def collect(self, run: Run, received: Decimal = ZERO) -> Decimal:
        policy = run.policy
        while policy.unpaid and (funds := policy.suspense + received) > ZERO:
            bill = policy.unpaid[0]
            if funds < bill.amount - run.rules.tolerance:
                break
            amount = min(bill.amount, funds)
            held, short = min(amount, policy.suspense) or ZERO, bill.amount - amount or ZERO
            run.emit(PremiumPaid(due=bill.due, amount=amount, from_suspense=held, shortfall=short))
            received -= amount - held
        return received

    def unearned(self, policy: Policy, day: date) -> Decimal:
        paid = policy.last_paid
        if paid is None or paid.until <= day:
            return ZERO
        return cents(paid.amount * (paid.until - day).days / (paid.until - paid.due).days)


def take_premium(run: Run) -> None:
    run.contract.billing.bill(run)
    if run.policy.suspense:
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
