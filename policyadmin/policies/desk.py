"""A clerk's transaction: quoted by the very code that posts it, and acted on at once."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from hashlib import sha256

from django.db import transaction
from django.utils import timezone

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import Entry, Fact
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.figures.assumed import LatestKnown
from policyadmin.contracts.figures.riders import RiderStanding, rider_standings
from policyadmin.contracts.figures.standing import standing
from policyadmin.contracts.redo import Outcome
from policyadmin.contracts.servicing.payouts import OverpaymentArose
from policyadmin.contracts.servicing.status import FactRefused
from policyadmin.contracts.standing import Standing
from policyadmin.policies import admission, store, successors
from policyadmin.policies.admission import Submission
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date
from policyadmin.refusal import Conflict, Refusal


@dataclass(frozen=True)
class Effect:
    """What a transaction does to one policy. The standings are None while it has no issue."""

    number: str
    facts: list[Fact]
    before: Standing | None
    after: Standing | None
    # The contract's answer to the facts themselves.
    entries: list[Entry]
    # For a backdated fact or a reversal: what no longer holds, and what else now follows.
    undone: list[Entry]
    knock_on: list[Entry]
    # Why the figures may yet change: the policy is held, or its day has not come.
    provisional: tuple[str, ...]
    # Their parts of `after`.
    riders: Sequence[RiderStanding] = ()

    @property
    def warnings(self) -> list[str]:
        matters = (entry.consequence.attention() for entry in (*self.entries, *self.knock_on))
        return [matter for matter in matters if matter]


@dataclass(frozen=True)
class Quote:
    effects: list[Effect]
    # Why the contract would not accept it, and the money that would make it good, if any would.
    refusal: str | None
    needed: Decimal | None
    # Changes whenever the policy or any figure in the quote does.
    token: str
    # The same facts are already on record, so posting does nothing.
    repeated: bool


class QuoteChanged(Conflict):
    def __init__(self, quote: Quote) -> None:
        super().__init__("The policy has changed since it was quoted. Check the new quote.")
        self.quote = quote


def quote(submissions: Sequence[Submission]) -> Quote:
    """Nothing is locked or written. A fact that could not even be recorded raises `Refusal`."""
    copies = store.read(admission.valid_numbers(submissions))
    return _work_out(submissions, copies, feeds.current(), store.read)


@transaction.atomic
def post(submissions: Sequence[Submission], by: str, token: str | None = None) -> Quote:
    """Record the facts and act on them, or refuse and write nothing.

    With the `token` of an earlier quote, this posts exactly what was quoted or not at all.
    """
    data = feeds.held_steady()
    copies = store.lock(admission.valid_numbers(submissions))
    result = _work_out(submissions, copies, data, store.lock)
    if result.repeated:
        return result
    if token is not None and token != result.token:
        raise QuoteChanged(result)
    if result.refusal:
        raise Refusal(result.refusal)
    store.save(list(copies.values()), data, by)
    return result


def _work_out(
    submissions: Sequence[Submission],
    copies: dict[str, WorkingCopy],
    data: ReferenceData,
    take: Callable[[Collection[str]], dict[str, WorkingCopy]],
) -> Quote:
    """Any other policy that must follow is added to `copies`, by `take`."""
    today, reached = timezone.localdate(), business_date() or date.min
    untouched = {number: working.scratch() for number, working in copies.items()}
    admitted = admission.admit(submissions, copies, data)
    for refusal in admitted.refused.values():
        raise refusal
    effects = []
    for number in dict.fromkeys(number for number, _ in submissions):
        places = [at for at, submission in enumerate(submissions) if submission.number == number]
        facts = [admitted.recorded.get(at, submissions[at].fact) for at in places]
        if not admitted.recorded:
            effects.append(_as_recorded(copies[number], facts, data, reached))
            continue
        _refuse_future(facts, today)
        through = max(reached, min(today, max(fact.on for fact in facts)))
        effects.append(_effect(untouched[number], copies[number], facts, data, through))
    reason, needed = _objection(effects) if admitted.recorded else (None, None)
    if not reason:
        # The list grows as it is read, since a new policy may have been converted in its turn.
        for effect in effects:
            old = copies[effect.number]
            for number in sorted(successors.numbers(old)):
                copies |= {} if number in copies else take([number])
                effects += _following(old, copies[number], data, reached)
    heads = [copies[effect.number].head for effect in effects]
    token = sha256(repr((heads, effects)).encode()).hexdigest()
    return Quote(effects, reason, needed, token, repeated=not admitted.recorded)


def _following(
    old: WorkingCopy, new: WorkingCopy, data: ReferenceData, reached: date
) -> list[Effect]:
    """Its facts are the system's, and so are not among those that were asked for."""
    if not (facts := successors.owed(old, new)):
        return []
    without = new.scratch()
    new.record(facts)
    effect = _effect(without, new, facts, data, max(reached, *(fact.on for fact in facts)))
    return [replace(effect, facts=[])] if effect.after else []


