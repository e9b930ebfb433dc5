"""Changing reference data, and redoing the policies that used the old figures."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Least
from django.utils import timezone

from policyadmin.ledger import locks
from policyadmin.plurals import counted
from policyadmin.policies import affected, queues
from policyadmin.policies.advancing import Tally, advance_chunk
from policyadmin.policies.models import PolicyState
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date
from policyadmin.reference.change import Change
from policyadmin.reference.editing import Editor
from policyadmin.reference.plausibility import Doubt
from policyadmin.refusal import Refusal

_MOST_DOUBTS = 20


class Unconfirmed(Refusal):
    def __init__(self, doubts: list[Doubt]) -> None:
        super().__init__("\n".join(doubt.sentence for doubt in doubts[:_MOST_DOUBTS]))
        self.doubts = doubts


class FollowUp(NamedTuple):
    redone: int
    released: int
    waiting: int

    def sentence(self) -> str:
        """Empty if no policy was touched."""
        outcomes = (
            (self.redone, "worked out again"),
            (self.released, "released from a hold"),
            (self.waiting, "left for the next cycle to bring up to date"),
        )
        return " ".join(
            f"{counted(count, 'policy was', 'policies were')} {outcome}."
            for count, outcome in outcomes
            if count
        )


def refuse_doubtful(editor: Editor) -> None:
    if doubts := editor.doubts():
        raise Unconfirmed(doubts)


def draft() -> Editor:
    """An editor whose changes are never written."""
    return Editor(feeds.current(), timezone.localdate())


@contextmanager
def revising(by: str, *, confirmed: bool = False) -> Iterator[Editor]:
    """Record what the block does to its editor, and mark the policies for the next cycle to redo.

    The lock waits for chunks in flight, so that none can go on using a figure after this has
    picked its policies. Figures far from their neighbors are refused unless `confirmed`.
    """
    with transaction.atomic():
        locks.lock("reference")
        editor = draft()
        yield editor
        if not confirmed:
            refuse_doubtful(editor)
        feeds.append(editor.news, by)
        groups: dict[date, list[str]] = defaultdict(list)
        for number, since in affected.touched(editor):
            groups[since].append(number)
        for since, numbers in groups.items():
            PolicyState.objects.filter(number__in=numbers).update(
                revised_from=Least("revised_from", Value(since)),
                next_due=Least("next_due", Value(since)),
            )


def make_change(change: Change, by: str, *, confirmed: bool = False) -> Editor:
    with revising(by, confirmed=confirmed) as editor:
        change.make(editor)
    return editor


def follow_up(by: str) -> FollowUp:
    """Redo the policies that used an old figure and release those that lacked one, for as long as
    a web request may. Call it once the change has committed. The next cycle does the rest."""
    reached, held, tally = business_date(), queues.held().count(), Tally()
    through = reached or date.min
    stalled = affected.numbers(affected.releasable(feeds.current().market)) if reached else []
    # A policy that its redo leaves held keeps its mark, and waits for another day.
    marked = _marked().filter(Q(stalled=False) | Q(next_due__lte=through))
    # The marked come first, since a stalled policy may well stay so however often it is tried.
    numbers = list(dict.fromkeys([*affected.numbers(marked), *stalled]))
    for page in affected.pages(numbers, hurried=True):
        tally += advance_chunk(PolicyState.objects.filter(number__in=page), through, by)
    released = max(0, held - queues.held().count())
    return FollowUp(tally["redone"], released, len(numbers) - tally["policies"])


def redo_corrected(by: str) -> tuple[int, int]:
    """Redo every marked policy, however long it takes. Returns how many were redone, and how many
    are held: only a cycle tries those again."""
    through, tally = business_date() or date.min, Tally()
    while done := advance_chunk(_marked().filter(stalled=False), through, by):
        tally += done
    return tally["redone"], _marked().count()


def _marked() -> QuerySet[PolicyState]:
    return PolicyState.objects.filter(revised_from__isnull=False)
