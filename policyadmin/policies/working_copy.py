"""One policy taken out to be worked on: its cached state, and the events not yet saved."""

import logging
from collections.abc import Sequence
from copy import copy
from datetime import date, datetime

import msgspec
from django.utils import timezone
from django.utils.functional import cached_property

from policyadmin.contracts import codec
from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import Entry, Event, Fact
from policyadmin.contracts.facts import ConversionRequested
from policyadmin.contracts.follow_ups import bring_up
from policyadmin.contracts.history import History, Record, Snapshot
from policyadmin.contracts.holds import HoldLifted, PolicyHeld
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.redo import Outcome
from policyadmin.contracts.servicing.exchange import ConversionGranted
from policyadmin.contracts.servicing.status import FactRefused
from policyadmin.ledger import reading
from policyadmin.ledger.chain import Head
from policyadmin.policies import columns, streams
from policyadmin.reference import feeds

logger = logging.getLogger(__name__)


class WorkingCopy:
    """Nothing done to a working copy reaches the database until `store.save`, so a quote is the
    same work as a posting, left unsaved."""

    def __init__(
        self,
        number: str,
        sequence: int,
        hash: bytes,
        cache_format: int,
        cached: str,
        next_due: date | None,
        revised_from: date | None,
        stalled: bool,
    ) -> None:
        self.number = number
        self.head = Head(sequence, hash)
        self.next_due = next_due
        self.revised_from = revised_from
        self.stalled = stalled
        self._cached = cached if cache_format == codec.CACHE_FORMAT or not sequence else None
        # The terms and people that the policy's listing was made from.
        self._listed: object = None
        self.news: list[streams.News] = []
        self.owes_notice = False
        self.queue: list[tuple] = []
        self.undone: list[int] = []
        # Whether a policy that a conversion issues may have to follow: see `successors`.
        self.touched_conversion = False

    @cached_property
    def snapshot(self) -> Snapshot:
        if self._cached is not None:
            try:
                snapshot = codec.decode_snapshot(self._cached)
            except msgspec.DecodeError:
                logger.warning("A cached policy was unreadable, and was rebuilt from the ledger")
            else:
                self._listed = snapshot.subject and _identity(snapshot.subject)
                return snapshot
        return self.history().replay()

    def rebuild(self) -> None:
        """Replace the cache with the ledger's replay, and have the next cycle look at it."""
        self.snapshot, self._listed, self.next_due = self.history().replay(), None, date.min

    def scratch(self) -> "WorkingCopy":
        """A copy to try things on."""
        other = copy(self)
        other.snapshot = copy(self.snapshot)
        other.news, other.queue, other.undone = list(self.news), [], []
        return other

    def revised(self, since: date | None) -> "WorkingCopy":
        """A scratch copy that is also to be redone from that day, if one is given."""
        other = self.scratch()
        other.revised_from = min(filter(None, (since, self.revised_from)), default=None)
        return other

    def history(self) -> History:
        """The saved events that this working copy knows of, and those waiting to be saved."""
        stored = reading.stream(streams.stream_of(self.number))[: self.head.sequence]
        records, now = [feeds.decoded(event) for event in stored], timezone.now()
        for sequence, draft in enumerate(map(streams.draft, self.news), self.head.sequence + 1):
            event = codec.decode_event(draft.name, draft.version, draft.body)
            on = draft.effective_date
            records.append(Record(sequence, on, event, draft.key, draft.rules, now, ""))
        return History(records)

    def data_known_at(self, moment: datetime) -> ReferenceData:
        return feeds.known_at(moment)

    def record(self, facts: Sequence[Fact]) -> None:
        """Add facts that `admission` has passed, for the next `bring_up` to act on."""
        self.snapshot.add(facts)
        self.news += facts
        self.next_due = min(self.next_due or date.max, self.snapshot.waiting[0].on)

    def new_listing(self) -> columns.Listing | None:
        """None unless the terms or the people have changed since the working copy was taken out."""
        policy = self.snapshot.subject
        if policy is None or _identity(policy) == self._listed:
            return None
        return columns.listing(self.number, policy)

    def note(self, event: Event, on: date) -> None:
        self.news.append(streams.Note(event, on))

    def bring_up(self, data: ReferenceData, through: date) -> Outcome:
        outcome = bring_up(self.snapshot, self, data, through, self.revised_from)
        self._gather(outcome)
        self.touched_conversion |= _touches_conversion(self.snapshot, outcome)
        self._note_hold(outcome.snapshot.hold, outcome.stall.day if outcome.stall else through)
        self.snapshot, self.stalled = outcome.snapshot, outcome.stall is not None
        if outcome.reconciled:
            self.revised_from = None
        # Whatever is left undone waits for another day, so that a run always comes to its end.
        next_day = through if self.stalled else outcome.next_day
        self.next_due = max(next_day, through + DAY) if next_day else None
        return outcome

    def hold(self, reason: str, through: date) -> None:
        """Set the policy aside after a failure that no rule foresaw, dropping any part result."""
        self.news, self.queue, self.undone, self.owes_notice = [], [], [], False
        self.touched_conversion = False
        hold = PolicyHeld(cause="failure", reason=reason)
        self._note_hold(hold, through)
        self.snapshot.hold, self.stalled, self.next_due = hold, True, through + DAY

    def _gather(self, outcome: Outcome) -> None:
        if first := outcome.first_cycled:
            self.note(first, first.through)
        self.news += outcome.facts
        if redone := outcome.redone:
            lines = streams.reversing_lines((e.on, e.consequence) for e, _ in outcome.undone)
            self.news.append(streams.Note(redone, redone.since, lines))
            self.undone += redone.undone
        reached = self.snapshot.policy and self.snapshot.policy.position
        # A late fact can add to what a notice told, even though it undoes nothing.
        if redone or (reached and outcome.added and outcome.added[0].position < reached):
            self.owes_notice = True
        # A new state rule can change whether a lapse needs a warning, and undo nothing.
        if self.revised_from and outcome.snapshot.policy and outcome.snapshot.policy.unpaid:
            self.owes_notice = True
        for entry in outcome.added:
            self.news.append(entry)
            if entry.consequence.notice:
                self.owes_notice = True
            if matter := entry.consequence.attention():
                self.queue.append(self._queue_item(entry, matter))

    def _queue_item(self, entry: Entry, matter: str) -> tuple:
        sequence = self.head.sequence + len(self.news)
        refused = isinstance(entry.consequence, FactRefused)
        return (self.number, sequence, entry.on, entry.cause, refused, matter, None, "", "")

    def _note_hold(self, hold: PolicyHeld | None, on: date) -> None:
        if hold != self.snapshot.hold:
            self.note(hold or HoldLifted(), on)


def _touches_conversion(before: Snapshot, outcome: Outcome) -> bool:
    if any(isinstance(fact, ConversionRequested) for fact in before.waiting):
        return True
    changed = (*outcome.added, *(entry for entry, _ in outcome.undone)) if outcome.went_back else ()
    return any(isinstance(entry.consequence, ConversionGranted) for entry in changed)


def _identity(policy: Policy) -> object:
    return (policy.terms, policy.changed_people)
