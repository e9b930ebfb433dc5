"""When a policy is owed more time than the contract alone would give it.

These are finders for `follow_ups`. What one finds is dated before the lapse that it prevents.
"""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from hashlib import sha256
from typing import NamedTuple

from policyadmin.contracts import facts
from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.engine import advance
from policyadmin.contracts.events import Entry, Fact, Phase
from policyadmin.contracts.facts import FactReversed, GraceExtensionOwed, WarningSent
from policyadmin.contracts.history import History, fold, written
from policyadmin.contracts.holds import HoldLifted, PolicyHeld
from policyadmin.contracts.law import Rules
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.servicing import grace
from policyadmin.contracts.servicing.debt import DebtPassedValue
from policyadmin.contracts.servicing.endings import LoanForeclosed, PolicyCancelled, Settlement
from policyadmin.contracts.servicing.nonforfeiture import CoverBought, PremiumsStopped
from policyadmin.contracts.servicing.reinstatement import PlanRestored
from policyadmin.contracts.servicing.status import FactRefused
from policyadmin.contracts.terms import ExtensionCause
from policyadmin.contracts.trial import Trial

# To reverse one of these is to take time away on purpose.
_ABOUT_GRACE = (facts.GraceExtensionGranted, GraceExtensionOwed, WarningSent)


class Lapse(NamedTuple):
    """An end of the plan that the owner did not choose, whether it has come or only threatens."""

    # The unpaid premium's due date, or the day before the debt passed the value.
    since: date
    last_day: date
    for_debt: bool
    has_come: bool

    @property
    def due(self) -> date | None:
        return None if self.for_debt else self.since

    def notice_from(self, day: date, rules: Rules) -> date:
        """The last day of coverage for an owner who is warned on this one."""
        settings = rules.on(self.since)
        days = settings.debt_notice_days if self.for_debt else settings.lapse_notice_days
        return day + timedelta(days=days)


def lapses(entries: Sequence[Entry], policy: Policy | None, rules: Rules) -> Iterator[Lapse]:
    """In order. With the `policy` that the entries led to, this ends with any that threatens it."""
    passed = date.min
    for entry in entries:
        match entry.consequence, entry.position[1]:
            case DebtPassedValue(), _:
                passed = entry.on - DAY
            case PremiumsStopped(effective=due), Phase.EXPIRY:
                yield Lapse(due, entry.on - DAY, for_debt=False, has_come=True)
            case PolicyCancelled(), Phase.EXPIRY:
                issued = next(e.on for e in entries if e.position[1] is Phase.ISSUE)
                yield Lapse(issued, entry.on - DAY, for_debt=False, has_come=True)
            case LoanForeclosed(), Phase.DEBT:
                yield Lapse(passed, entry.on, for_debt=True, has_come=True)
    if policy and policy.unpaid and not grace.debt_comes_first(policy):
        last_day = grace.earliest_last_day(policy, rules)
        yield Lapse(policy.unpaid[0].due, last_day, for_debt=False, has_come=False)
    elif policy and (deadline := grace.debt_deadline(policy)):
        yield Lapse(passed, deadline, for_debt=True, has_come=False)


def after_reversal(trial: Trial) -> Fact | None:
    """A reversal that uncovers a premium leaves the owner the full notice, from its own date."""
    outcome = trial.outcome
    if not _may_rewrite_the_past(trial):
        return None
    newly = outcome.redone.reversals if outcome.redone else ()
    troubles = (grace.LapseWarned, DebtPassedValue, PremiumsStopped)
    # A late fact, or the end of a hold, can show what an earlier reversal had uncovered.
    since = next((e.on for e in outcome.added if isinstance(e.consequence, troubles)), date.max)
    since = max(since, trial.data.market.law.upgraded)
    known = trial.history().facts
    reversals = [f for name in trial.reversals() if isinstance(f := known[name], FactReversed)]
    by_day = {
        reversal.on: reversal
        for reversal in sorted(reversals, key=lambda reversal: reversal.position)
        if (reversal.reference in newly or reversal.on > since)
        and not isinstance(known[reversal.reverses], _ABOUT_GRACE)
    }
    owed = (_uncovered(trial, reversal, reversals) for reversal in by_day.values())
    return next(filter(None, owed), None)


