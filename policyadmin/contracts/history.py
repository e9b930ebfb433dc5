"""A policy's recorded events, and the state that they fold to. Nothing here runs a rule."""

from collections.abc import Collection, Iterable
from datetime import date, datetime
from typing import NamedTuple

from msgspec import Struct

from policyadmin.contracts.calendar import spelt
from policyadmin.contracts.events import Consequence, Entry, Event, Fact, in_order
from policyadmin.contracts.facts import FactReversed, PolicyWritten
from policyadmin.contracts.families.registry import AnyYear
from policyadmin.contracts.holds import HoldLifted, PolicyHeld, RulesAccepted
from policyadmin.contracts.policy import Policy, YearEnd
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
            f"{undone} undone, from {spelt(self.since)}" if self.undone else "Nothing was undone"
        )
        return f"The contract was run again, for {self.reason}. {outcome}."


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
    policy: Policy[AnyYear] | None = None
    # The facts not yet acted on, in order.
    waiting: tuple[Fact, ...] = ()
    hold: PolicyHeld | None = None
    reversed_issue: PolicyWritten | None = None

    def add(self, facts: Collection[Fact]) -> None:
        self.waiting = in_order([*self.waiting, *facts])
        if self.policy is None and (terms := written(facts)):
            self.policy, self.reversed_issue = Policy(terms), None

    @property
    def subject(self) -> Policy | None:
        """The policy to show: one whose issue was reversed appears as cancelled."""
        if self.reversed_issue:
            return Policy(self.reversed_issue, status=Status.CANCELLED)
        return self.policy


def written(facts: Iterable[Fact]) -> PolicyWritten | None:
    return next((fact for fact in facts if isinstance(fact, PolicyWritten)), None)


def fold(terms: PolicyWritten, entries: Iterable[Entry]) -> Policy:
    policy: Policy = Policy(terms)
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
        standing: dict[int, tuple[Entry, Record]] = {}
        for record in self.records:
            event = record.event
            if isinstance(event, Consequence):
                assert record.key is not None
                standing[record.sequence] = (Entry.at_key(record.on, record.key, event), record)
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

    def entries(self, as_of: date = date.max) -> list[Entry]:
        return [entry for entry, _ in self.standing if entry.on <= as_of]

    def live_facts(self, more_reversals: Collection[str] = ()) -> list[Fact]:
        """The facts for the contract to act on, as recorded: no reversals, and none reversed."""
        dead: set[str] = set()
        # Newest first, since a reversal that has itself been reversed reverses nothing.
        for reference, fact in reversed(self.facts.items()):
            in_effect = reference in self.reversals_in_effect or reference in more_reversals
            if isinstance(fact, FactReversed) and in_effect and reference not in dead:
                dead.add(fact.reverses)
        facts = self.facts.values()
        return [f for f in facts if f.reference not in dead and not isinstance(f, FactReversed)]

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
        return Snapshot(
            policy=fold(terms, entries) if terms else None,
            waiting=in_order(
                [*(f for f in live if f.reference not in answered), *self.waiting_reversals()]
            ),
            hold=self.hold,
            reversed_issue=None if terms else self.last_issue(),
        )

    def years(self, as_of: date = date.max) -> list[YearEnd]:
        """A row for the issue and each anniversary. After a default or a reinstatement has
        rewritten one, the later stands."""
        consequences = (entry.consequence for entry in self.entries(as_of))
        rows = {row.duration: row for row in consequences if isinstance(row, YearEnd)}
        return [rows[duration] for duration in sorted(rows)]
