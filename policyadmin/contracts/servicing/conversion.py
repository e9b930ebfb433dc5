"""Taking over the position that an old system had for a policy."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

from policyadmin.contracts.abilities import KeepsAccount
from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import NonforfeitureElected
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.rider import in_force
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.loans import move_loan
from policyadmin.contracts.servicing.nonforfeiture import elect
from policyadmin.contracts.servicing.riders import value_riders
from policyadmin.contracts.servicing.status import ClerkAlerted, change_status
from policyadmin.contracts.servicing.suspense import use_suspense
from policyadmin.contracts.terms import COVERED, Option, Status
from policyadmin.refusal import Refusal

_PAYING = {Status.IN_FORCE, Status.IN_GRACE}
_OPTIONS: dict[Status, Option] = {Status.PAID_UP: "paid_up", Status.EXTENDED_TERM: "extended_term"}


class PositionTakenOn(Consequence, frozen=True, kw_only=True):
    notice = "statement"

    status: Status
    loan_balance: Decimal = ZERO
    suspense: Decimal = ZERO
    # What became payable before this day, which the old system is taken to have paid.
    settled: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        policy.converted = True
        policy.suspense += self.suspense
        policy.payable -= self.settled
        if self.loan_balance:
            move_loan(policy, day, self.loan_balance)
        if self.status not in COVERED:
            policy.unpaid = ()

    def transfers(self) -> list[Transfer]:
        return [
            *transfer(Account.LOANS, Account.CONVERSION, self.loan_balance),
            *transfer(Account.CONVERSION, Account.SUSPENSE, self.suspense),
            *transfer(Account.PAYABLE, Account.CONVERSION, self.settled),
        ]

    def sentence(self) -> str:
        return (
            f"The old system's position was taken on: {self.status.label}, with a loan of "
            f"{dollars(self.loan_balance)} and {dollars(self.suspense)} in suspense."
        )


def convert(run: Run) -> None:
    old = run.policy.terms.conversion
    assert old is not None
    # Stopping premiums would settle a loan, so it comes before the old system's loan is added.
    if old.status in _OPTIONS and run.policy.status is not old.status:
        election = NonforfeitureElected(reference="", on=run.day, option=_OPTIONS[old.status])
        with suppress(Refusal):
            run.attempt(elect, election)
    policy = run.policy
    # A file of several families may give zero for those that have no endowment.
    if old.endowment is not None and isinstance(run.contract, KeepsAccount) and policy.as_written:
        run.contract.take_on_value(run, old.endowment)
    run.emit(
        PositionTakenOn(
            status=old.status,
            loan_balance=old.loan_balance,
            suspense=old.suspense,
            settled=ZERO if policy.covered else policy.payable,
        )
    )
    if policy.riders and policy.covered and old.status in COVERED:
        balances = {name: Decimal(amount) for name, amount in old.balances.items()}
        for rider in in_force(policy):
            rider.take_on(run, balances)
        value_riders(run, for_the_year=run.day == run.contract.anniversary(policy, policy.duration))
    if old.status not in COVERED:
        change_status(run, old.status, "the old system had it so")
    elif policy.status is not old.status and not (old.status in _PAYING and policy.as_written):
        run.emit(
            ClerkAlerted(
                matter=f"The old system had this policy as {old.status.label}, but on its terms "
                f"and paid-to date it {policy.status.phrase}. Correct the issue if that is wrong."
            )
        )
    if policy.suspense:
        timed = sum((refund.amount for refund in policy.refunds), ZERO)
        if policy.suspense > timed or not policy.default:
            use_suspense(run, policy.suspense - timed)
