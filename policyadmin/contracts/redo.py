"""Brings a policy up to a date: forward from its cached state, or by running its past again."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Protocol

from msgspec import Struct
from msgspec.structs import replace

from policyadmin.contracts.billing import Billed, Collected
from policyadmin.contracts.calendar import months_between
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.engine import advance
from policyadmin.contracts.events import (
    RULES_VERSION,
    Consequence,
    Entry,
    Fact,
    Phase,
    Position,
    in_order,
)
from policyadmin.contracts.facts import FactReversed
from policyadmin.contracts.history import (
    ContractRedone,
    FirstCycled,
    History,
    Record,
    Snapshot,
    fold,
    written,
)
from policyadmin.contracts.holds import RULES_CHANGED, BlockedStep
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.servicing.status import StatusChanged
from policyadmin.contracts.servicing.suspense import MoneyKept
from policyadmin.contracts.terms import Status

BEGINNING: Position = (date.min, Phase.ISSUE, "")


class Past(Protocol):
    """What a redo reads. A forward step calls neither."""

    def history(self) -> History: ...

    def data_known_at(self, moment: datetime) -> ReferenceData: ...


class Outcome(Struct, frozen=True):
    snapshot: Snapshot
    added: Sequence[Entry] = ()
    redone: ContractRedone | None = None
    undone: Sequence[tuple[Entry, Record]] = ()
    # The next day on which there is anything to do.
    next_day: date | None = None
    stall: BlockedStep | None = None
    # False when the facts or figures that call for a redo are still to be acted on.
    reconciled: bool = True
    # What is to be recorded ahead of the consequences: see `follow_ups`.
    facts: Sequence[Fact] = ()
    first_cycled: FirstCycled | None = None
    # Whether the past was run again, even if nothing in it was undone.
    went_back: bool = False


def bring_up(
    snapshot: Snapshot, past: Past, data: ReferenceData, through: date, revised: date | None = None
) -> Outcome:
    """`revised` is the first day that a change to reference data may have touched."""
    outcome = _bring_up(snapshot, past, data, through, revised)
    if snapshot.policy and (due := _ran_out_on_whole_bill(snapshot.policy, outcome)):
        since, cause = min(due, revised or due), "a minimum premium that is being paid in parts"
        return _redo(snapshot, past, data, through, since, cause)
    return outcome


def _ran_out_on_whole_bill(before: Policy, outcome: Outcome) -> date | None:
    """Release 0.1.0 billed a flexible policy's minimum premium whole, whatever the mode.

    If grace would end on such a bill after part of it has been paid, this is its due date.
    """
    if before.first_cycled or not before.unpaid or (after := outcome.snapshot.policy) is None:
        return None
    bill = before.unpaid[0]
    is_whole = len(before.unpaid) == 1 and months_between(bill.due, bill.until) > before.mode.months
    ran_out = any(entry.position[1] is Phase.EXPIRY for entry in outcome.added)
    return bill.due if is_whole and ran_out and (before.deposits or after.deposits) else None


def _bring_up(
    snapshot: Snapshot, past: Past, data: ReferenceData, through: date, revised: date | None
) -> Outcome:
    policy = snapshot.policy
    reached = policy.position if policy and policy.position else BEGINNING
    through = max(through, reached[0])
    facts: list[Fact] = []
    reversals: list[FactReversed] = []
    for fact in snapshot.waiting:
        if isinstance(fact, FactReversed):
            reversals.append(fact)
        else:
            facts.append(fact)
    # Both lists are in order, so their first tells whether any is late, or due.
    late = facts and facts[0].position < reached
    if late or revised or (reversals and reversals[0].on <= through):
        return _redo(snapshot, past, data, through, revised)
    start = replace(snapshot, policy=policy and policy.__copy__(), waiting=(), hold=None)
    is_new = policy is not None and policy.position is None
    return _forward(start, facts, reversals, data, through, is_new=is_new)


def _forward(
    start: Snapshot,
    facts: Sequence[Fact],
    reversals: Sequence[FactReversed],
    data: ReferenceData,
    through: date,
    *,
    is_new: bool,
) -> Outcome:
    if start.policy is None:
        start.waiting = in_order([*facts, *reversals])
        return Outcome(start, next_day=_sooner(None, reversals))
    first = None
    if is_new and start.policy.first_cycled is None:
        start.policy.first_cycled = through
        first = FirstCycled(issue=start.policy.terms.reference, through=through)
    progress = advance(start.policy, facts, data, through)
    stall = progress.stall
    hold = stall.hold if stall and through > stall.due else None
    snapshot = Snapshot(progress.policy, in_order([*progress.waiting, *reversals]), hold)
    next_day = _sooner(progress.next_day, reversals)
    return Outcome(snapshot, progress.entries, next_day=next_day, stall=stall, first_cycled=first)


def _sooner(day: date | None, reversals: Sequence[FactReversed]) -> date | None:
    return min(day or date.max, *(r.on for r in reversals)) if reversals else day


def _redo(
    snapshot: Snapshot,
    past: Past,
    data: ReferenceData,
    through: date,
    revised: date | None,
    revised_for: str = "a change to reference data",
) -> Outcome:
    history = past.history()
    due = [fact.reference for fact in history.waiting_reversals() if fact.on <= through]
    later = [fact for fact in history.waiting_reversals() if fact.on > through]
    live = history.live_facts(due)
    start, why = _starting_point(history, live, due, revised, revised_for)

    terms = written(live)
    earlier = (entry for entry in history.entries() if entry.position < start)
    kept = fold(history.opening(terms), earlier) if terms else None
    opening = Snapshot(kept) if terms else history.without_issue()
    is_new = terms is not None and not _ever_issued(history, terms.reference)
    facts = [fact for fact in live if fact.position >= start]
    outcome = _forward(opening, facts, later, data, through, is_new=is_new)

    recorded = [pair for pair in history.standing if pair[0].position >= start]
    fresh = {entry.place: entry for entry in outcome.added}
    undone = [pair for pair in recorded if fresh.get(pair[0].place) != pair[0]]
    if _refunds_old_money(history, outcome, recorded, undone) or (
        _made_by_other_rules(history, undone)
        and not _reproducible(history, start, past.data_known_at)
    ):
        held = replace(snapshot, hold=RULES_CHANGED)
        return Outcome(held, stall=BlockedStep(through, RULES_CHANGED), reconciled=False)

    same = {entry.place for entry, _ in recorded} - {entry.place for entry, _ in undone}
    redone = None
    if undone or due:
        since = undone[0][0].on if undone else history.facts[due[0]].on
        sequences = tuple(record.sequence for _, record in undone)
        redone = ContractRedone(since=since, reason=why, reversals=tuple(due), undone=sequences)
    added = [entry for entry in outcome.added if entry.place not in same]
    return replace(outcome, added=added, redone=redone, undone=undone, went_back=True)


def _ever_issued(history: History, reference: str) -> bool:
    return any(record.key == f"issue.0:{reference}" for record in history.records)


def _starting_point(
    history: History,
    live: Sequence[Fact],
    due: Sequence[str],
    revised: date | None,
    revised_for: str,
) -> tuple[Position, str]:
    """The first step that can differ, and a phrase for what makes it differ."""
    answered = {entry.cause for entry, _ in history.standing}
    reached = history.standing[-1][0].position if history.standing else BEGINNING
    references = {fact.reference for fact in live}
    unanswered = [fact for fact in live if fact.reference not in answered]
    gone = [history.facts[reference] for reference in answered - references - {""}]
    starts = [fact.position for fact in (*unanswered, *gone)]
    causes = [f"the late entry of {f.reference}" for f in unanswered if f.position < reached]
    causes += [f"the reversal {reference}" for reference in due]
    if revised:
        starts.append((revised, Phase.ISSUE, ""))
        causes.append(revised_for)
    if written(live) != written(history.live_facts()):
        starts.append(BEGINNING)
    why = ", ".join(causes[:3]) + (f" and {len(causes) - 3} more" if len(causes) > 3 else "")
    return min(starts, default=(date.max, Phase.ISSUE, "")), why


def _made_by_other_rules(history: History, undone: Sequence[tuple[Entry, Record]]) -> bool:
    results = (record for entry, record in undone if not entry.consequence.advisory)
    outdated = any(record.rules != RULES_VERSION for record in results)
    return outdated and history.rules_accepted != RULES_VERSION


def _refunds_old_money(
    history: History,
    outcome: Outcome,
    recorded: Sequence[tuple[Entry, Record]],
    undone: Sequence[tuple[Entry, Record]],
) -> bool:
    """Whether money that release 0.1.0 kept would be refunded only because it was met again."""
    policy = outcome.snapshot.policy
    if policy is None or policy.first_cycled or history.rules_accepted == RULES_VERSION:
        return False
    if not (policy.refunds or any(e.position[1] is Phase.REFUND for e in outcome.added)):
        return False
    changed = next((e.position for e, _ in undone if not e.consequence.advisory), None)
    as_before = {
        entry.position
        for entry, record in recorded
        if record.rules != RULES_VERSION and (changed is None or entry.position < changed)
    }
    kept = (e for e in outcome.added if e.position in as_before)
    return any(isinstance(e.consequence, MoneyKept) and e.consequence.refund_on for e in kept)


def _reproducible(
    history: History, start: Position, data_known_at: Callable[[datetime], ReferenceData]
) -> bool:
    """Whether today's rules, on the facts and figures of the time, give what was recorded."""
    terms, entries = written(history.live_facts()), history.entries()
    assert terms is not None
    recorded = [entry for entry in entries if entry.position >= start]
    facts = [history.facts[cause] for cause in {entry.cause for entry in recorded} if cause]
    data = data_known_at(max(record.recorded_at for _, record in history.standing))
    opening = fold(history.opening(terms), entries[: len(entries) - len(recorded)])
    again = advance(replace(opening), facts, data, recorded[-1].on).entries
    then = _results(recorded)
    if _results(again)[: len(then)] == then:
        return True
    again = [entry for entry in again if entry.position <= recorded[-1].position]
    return _apart_from_billing(opening, again) == _apart_from_billing(opening, recorded)


def _apart_from_billing(opening: Policy, entries: Sequence[Entry]) -> tuple:
    """A premium billed in parts, and not whole, is no other result if it comes to the same."""
    policy, deposits = fold(replace(opening), entries), defaultdict[date, Decimal](Decimal)
    for deposit in policy.deposits:
        deposits[deposit.on] += deposit.amount
    steps = [
        r for r in _results(entries) if not isinstance(r[1], Billed | Collected | StatusChanged)
    ]
    owed = policy.overdue + policy.outlay_to_come
    status = Status.IN_FORCE if policy.status is Status.IN_GRACE else policy.status
    return (steps, status, policy.premiums_paid, policy.suspense, owed, deposits)


def _results(entries: Sequence[Entry]) -> list[tuple[Position, Consequence]]:
    return [(e.position, e.unworded().consequence) for e in entries if not e.consequence.advisory]
