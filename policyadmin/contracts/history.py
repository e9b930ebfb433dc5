"""A policy's recorded events, and the state that they fold to. Nothing here runs a rule."""

from collections.abc import Collection, Iterable, Sequence
from copy import copy
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct

from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.events import Consequence, Entry, Event, Fact, in_order
from policyadmin.contracts.facts import FactReversed, PolicyWritten
from policyadmin.contracts.holds import HoldLifted, PolicyHeld, RulesAccepted
from policyadmin.contracts.plans.registry import AnyYear
from policyadmin.contracts.policy import Policy, YearEnd
from policyadmin.contracts.riders.registry import AnyRider
from policyadmin.contracts.servicing.endings import Settlement
from policyadmin.contracts.servicing.loans import LoanGranted
from policyadmin.contracts.servicing.riders import RidersValued
from policyadmin.contracts.terms import Status
from policyadmin.plurals import counted


class ContractRedone(Event, frozen=True, kw_only=True):
    """The contract was run again. This reverses the consequences that no longer hold, and their
    postings; any replacement follows it, under the same date and key."""

    # The day of the first consequence undone, or else of the first reversal.
    since: date
    # A phrase: "the reversal R-17".
    reason: str
    # The references of the reversals that take effect with this.
    reversals: tuple[str, ...] = ()
    # The sequence numbers of the consequences reversed.
    undone: tuple[int, ...] = ()

    def sentence(self) -> str:
        undone = counted(len(self.undone), "entry was", "entries were")
        outcome = (
            f"{undone} undone, from {spelled(self.since)}" if self.undone else "Nothing was undone"
        )
        return f"The contract was run again, for {self.reason}. {outcome}."


class FirstCycled(Event, frozen=True, kw_only=True):
    """Grace that had run out by this day is loaded history, for which no warning is owed."""

    # The reference of the issue. One that replaces it is loaded afresh.
    issue: str
    through: date

    def sentence(self) -> str:
        return f"The policy was first brought up to date, through {spelled(self.through)}."


class Record(NamedTuple):
    """An event as the ledger has it. Only a consequence has a key and a version of the rules."""

    sequence: int
    on: date
    event: Event
    key: str | None
    rules: int | None
    recorded_at: datetime
    recorded_by: str


class Snapshot(Struct, omit_defaults=True):
    """All that a forward step needs: what a policy's row caches."""

    # None until an issue is recorded, and again once it is reversed.
    policy: Policy[AnyYear, AnyRider] | None = None
    # The facts not yet acted on, in order.
    waiting: tuple[Fact, ...] = ()
    hold: PolicyHeld | None = None
    reversed_issue: PolicyWritten | None = None
    # What `Policy` holds of this, kept while there is none for the issue that comes next.
    honored_loans: tuple[str, ...] = ()

    def add(self, facts: Collection[Fact]) -> None:
        self.waiting = in_order([*self.waiting, *facts])
        if self.policy is None and (terms := written(facts)):
            self.policy = Policy(terms, honored_loans=self.honored_loans)
            self.reversed_issue, self.honored_loans = None, ()

    @property
    def subject(self) -> Policy | None:
        """The policy to show: one whose issue was reversed appears as canceled."""
        if self.reversed_issue:
            return Policy(self.reversed_issue, status=Status.CANCELLED)
        return self.policy


def written(facts: Iterable[Fact]) -> PolicyWritten | None:
    return next((fact for fact in facts if isinstance(fact, PolicyWritten)), None)


def fold(policy: Policy, entries: Iterable[Entry]) -> Policy:
    """`policy` is used up."""
    for entry in entries:
        entry.consequence.apply(policy, entry.on)
        policy.position = entry.position
    return policy


