"""Cash that leaves, set against what the contract made payable. Any excess is a debt."""

from datetime import date
from decimal import Decimal

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import Disbursement, OverpaymentReturned
from policyadmin.contracts.money import dollars
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.run import Run
from policyadmin.refusal import Refusal


class PayableDischarged(Consequence, frozen=True, kw_only=True):
    amount: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        policy.payable -= self.amount

    def transfers(self) -> list[Transfer]:
        return transfer(Account.PAYABLE, Account.UNAPPLIED, self.amount)

    def sentence(self) -> str:
        return f"{dollars(self.amount)} of what was payable has been paid."


class OverpaymentArose(Consequence, frozen=True, kw_only=True):
    amount: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        policy.overpaid += self.amount

    def transfers(self) -> list[Transfer]:
        return transfer(Account.OVERPAID, Account.UNAPPLIED, self.amount)

    def attention(self) -> str:
        return self.sentence()

    def sentence(self) -> str:
        return (
            f"{dollars(self.amount)} was paid out beyond what the contract made payable, "
            "and is owed to the company."
        )


class OverpaymentRecovered(Consequence, frozen=True, kw_only=True):
    amount: Decimal
    # Kept back from a later disbursement, where no cash came in.
    withheld: bool = False

    def apply(self, policy: Policy, day: date) -> None:
        policy.overpaid -= self.amount
        if self.withheld:
            policy.payable -= self.amount

    def transfers(self) -> list[Transfer]:
        source = Account.PAYABLE if self.withheld else Account.UNAPPLIED
        return transfer(source, Account.OVERPAID, self.amount)

    def sentence(self) -> str:
        how = "withheld from what is payable" if self.withheld else "recovered"
        return f"{dollars(self.amount)} that had been overpaid was {how}."


def pay_out(run: Run, payout: Disbursement) -> None:
    withhold_overpayment(run)
    supported = min(payout.amount, run.policy.payable)
    if supported:
        run.emit(PayableDischarged(amount=supported))
    if payout.amount > supported:
        run.emit(OverpaymentArose(amount=payout.amount - supported))


def withhold_overpayment(run: Run) -> None:
    if run.policy.overpaid and run.policy.payable:
        amount = min(run.policy.overpaid, run.policy.payable)
        run.emit(OverpaymentRecovered(amount=amount, withheld=True))


def recover(run: Run, returned: OverpaymentReturned) -> None:
    if returned.amount > run.policy.overpaid:
        raise Refusal(
            f"{dollars(returned.amount)} is more than the {dollars(run.policy.overpaid)} overpaid."
        )
    run.emit(OverpaymentRecovered(amount=returned.amount))
