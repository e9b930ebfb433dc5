"""Billing for flexible premiums: only the least outlay falls due, and every amount is applied."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from policyadmin.contracts.calendar import spelt
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Bill, Movement, Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.billing import Billed, Collected, TakenAsPaid, next_period
from policyadmin.contracts.terms import Status


class LeastOutlayFellDue(Billed, frozen=True, kw_only=True):
    formula = (
        "least outlay = the payment that would leave an endowment of nothing at the year's end"
    )

    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        bill = Bill(self.due, self.until, self.amount)
        if self.amount:
            policy.unpaid += (bill,)
        else:
            policy.last_paid = bill

    def sentence(self) -> str:
        if not self.amount:
            return f"No payment is needed for the year from {spelt(self.due)}."
        return f"A least outlay of {dollars(self.amount)} fell due on {spelt(self.due)}."


class OutlayTakenOn(TakenAsPaid, frozen=True, kw_only=True):
    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        policy.deposits += (Movement(self.due, self.amount),)


class PaymentDeposited(Collected, frozen=True, kw_only=True):
    counted_on: date
    toward_least_outlay: bool = False

    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        policy.deposits += (Movement(self.counted_on, self.amount + self.shortfall),)
        if self.toward_least_outlay:
            bill = policy.unpaid[0]
            if left := bill.amount - self.amount - self.shortfall:
                policy.unpaid = (replace(bill, amount=left),)
            else:
                policy.unpaid, policy.last_paid = (), bill

    def sentence(self) -> str:
        purpose = "the least outlay" if self.toward_least_outlay else "the endowment"
        return self.told(f"went to {purpose}, as of {spelt(self.counted_on)}")


class FlexiblePremiums:
    def next_due(self, policy: Policy) -> date | None:
        return policy.next_bill if policy.next_bill != policy.next_anniversary else None

    def finished(self, policy: Policy) -> bool:
        return False

    def bill(self, run: Run) -> None:
        """A policy taken on is supposed to have paid its planned premium, or the least if more."""
        terms, year = run.policy.terms, run.policy.this_year
        due, until, mode = next_period(run.policy)
        least = year.least_outlay if due == year.anniversary else ZERO
        if not _taken_on(terms, due):
            run.emit(
                LeastOutlayFellDue(due=due, until=year.next_anniversary, amount=least, mode=mode)
            )
            return
        amount = max(least, run.rules.modal_premium(year.annual_premium, mode))
        until = until if _taken_on(terms, until) else year.next_anniversary
        run.emit(OutlayTakenOn(due=due, until=until, amount=amount, mode=mode))

    def pay_arrear(self, run: Run) -> None:
        least = run.policy.unpaid[0].amount
        self._toward_least(run, least, least, ZERO)

    def collect(self, run: Run, received: Decimal = ZERO) -> Decimal:
        policy = run.policy
        if policy.unpaid and (funds := policy.suspense + received) > ZERO:
            amount = min(policy.unpaid[0].amount, funds)
            held, short = min(amount, policy.suspense) or ZERO, policy.unpaid[0].amount - amount
            self._toward_least(run, amount, held, short if short <= run.rules.tolerance else ZERO)
            received -= amount - held
        funds, held = policy.suspense + received, policy.suspense or ZERO
        # On an anniversary, money waits for the least outlay to fall due.
        if funds <= ZERO or policy.next_bill == policy.this_year.anniversary:
            return received
        run.emit(PaymentDeposited(amount=funds, from_suspense=held, counted_on=run.day))
        return ZERO

    def unearned(self, policy: Policy, day: date) -> Decimal:
        return ZERO

    def _toward_least(self, run: Run, amount: Decimal, held: Decimal, short: Decimal) -> None:
        run.emit(
            PaymentDeposited(
                amount=amount,
                from_suspense=held,
                shortfall=short or ZERO,
                counted_on=run.policy.unpaid[0].due,
                toward_least_outlay=True,
            )
        )


def _taken_on(terms: PolicyWritten, due: date) -> bool:
    """A policy converted in force was kept up until then, whatever was last paid."""
    old = terms.conversion
    return terms.counts_as_paid(due) or bool(old and old.status is Status.IN_FORCE and due < old.on)
