"""How a plan asks for its premiums, and how money pays them."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Protocol

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.calendar import add_months, months_between, spelled
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.money import ZERO, cents, dollars
from policyadmin.contracts.policy import Bill, Policy
from policyadmin.contracts.recorder import Recorder
from policyadmin.contracts.terms import Mode


class Billing(Protocol):
    """How a family asks for money, and takes it."""

    def next_due(self, policy: Policy) -> date | None:
        """When `bill` is next to be called in this policy year, if at all."""

    def finished(self, policy: Policy) -> bool:
        """Whether the plan is fully paid for."""

    def bill(self, run: Recorder) -> None:
        """Let the premium of `policy.next_bill` fall due."""

    def pay_arrear(self, run: Recorder) -> None:
        """Settle the oldest premium from suspense, though that may overdraw it for a moment."""

    def collect(self, run: Recorder, received: Decimal = ZERO) -> Decimal:
        """Use what can be used of suspense, and then of `received`; return the rest of that."""

    def unearned(self, policy: Policy, day: date) -> Decimal:
        """Premium paid for time after the day."""

    def owed_at_death(self, policy: Policy, day: date) -> Decimal:
        """The unpaid premium that comes off a claim."""

    def coming(self, run: Recorder, ends: date) -> Iterator[Bill]:
        """The set premiums that are not yet due, at this year's rate. Flexible plans have none."""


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
        return f"The {self.mode} premium of {dollars(self.amount)} fell due on {spelled(self.due)}."


class TakenAsPaid(Billed, frozen=True, kw_only=True):
    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        policy.last_paid = Bill(self.due, self.until, self.amount)
        policy.premiums_paid += self.amount
        policy.first_paid_on = policy.first_paid_on or self.due

    def sentence(self) -> str:
        return (
            f"The premium of {dollars(self.amount)} due on {spelled(self.due)} counts as paid, "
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
        policy.first_paid_on = policy.first_paid_on or day
        if self.from_suspense:
            policy.suspense -= self.from_suspense
            if policy.premium_credit:
                policy.premium_credit = max(ZERO, policy.premium_credit - self.from_suspense)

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
        bill, policy.unpaid = policy.unpaid[0], policy.unpaid[1:]
        # A later premium may have been waived in the meantime.
        if policy.last_paid is None or bill.until > policy.last_paid.until:
            policy.last_paid = bill

    def sentence(self) -> str:
        return self.told(f"paid the premium due on {spelled(self.due)}")


def next_period(policy: Policy) -> tuple[date, date, Mode]:
    """The next premium's due date, the end of the time that it pays for, and its mode."""
    assert policy.next_bill is not None
    return _period_from(policy.terms.on, policy.next_bill, policy.mode, policy.next_mode)


@lru_cache(2**14)
def _period_from(
    issued: date, due: date, mode: Mode, next_mode: Mode | None
) -> tuple[date, date, Mode]:
    month = months_between(issued, due)
    if next_mode and month % next_mode.months == 0:
        mode = next_mode
    return due, add_months(issued, month + mode.months), mode


class FixedPremiums:
    """A set premium on set dates, paid whole."""

    def next_due(self, policy: Policy) -> date | None:
        if policy.next_bill != policy.next_anniversary and policy.annual_premium:
            return policy.next_bill
        return None

    def finished(self, policy: Policy) -> bool:
        return not policy.annual_premium

    def bill(self, run: Recorder) -> None:
        due, until, mode = next_period(run.policy)
        amount = run.rules.on(due).modal_premium(run.policy.annual_premium, mode)
        billed = PremiumTakenOn if run.policy.terms.counts_as_paid(due) else PremiumFellDue
        run.emit(billed(due=due, until=until, amount=amount, mode=mode))

    def pay_arrear(self, run: Recorder) -> None:
        bill = run.policy.unpaid[0]
        run.emit(PremiumPaid(due=bill.due, amount=bill.amount, from_suspense=bill.amount))

    def collect(self, run: Recorder, received: Decimal = ZERO) -> Decimal:
        policy = run.policy
        while policy.unpaid and (funds := policy.suspense + received) > ZERO:
            bill = policy.unpaid[0]
            if funds < bill.amount and funds < bill.amount - run.rules.on(bill.due).tolerance:
                break
            amount = min(bill.amount, funds)
            held, short = min(amount, policy.suspense) or ZERO, bill.amount - amount or ZERO
            run.emit(PremiumPaid(due=bill.due, amount=amount, from_suspense=held, shortfall=short))
            received -= amount - held
        return received

    def unearned(self, policy: Policy, day: date) -> Decimal:
        return _for_time_after(policy.last_paid, day) if policy.last_paid else ZERO

    def owed_at_death(self, policy: Policy, day: date) -> Decimal:
        return sum((bill.amount - _for_time_after(bill, day) for bill in policy.unpaid), ZERO)

    def coming(self, run: Recorder, ends: date) -> Iterator[Bill]:
        policy = run.policy
        due, until, mode = next_period(policy)
        while due < ends:
            amount = run.rules.on(due).modal_premium(policy.annual_premium, mode)
            yield Bill(due, until, amount)
            due, until, mode = _period_from(policy.terms.on, until, mode, policy.next_mode)


def _for_time_after(bill: Bill, day: date) -> Decimal:
    if bill.until <= day:
        return ZERO
    return cents(bill.amount * (bill.until - day).days / (bill.until - bill.due).days)
