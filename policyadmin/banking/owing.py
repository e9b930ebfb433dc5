"""How much to draw for a policy. The contract is run on a copy, and nothing is saved."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.facts import PaymentReceived
from policyadmin.contracts.figures.assumed import LatestKnown
from policyadmin.contracts.history import Snapshot
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.terms import Status
from policyadmin.policies.working_copy import WorkingCopy


class Owing(NamedTuple):
    amount: Decimal = ZERO
    last_due: date = date.min
    # Why something that may be owed is not drawn.
    warning: str | None = None


class Window(NamedTuple):
    """Premiums due after `drawn_to` and by `due_by` are drawn, and count as paid on `paid_on`."""

    drawn_to: date
    due_by: date
    paid_on: date


def owing(working: WorkingCopy, data: ReferenceData, payer_id: str, window: Window) -> Owing:
    snapshot = _on_the_day(working, data, window.paid_on)
    if isinstance(snapshot, str):
        return Owing(warning=f"Its premium is not known yet. {snapshot}")
    policy = snapshot.subject
    assert policy is not None
    if not policy.covered or policy.default:
        just_stopped = policy.status is not Status.PAID_UP and _was_paying(working)
        return Owing(warning=f"By then it {policy.status.phrase}." if just_stopped else None)
    bills = [bill for bill in policy.unpaid if bill.due <= window.due_by]
    on_its_way = sum((f.amount for f in snapshot.waiting if isinstance(f, PaymentReceived)), ZERO)
    owed = sum((bill.amount for bill in bills), ZERO) - policy.suspense - on_its_way
    if owed <= 0:
        return Owing()
    if policy.people.billed.id != payer_id:
        return Owing(
            warning="Someone else now pays its premiums, and must give a new authorization."
        )
    amount = min(owed, sum((bill.amount for bill in bills if bill.due > window.drawn_to), ZERO))
    left = f"{dollars(owed - amount)} was drawn once and is still unpaid. Collect it another way."
    return Owing(amount, bills[-1].due, left if amount < owed else None)


def _was_paying(working: WorkingCopy) -> bool:
    policy = working.snapshot.policy
    return policy is not None and policy.covered and not policy.default


def _on_the_day(working: WorkingCopy, data: ReferenceData, day: date) -> Snapshot | str:
    """The policy as it will stand, or the reason why its premium cannot be told.

    An anniversary may wait for a price or an index month while its premium falls due all the same.
    """
    recorded = working.scratch().bring_up(data, day)
    if recorded.stall is None:
        return recorded.snapshot
    assumed = working.scratch().bring_up(data._replace(market=LatestKnown(data.market)), day)
    before, after = recorded.snapshot.policy, assumed.snapshot.policy
    if assumed.stall or not (before and before.year and after):
        return recorded.stall.reason
    level = after.this_year.annual_premium in (before.year.annual_premium, ZERO)
    return assumed.snapshot if level else recorded.stall.reason
