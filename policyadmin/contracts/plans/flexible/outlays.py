"""Flexible billing: only the minimum premium falls due, and every amount is applied."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from policyadmin.contracts.billing import Billed, Collected, TakenAsPaid, next_period
from policyadmin.contracts.calendar import months_between, spelled
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.money import ZERO, cents, dollars
from policyadmin.contracts.policy import Bill, Movement, Policy
from policyadmin.contracts.recorder import Recorder
from policyadmin.contracts.terms import Status


class LeastOutlayFellDue(Billed, frozen=True, kw_only=True):
    formula = (
        "minimum premium = the payment that would leave an endowment of nothing at the year's end"
    )

    # What is left of the year's minimum premium for the mode's later dates.
    to_come: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        bill, policy.outlay_to_come = Bill(self.due, self.until, self.amount), self.to_come
        if self.amount:
            policy.unpaid += (bill,)
        else:
            policy.last_paid = bill

    def sentence(self) -> str:
        if not self.amount:
            return f"No payment is needed from {spelled(self.due)} to {spelled(self.until)}."
        later = f", with {dollars(self.to_come)} to come this year" if self.to_come else ""
        return (
            f"A minimum premium of {dollars(self.amount)} fell due on {spelled(self.due)}{later}."
        )


class OutlayTakenOn(TakenAsPaid, frozen=True, kw_only=True):
    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        policy.deposits += (Movement(self.due, self.amount),)


class PaymentDeposited(Collected, frozen=True, kw_only=True):
    counted_on: date
    toward_least_outlay: bool = False

    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        deposit = Movement(self.counted_on, self.amount + self.shortfall)
        _deposit(policy, deposit)
        if not self.toward_least_outlay:
            return
        if policy.unpaid:
            bill, later = policy.unpaid[0], policy.unpaid[1:]
            if left := bill.amount - deposit.amount:
                policy.unpaid = (replace(bill, amount=left), *later)
            else:
                policy.unpaid, policy.last_paid = later, bill
            return
        policy.outlay_to_come -= deposit.amount
        if not policy.outlay_to_come:
            assert policy.last_paid and policy.next_anniversary
            policy.next_bill = policy.next_anniversary
            policy.last_paid = replace(policy.last_paid, until=policy.next_anniversary)

    def sentence(self) -> str:
        purpose = "the minimum premium" if self.toward_least_outlay else "the endowment"
        return self.told(f"went to {purpose}, as of {spelled(self.counted_on)}")


class FlexiblePremiums:
    def next_due(self, policy: Policy) -> date | None:
        return policy.next_bill if policy.next_bill != policy.next_anniversary else None

    def finished(self, policy: Policy) -> bool:
        return False

    def bill(self, run: Recorder) -> None:
        """A policy taken on is assumed to have paid its planned premium, or any higher minimum."""
        terms, year = run.policy.terms, run.policy.this_year
        due, until, mode = next_period(run.policy)
        least = year.least_outlay if due == year.anniversary else run.policy.outlay_to_come
        if not _taken_on(terms, due):
            months_left = months_between(until, year.next_anniversary) if least else 0
            later = min(least, cents(year.least_outlay * months_left / 12)) if months_left else ZERO
            until = until if later else year.next_anniversary
            run.emit(
                LeastOutlayFellDue(
                    due=due, until=until, amount=least - later, mode=mode, to_come=later
                )
            )
            return
        amount = max(least, run.rules.on(due).modal_premium(year.annual_premium, mode))
        until = until if _taken_on(terms, until) else year.next_anniversary
        run.emit(OutlayTakenOn(due=due, until=until, amount=amount, mode=mode))

    def pay_arrear(self, run: Recorder) -> None:
        least = run.policy.unpaid[0].amount
        self._toward_least(run, least, least, ZERO)

    def collect(self, run: Recorder, received: Decimal = ZERO) -> Decimal:
        policy = run.policy
        while (policy.unpaid or policy.outlay_to_come) and policy.suspense + received > ZERO:
            owed = policy.unpaid[0].amount if policy.unpaid else policy.outlay_to_come
            amount = min(owed, policy.suspense + received)
            held, short = min(amount, policy.suspense) or ZERO, owed - amount
            forgiven = policy.unpaid and short <= run.rules.on(policy.paid_to).tolerance
            self._toward_least(run, amount, held, short if forgiven else ZERO)
            received -= amount - held
        funds, held = policy.suspense + received, policy.suspense or ZERO
        # On an anniversary, money waits for the minimum premium to fall due.
        if funds <= ZERO or policy.next_bill == policy.this_year.anniversary:
            return received
        run.emit(PaymentDeposited(amount=funds, from_suspense=held, counted_on=run.day))
        return ZERO

    def unearned(self, policy: Policy, day: date) -> Decimal:
        return ZERO

    def owed_at_death(self, policy: Policy, day: date) -> Decimal:
        """The minimum premium buys the whole year's insurance, however it is spread."""
        return policy.overdue + policy.outlay_to_come

    def coming(self, run: Recorder, ends: date) -> Iterator[Bill]:
        return iter(())

    def _toward_least(self, run: Recorder, amount: Decimal, held: Decimal, short: Decimal) -> None:
        policy = run.policy
        year = policy.year_holding(policy.paid_to) if policy.unpaid else policy.this_year
        run.emit(
            PaymentDeposited(
                amount=amount,
                from_suspense=held,
                shortfall=short or ZERO,
                counted_on=year.anniversary,
                toward_least_outlay=True,
            )
        )


def _deposit(policy: Policy, deposit: Movement) -> None:
    """A part paid in a grace that spans an anniversary belongs to the year that it was for."""
    if deposit.on >= policy.this_year.anniversary:
        policy.deposits += (deposit,)
        return
    policy.past_years = tuple(
        replace(past, deposits=(*past.deposits, deposit))
        if past.year.anniversary == deposit.on
        else past
        for past in policy.past_years
    )


def _taken_on(terms: PolicyWritten, due: date) -> bool:
    """A policy converted in force was kept up until then, whatever was last paid."""
    old = terms.conversion
    return terms.counts_as_paid(due) or bool(old and old.status is Status.IN_FORCE and due < old.on)