class History:
    def __init__(self, records: Iterable[Record]) -> None:
        self.records = list(records)
        self.facts: dict[str, Fact] = {}
        self.reversals_in_effect: set[str] = set()
        self.hold: PolicyHeld | None = None
        self.rules_accepted = 0
        self._first_cycled: dict[str, date] = {}
        self._loans_of_first_release: dict[str, None] = {}
        standing: dict[int, tuple[Entry, Record]] = {}
        for record in self.records:
            event = record.event
            if isinstance(event, Consequence):
                assert record.key is not None
                entry = Entry.at_key(record.on, record.key, event)
                standing[record.sequence] = (entry, record)
                if record.rules == 1 and isinstance(event, LoanGranted):
                    self._loans_of_first_release[entry.cause] = None
            elif isinstance(event, ContractRedone):
                self.reversals_in_effect.update(event.reversals)
                for sequence in event.undone:
                    del standing[sequence]
            else:
                self._note(event)
        # The consequences that have not been undone, in the contract's order.
        self.standing = sorted(standing.values(), key=lambda pair: pair[0].place)

    def _note(self, event: Event) -> None:
        match event:
            case Fact():
                self.facts[event.reference] = event
            case PolicyHeld():
                self.hold = event
            case HoldLifted():
                self.hold = None
            case RulesAccepted():
                self.rules_accepted = event.rules_version
            case FirstCycled():
                self._first_cycled[event.issue] = event.through

    def opening(self, terms: PolicyWritten) -> Policy:
        """The policy before its first consequence."""
        first_cycled = self._first_cycled.get(terms.reference)
        return Policy(terms, first_cycled, tuple(self._loans_of_first_release))

    def with_facts(self, facts: Iterable[Fact]) -> "History":
        """As it would be if these had been recorded too."""
        other = copy(self)
        other.facts = self.facts | {fact.reference: fact for fact in facts}
        return other

    def entries(self, as_of: date = date.max) -> list[Entry]:
        return [entry for entry, _ in self.standing if entry.on <= as_of]

    def live_facts(self, more_reversals: Collection[str] = ()) -> list[Fact]:
        """The facts for the contract to act on, as recorded: no reversals, and none reversed."""
        return self.facts_given({*self.reversals_in_effect, *more_reversals})

    def facts_given(self, reversals: Collection[str]) -> list[Fact]:
        """The facts that would be live if these reversals, and no others, were in effect."""
        dead: set[str] = set()
        # Newest first, since a reversal that has itself been reversed reverses nothing.
        for reference, fact in reversed(self.facts.items()):
            if isinstance(fact, FactReversed) and reference in reversals and reference not in dead:
                dead.add(fact.reverses)
        return [
            fact
            for fact in self.facts.values()
            if not (isinstance(fact, FactReversed) or {fact.reference, fact.rests_on} & dead)
        ]

    def waiting_reversals(self) -> list[FactReversed]:
        return [
            fact
            for fact in self.facts.values()
            if isinstance(fact, FactReversed) and fact.reference not in self.reversals_in_effect
        ]

    def last_issue(self) -> PolicyWritten | None:
        return written(reversed(self.facts.values()))

    def replay(self, as_of: date = date.max) -> Snapshot:
        live, entries = self.live_facts(), self.entries(as_of)
        answered = {entry.cause for entry in entries}
        terms = written(live)
        snapshot = Snapshot(fold(self.opening(terms), entries)) if terms else self.without_issue()
        unanswered = (fact for fact in live if fact.reference not in answered)
        snapshot.waiting = in_order([*unanswered, *self.waiting_reversals()])
        snapshot.hold = self.hold
        return snapshot

    def without_issue(self) -> Snapshot:
        loans = tuple(self._loans_of_first_release)
        return Snapshot(reversed_issue=self.last_issue(), honored_loans=loans)

    def years(self, as_of: date = date.max) -> list[YearEnd]:
        """A row for the issue and each anniversary. After a default or a reinstatement has
        rewritten one, the later stands."""
        return list(whole_years_of(self.entries(as_of)).values())

    def rider_years(self, as_of: date = date.max) -> dict[int, RidersValued]:
        """What the riders added to each of those rows, by duration."""
        return rider_years_of(self.entries(as_of))

    def anniversary_debts(self, as_of: date = date.max) -> dict[int, Decimal]:
        """By duration, the loan balance once each anniversary's interest and dividend are in."""
        debts: dict[int, Decimal] = {}
        if terms := written(self.live_facts()):
            policy, step = self.opening(terms), None
            for entry in self.entries(as_of):
                entry.consequence.apply(policy, entry.on)
                if isinstance(entry.consequence, YearEnd):
                    step = entry.position
                elif isinstance(entry.consequence, Settlement):
                    step = None  # The last row has the values before the payout.
                if step == entry.position:
                    debts[policy.duration] = policy.loan_balance
        return debts


def whole_years_of(entries: Sequence[Entry]) -> dict[int, YearEnd]:
    """By duration, in order: the base plan's rows with the riders' figures added."""
    consequences, riders = (entry.consequence for entry in entries), rider_years_of(entries)
    rows = {row.duration: row for row in consequences if isinstance(row, YearEnd)}
    return {t: riders[t].added_to(rows[t]) if t in riders else rows[t] for t in sorted(rows)}


def rider_years_of(entries: Sequence[Entry]) -> dict[int, RidersValued]:
    valued = (e.consequence for e in entries if isinstance(e.consequence, RidersValued))
    return {each.duration: each for each in valued if each.duration is not None}
