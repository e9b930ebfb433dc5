"""What has become of money that a policy could not use when it came."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from policyadmin.contracts.events import Entry
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Movement, Policy
from policyadmin.contracts.servicing.reinstatement import PlanRestored
from policyadmin.contracts.servicing.suspense import MoneyKept, SuspenseRefunded

_AFTER_STOPPING = ("stopped", "reinstatement", "ended")


class Kept(NamedTuple):
    sums: list[Movement]
    held: Decimal
    refunded: Decimal
    # What the premium still lacks, where the money fell short of one.
    short_by: Decimal


def still_to_tell(
    entries: Sequence[Entry], at: int, then: Policy, now: Policy, since: date
) -> Kept | None:
    """For the `MoneyKept` at that index, which left the policy as `then`. None if it has been used.

    After premiums have stopped, it goes with all that has come since the given day.
    """
    entry, kept = entries[at], entries[at].consequence
    assert isinstance(kept, MoneyKept)
    if now.claim or entry.on < since:
        return None
    if kept.why in _AFTER_STOPPING:
        return _after_stopping(entries, at, now, since)
    if not (now.as_written and now.suspense):
        return None
    short_by = ZERO
    if kept.due:
        premium = kept.short_by + then.suspense
        premium = next((bill.amount for bill in now.unpaid if bill.due == kept.due), premium)
        short_by = premium - now.suspense
        if now.paid_to > kept.due or short_by <= 0:
            return None
    return Kept([Movement(entry.on, kept.amount)], now.suspense, ZERO, short_by)


def _after_stopping(entries: Sequence[Entry], at: int, now: Policy, since: date) -> Kept | None:
    restored = (n for n, entry in enumerate(entries) if isinstance(entry.consequence, PlanRestored))
    spell = [
        (entry, entry.consequence)
        for entry in entries[max(restored, default=0) : at + 1]
        if isinstance(entry.consequence, MoneyKept)
        and entry.consequence.why in _AFTER_STOPPING
        and entry.on >= since
    ]
    if not spell:
        return None
    sums = [Movement(entry.on, kept.amount) for entry, kept in spell]
    later = (entry.consequence for entry in entries if entry.position >= spell[0][0].position)
    refunds = sum((c.amount for c in later if isinstance(c, SuspenseRefunded)), ZERO)
    # A refund may also have been of money that came before these.
    refunded = max(ZERO, min(refunds, sum(each.amount for each in sums) - now.suspense))
    return Kept(sums, now.suspense, refunded, ZERO) if now.suspense or refunded else None