def _refuse_future(facts: Sequence[Fact], today: date) -> None:
    for fact in facts:
        if fact.on > today and not isinstance(fact, PolicyWritten):
            raise Refusal(f"The date {fact.on} is in the future. Today is {today}.")


def _effect(
    without: WorkingCopy,
    working: WorkingCopy,
    facts: list[Fact],
    data: ReferenceData,
    through: date,
) -> Effect:
    """`without` is the same policy, but for the facts."""
    shown, baseline, provisional = working.scratch(), without.scratch(), []
    outcome, anyway = working.bring_up(data, through), without.bring_up(data, through)
    if outcome.snapshot.policy and any(fact in outcome.snapshot.waiting for fact in facts):
        # The facts are recorded to wait. The clerk sees what the latest figures would give.
        market, through = LatestKnown(data.market), max(through, *(fact.on for fact in facts))
        provisional = [outcome.stall.reason] if outcome.stall else []
        data = data._replace(market=market)
        outcome, anyway = shown.bring_up(data, through), baseline.bring_up(data, through)
        provisional += market.assumed or [f"This takes effect on {through}."]
    references = {fact.reference for fact in facts}
    unrelated = {entry.place: entry for entry in anyway.added}
    after = _standing(outcome, data, through)
    return Effect(
        number=working.number,
        facts=facts,
        before=_standing(anyway, data, through),
        after=after,
        entries=[entry for entry in outcome.added if entry.cause in references],
        undone=[entry for entry, _ in outcome.undone],
        knock_on=[
            entry
            for entry in outcome.added
            if entry.cause not in references and unrelated.get(entry.place) != entry
        ],
        provisional=tuple(provisional),
        riders=_riders(outcome, data, after.as_of) if after else (),
    )


def _as_recorded(
    working: WorkingCopy, facts: list[Fact], data: ReferenceData, reached: date
) -> Effect:
    references = {fact.reference for fact in facts}
    entries = [entry for entry in working.history().entries() if entry.cause in references]
    now = _standing(Outcome(working.snapshot), data, reached)
    return Effect(working.number, facts, now, now, entries, [], [], ())


def _standing(outcome: Outcome, data: ReferenceData, through: date) -> Standing | None:
    return standing(outcome.snapshot, data, through) if outcome.snapshot.subject else None


def _riders(outcome: Outcome, data: ReferenceData, day: date) -> list[RiderStanding]:
    policy = outcome.snapshot.subject
    assert policy is not None
    return rider_standings(policy, data.contract(policy.terms), LatestKnown(data.market), day)


def _objection(effects: Sequence[Effect]) -> tuple[str | None, Decimal | None]:
    for effect in effects:
        evidenced = {f.reference for f in effect.facts if getattr(f, "evidence", "").strip()}
        for entry in effect.entries:
            consequence = entry.consequence
            if isinstance(consequence, FactRefused):
                return consequence.reason, consequence.needed
            if isinstance(consequence, OverpaymentArose):
                return f"That is {consequence.amount:,} more than is payable.", None
            if consequence.needs_evidence() and entry.cause not in evidenced:
                return "This needs evidence of insurability. Say what was received.", None
    return None, None
