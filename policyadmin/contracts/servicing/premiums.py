"""Premiums: falling due, paid ahead, and the changes that an owner can make to them."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import takewhile

from policyadmin.contracts.abilities import Adjustable
from policyadmin.contracts.calendar import add_months, months_between, spelled
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import AdjustmentRequested, ModeChangeRequested
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Bill, Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.status import ClerkAlerted
from policyadmin.contracts.servicing.suspense import MoneyKept
from policyadmin.contracts.terms import Mode
from policyadmin.refusal import Refusal


class ModeChangeScheduled(Consequence, frozen=True, kw_only=True):
    notice = "change"

    mode: Mode
    starts: date

    def apply(self, policy: Policy, day: date) -> None:
        policy.next_mode = self.mode

    def sentence(self) -> str:
        return f"Premiums will be {self.mode} from {spelled(self.starts)}."


def coming(run: Run) -> Iterator[Bill]:
    contract, policy = run.contract, run.policy
    ends = contract.anniversary(policy, contract.premium_years(policy))
    return contract.billing.coming(run, ends)


def needed_through(run: Run, last_day: date) -> Decimal:
    """What the owner must still pay for the premiums due by that day."""
    policy = run.policy
    if not policy.as_written:
        return ZERO
    near = takewhile(lambda b: b.due <= last_day, coming(run))
    return sum((b.amount for b in near if not policy.terms.counts_as_paid(b.due)), policy.overdue)


def taken_on_ahead(run: Run) -> Decimal:
    """Premiums not yet due that counted as paid when the policy was taken on."""
    policy = run.policy
    if not (policy.terms.paid_to_date and policy.as_written):
        return ZERO
    ahead = takewhile(lambda b: policy.terms.counts_as_paid(b.due), coming(run))
    return sum((b.amount for b in ahead), ZERO)


def prepaid(run: Run) -> Decimal:
    """Only a conversion vouches for premiums paid ahead. A paid-to date alone may be a guess."""
    return taken_on_ahead(run) if run.policy.converted else ZERO


def question_prepayment(run: Run) -> None:
    if run.policy.terms.conversion is None and (ahead := taken_on_ahead(run)):
        run.emit(
            ClerkAlerted(
                matter=f"The policy was taken on as paid to {run.policy.terms.paid_to_date}, but "
                f"with no conversion date. About {dollars(ahead)} of premiums not yet due is left "
                "out of this settlement. Refund it if it was really paid."
            )
        )


def bill(run: Run) -> None:
    for rider in run.policy.riders:
        if rider.pays_premium(run):
            return
    run.contract.billing.bill(run)


def take_premium(run: Run) -> None:
    bill(run)
    if run.policy.suspense:
        run.contract.billing.collect(run)
        if run.day == run.policy.terms.on and run.policy.unpaid and run.policy.suspense:
            # It came before the issue, when there was no premium to compare it with.
            tell_if_short(run, run.policy.suspense)


def tell_if_short(run: Run, kept: Decimal) -> None:
    policy = run.policy
    owed = (b for b in coming(run) if not policy.terms.counts_as_paid(b.due))
    bill = policy.unpaid[0] if policy.unpaid else next(owed, None)
    if bill and (lacking := bill.amount - policy.suspense) > run.rules.on(bill.due).tolerance:
        run.emit(MoneyKept(amount=kept, why="short", due=bill.due, short_by=lacking))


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


def adjust(run: Run, request: AdjustmentRequested) -> None:
    if not isinstance(run.contract, Adjustable):
        code = run.contract.product.code
        raise Refusal(f"A {code} policy cannot be adjusted: its terms are fixed.")
    run.contract.adjust(run, request)
