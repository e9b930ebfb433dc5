"""The policies that conversions issue. Each exists only while its conversion stands.

A request reserves the new number, so that facts for it can be loaded before the cycle has run.
Whoever then saves the old policy also records here what the new one is owed.
"""

from collections.abc import Iterable
from typing import TypeVar

from msgspec.structs import replace

from policyadmin.contracts.events import Fact
from policyadmin.contracts.facts import (
    ConversionRequested,
    FactReversed,
    NumberReserved,
    PolicyWritten,
)
from policyadmin.contracts.servicing.exchange import ConversionGranted
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.refusal import Conflict

F = TypeVar("F", bound=Fact)


def reservation(request: ConversionRequested) -> NumberReserved:
    return NumberReserved(
        reference=f"reserved:{request.reference}",
        on=request.on,
        for_policy=request.policy_number,
        request=request.reference,
    )


def owner(fact: Fact) -> str | None:
    """The old policy, if this is a fact that only its conversion may record or reverse."""
    if isinstance(fact, NumberReserved):
        return fact.for_policy
    return fact.origin.number if isinstance(fact, PolicyWritten) and fact.origin else None


def unreversed(kind: type[F], facts: Iterable[Fact]) -> list[F]:
    listed = list(facts)
    gone = {fact.reverses for fact in listed if isinstance(fact, FactReversed)}
    return [fact for fact in listed if isinstance(fact, kind) and fact.reference not in gone]


def numbers(old: WorkingCopy) -> set[str]:
    """Those that the policy's last step may have changed."""
    if not old.touched_conversion:
        return set()
    facts = old.history().facts.values()
    return {fact.new_policy_number for fact in facts if isinstance(fact, ConversionRequested)}


def owed(old: WorkingCopy, new: WorkingCopy) -> list[Fact]:
    """The facts that bring the new policy into line with the old."""
    granted = {
        entry.cause: entry.consequence.issue
        for entry in old.history().entries()
        if isinstance(entry.consequence, ConversionGranted)
        and entry.consequence.new_policy_number == new.number
    }
    alive = {*granted, *(fact.reference for fact in old.snapshot.waiting)}
    history, wanted = new.history(), next(iter(granted.values()), None)
    live = history.live_facts([fact.reference for fact in history.waiting_reversals()])
    stale: list[Fact] = []
    for fact in live:
        if isinstance(fact, NumberReserved):
            stale += [fact] if fact.for_policy == old.number and fact.request not in alive else []
        elif owner(fact) == old.number:
            if replace(fact, reference="") == wanted:
                wanted = None
            else:
                stale.append(fact)
        elif isinstance(fact, PolicyWritten) and wanted:
            raise Conflict(
                f"The conversion of policy {old.number} would stand again, but the number "
                f"{new.number} has been used since. Reverse it, and convert to another number."
            )
    why = f"The conversion of policy {old.number} no longer stands as it did."
    facts: list[Fact] = [
        FactReversed(reference=f"{f.reference}:undone", on=f.on, reverses=f.reference, reason=why)
        for f in stale
    ]
    if wanted:
        count = sum(isinstance(fact, PolicyWritten) for fact in history.facts.values())
        facts.append(replace(wanted, reference=f"converted:{new.number}:{count + 1}"))
    return facts