def _uncovered(trial: Trial, reversal: FactReversed, every: list[FactReversed]) -> Fact | None:
    """Compares the policy on the reversal's day with and without that day's reversals."""
    day, rules = reversal.on, trial.rules
    was = _as_it_stood(trial, {r.reference for r in every if r.on < day}, day)
    now = _as_it_stood(trial, {r.reference for r in every if r.on <= day}, day)
    if was is None or now is None:
        return None
    expected = {lapse.last_day for lapse in was}
    lapse = next((lapse for lapse in now if lapse.last_day not in expected), None)
    if lapse is None:
        return None
    # A policy that had lapsed anyway, or was about to over the same premium, gains nothing.
    anyway = [
        other.last_day
        for other in was
        if other.last_day > lapse.since and (other.has_come or other.since == lapse.since)
    ]
    full = lapse.notice_from(day, rules)
    until = min([full, *anyway])
    return _owed(trial, lapse, until, "reversal", day if until == full else None, reversal)


def _as_it_stood(trial: Trial, reversals: set[str], day: date) -> list[Lapse] | None:
    """None if the policy was not written then, or cannot be run that far."""
    history = trial.history()
    told = history.facts_given(reversals)
    if (terms := written(told)) is None:
        return None
    differing = {f.position for f in told} ^ {f.position for f in trial.live_facts()}
    start = min([*differing, (day + DAY, Phase.ISSUE, "")])
    same_issue = terms == trial.policy.terms
    kept = [entry for entry in trial.entries() if entry.position < start] if same_issue else []
    opening = history.opening(terms)
    if same_issue:
        opening.first_cycled = trial.policy.first_cycled
    # A hold may have kept the policy from reaching some of the facts before the start.
    answered = {entry.cause for entry in kept}
    news = [fact for fact in told if fact.reference not in answered]
    progress = advance(fold(opening, kept), news, trial.data, day)
    if progress.stall:
        return None
    return list(lapses([*kept, *progress.entries], progress.policy, trial.data.rules(terms)))


def after_hold(trial: Trial) -> Fact | None:
    """No warning goes out during a hold, so the notice counts from the release."""
    if trial.before.hold in (None, trial.outcome.snapshot.hold):
        return None
    policy, history, today = trial.policy, trial.history(), trial.through
    rules = trial.rules
    holds = (r.on for r in reversed(history.records) if isinstance(r.event, PolicyHeld))
    held_on = next(holds, today)
    sent = [f for f in trial.live_facts() if isinstance(f, WarningSent) and f.role == "owner"]
    # A correction can hold a policy in its past, and the release then only repeats that.
    repeated = {r.on for r in history.records if isinstance(r.event, PremiumsStopped | Settlement)}
    for lapse in lapses(trial.entries(), policy, rules):
        if (
            held_on <= lapse.last_day
            and not grace.is_loaded_history(policy, rules, lapse.last_day)
            and not repeated & {lapse.last_day, lapse.last_day + DAY}
            and not any(told.due == lapse.due and told.on > lapse.since for told in sent)
            and (owed := _owed(trial, lapse, lapse.notice_from(today, rules), "hold", today))
        ):
            return owed
    return None


def as_announced(trial: Trial) -> Fact | None:
    """No correction ends coverage before the day that a warning gave, whatever it warned of."""
    if not _may_rewrite_the_past(trial):
        return None
    sent = [fact for fact in trial.live_facts() if isinstance(fact, WarningSent)]
    entries = trial.entries() if sent else []
    for lapse in lapses(entries, None, trial.rules):
        later = (told for told in sent if told.last_day > lapse.last_day)
        for told in sorted(later, key=lambda told: (told.last_day, told.position), reverse=True):
            earlier = [entry for entry in entries if entry.position < told.position]
            belied = told.due == lapse.since or lapse == _standing_lapse(trial, earlier)
            if belied and (owed := _owed(trial, lapse, told.last_day, "warning", None, told)):
                return owed
    return None


