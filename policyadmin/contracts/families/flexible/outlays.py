"""Billing for flexible premiums: only the least outlay falls due, and every amount is applied."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.billing import Billed, PremiumTakenOn, next_period
from policyadmin.contracts.calendar import spelt
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Bill, Movement, Policy
from policyadmin.contracts.run import Run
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


class OutlayTakenOn(PremiumTakenOn, frozen=True, kw_only=True):
    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        policy.deposits += (Movement(self.due, self.amount),)


class PaymentDeposited(Consequence, frozen=True, kw_only=True):
    amount: Decimal
    counted_on: date
    toward_least_outlay: bool = False
    shortfall: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        policy.suspense -= self.amount
        policy.premiums_paid += self.amount
        policy.deposits += (Movement(self.counted_on, self.amount + self.shortfall),)
        if self.toward_least_outlay:
            bill = policy.unpaid[0]
            if left := bill.amount - self.amount - self.shortfall:
                policy.unpaid = (replace(bill, amount=left),)
            else:
                policy.unpaid, policy.last_paid = (), bill

    def transfers(self) -> list[Transfer]:
        paid = transfer(Account.SUSPENSE, Account.PREMIUMS, self.amount)
        return paid + transfer(Account.SHORTFALLS, Account.PREMIUMS, self.shortfall)

    def sentence(self) -> str:
        purpose = "the least outlay" if self.toward_least_outlay else "the endowment"
        forgiven = f", and {dollars(self.shortfall)} was forgiven" if self.shortfall else ""
        return (
            f"{dollars(self.amount)} went to {purpose}, as of {spelt(self.counted_on)}{forgiven}."
        )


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

    def pay(self, run: Run, amount: Decimal) -> None:
        self._toward_least(run, amount, shortfall=run.policy.unpaid[0].amount - amount)

    def collect(self, run: Run) -> None:
        policy = run.policy
        if policy.unpaid and policy.suspense > 0:
            least = policy.unpaid[0].amount
            if policy.suspense >= least - run.rules.tolerance:
                self.pay(run, min(least, policy.suspense))
            else:
                self._toward_least(run, policy.suspense, shortfall=ZERO)
        # On an anniversary, money waits for the least outlay to fall due.
        if policy.suspense > 0 and policy.next_bill != policy.this_year.anniversary:
            run.emit(PaymentDeposited(amount=policy.suspense, counted_on=run.day))

    def unearned(self, policy: Policy, day: date) -> Decimal:
        return ZERO

    def _toward_least(self, run: Run, amount: Decimal, shortfall: Decimal) -> None:
        due = run.policy.unpaid[0].due
        run.emit(
            PaymentDeposited(
                amount=amount, counted_on=due, toward_least_outlay=True, shortfall=shortfall
            )
        )


def _taken_on(terms: PolicyWritten, due: date) -> bool:
    """A policy converted in force was kept up until then, whatever was last paid."""
    old = terms.conversion
    return terms.counts_as_paid(due) or bool(old and old.status is Status.IN_FORCE and due < old.on)
