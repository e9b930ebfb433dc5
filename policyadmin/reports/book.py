"""Reading the whole book a page at a time, so that memory does not grow with it."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from django.db.models import QuerySet

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import Entry
from policyadmin.contracts.history import History, Snapshot
from policyadmin.contracts.policy import Policy
from policyadmin.policies import store, streams
from policyadmin.policies.models import PolicyState
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.reference import feeds

T = TypeVar("T")

# Policies read at once. Forty years of monthly premiums are two thousand events for each.
PAGE = 100


class Dossier(NamedTuple):
    """A policy's cached state, its history, or both: whichever the days asked about need."""

    number: str
    cached: Snapshot | None
    history: History | None

    def on(self, day: date) -> Policy | None:
        """The policy at the end of the day, if it was written by then and had not ended."""
        if self.cached and _settled(self.cached, day):
            policy = self.cached.policy
        else:
            assert self.history is not None
            policy = self.history.replay(day).policy
        return policy if policy and policy.terms.on <= day and policy.covered else None

    def entries(self, through: date) -> list[Entry]:
        """Empty for a policy to which nothing has happened since the first day asked about."""
        return self.history.entries(through) if self.history else []


def dossiers(first_day: date, known_at: datetime | None) -> Iterator[Dossier]:
    """Every policy in order of number, able to tell how it stood on that day or any later one."""
    for copies in _pages(PolicyState.objects.order_by("number")):
        moved = [f.number for f in copies if known_at or not _settled(f.snapshot, first_day)]
        histories = streams.histories(moved, known_at)
        for working in copies:
            history = histories.get(working.number)
            # A policy that was written to between the two readings is told from the later alone.
            stale = known_at or (history and len(history.records) != working.head.sequence)
            yield Dossier(working.number, None if stale else working.snapshot, history)


def cached(rows: QuerySet[PolicyState]) -> Iterator[tuple[str, Policy]]:
    """The policies of these rows, as they stand and in the rows' order."""
    for working in chain.from_iterable(_pages(rows)):
        if policy := working.snapshot.policy:
            yield working.number, policy


def reference_data(known_at: datetime | None) -> ReferenceData:
    return feeds.known_at(known_at) if known_at else feeds.current()


def batches(items: Iterable[T], size: int) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


def _pages(rows: QuerySet[PolicyState]) -> Iterator[list[WorkingCopy]]:
    for numbers in batches(rows.values_list("number", flat=True).iterator(), PAGE):
        yield list(store.read(numbers).values())


def _settled(snapshot: Snapshot, day: date) -> bool:
    policy = snapshot.policy
    return policy is None or policy.position is None or policy.position[0] <= day