def _may_rewrite_the_past(trial: Trial) -> bool:
    """A redo that meets a hold is finished only by the release."""
    return trial.outcome.went_back or bool(trial.before.hold and trial.outcome.added)


def by_supervisor(trial: Trial) -> Fact | None:
    """An extension that comes after the lapse is put before it, so that it never happened."""
    refused = [e for e in trial.outcome.added if isinstance(e.consequence, FactRefused)]
    if not refused:
        return None
    waiting = {fact.reference: fact for fact in trial.before.waiting}
    known = trial.history().facts if trial.outcome.went_back else waiting
    for refusal in refused:
        request = known.get(refusal.cause)
        if isinstance(request, facts.GraceExtensionGranted):
            lapse = _standing_lapse(trial, [e for e in trial.entries() if e.place < refusal.place])
            # Dated at the last moment, so that the warnings already sent stay as they were.
            late = lapse and lapse._replace(since=lapse.last_day - DAY)
            if late and (owed := _owed(trial, late, request.until, "supervisor", None, request)):
                return owed
    return None


def _standing_lapse(trial: Trial, entries: list[Entry]) -> Lapse | None:
    """The last one, unless the owner has since reinstated, surrendered or chosen an option."""
    lapse = max(lapses(entries, None, trial.rules), default=None)
    answered = (
        entry
        for entry in entries
        if entry.cause and isinstance(entry.consequence, PlanRestored | CoverBought | Settlement)
    )
    return lapse if lapse and all(entry.on <= lapse.last_day for entry in answered) else None


def after_old_reversals(trial: Trial) -> Fact | None:
    """What `after_reversal` would have found, had it been there when each was made."""
    known = trial.history().facts
    every = [f for name in trial.reversals() if isinstance(f := known[name], FactReversed)]
    owed = (
        _uncovered(trial, reversal, every)
        for reversal in sorted(every, key=lambda reversal: reversal.position)
        if not isinstance(known[reversal.reverses], _ABOUT_GRACE)
    )
    return next(filter(None, owed), None)


def after_old_holds(trial: Trial) -> Fact | None:
    """What `after_hold` would have found, had it been there at each release."""
    policy, rules = trial.policy, trial.rules
    sent = [f for f in trial.live_facts() if isinstance(f, WarningSent) and f.role == "owner"]
    for held_on, released in _holds_before(trial.history(), rules.upgraded):
        for lapse in lapses(trial.entries(), policy, rules):
            until = lapse.notice_from(released, rules)
            if (
                held_on <= lapse.last_day
                and lapse.since < released
                and not grace.is_loaded_history(policy, rules, lapse.last_day)
                and not any(t.due == lapse.due and lapse.since < t.on < released for t in sent)
                and (owed := _owed(trial, lapse, until, "hold", released))
            ):
                return owed
    return None


def _holds_before(history: History, last_day: date) -> Iterator[tuple[date, date]]:
    """The days of each hold and its release. One in a redo counts from the day already reached."""
    held_on, reached = None, date.min
    for record in history.records:
        if isinstance(record.event, PolicyHeld):
            held_on = held_on or max(record.on, reached)
        elif isinstance(record.event, HoldLifted):
            if held_on and record.on <= last_day:
                yield held_on, record.on
            held_on = None
        elif record.key:
            reached = max(reached, record.on)


def _owed(
    trial: Trial,
    lapse: Lapse,
    until: date,
    cause: ExtensionCause,
    warn_from: date | None,
    source: Fact | None = None,
) -> Fact | None:
    """None if it would add nothing, or is on record already and has perhaps been reversed."""
    named = source.reference if source else None
    # The issue's reference is unique to the policy, and so makes this one unique in the book.
    content = repr((trial.policy.terms.reference, cause, named, lapse.since, until))
    reference = f"extension:{sha256(content.encode()).hexdigest()[:20]}"
    if until <= lapse.last_day or reference in trial.history().facts:
        return None
    return GraceExtensionOwed(
        reference=reference,
        on=lapse.since,
        until=until,
        cause=cause,
        warn_from=warn_from,
        source=named,
    )
