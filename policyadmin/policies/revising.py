"""Changing reference data, and finding the policies that must be redone for it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Least
from django.utils import timezone

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.market import PRICE_WINDOW
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.product import ProductVersion
from policyadmin.contracts.standing import Standing, standing
from policyadmin.ledger import locks
from policyadmin.policies import queues, store
from policyadmin.policies.advancing import Tally, advance_chunk, wake_stalled
from policyadmin.policies.folder import Folder
from policyadmin.policies.models import PolicyState
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date
from policyadmin.reference.changes import Change
from policyadmin.reference.editing import Editor
from policyadmin.reference.plausibility import Doubt
from policyadmin.refusal import Refusal

_EXAMPLES = 20
_PAGE = 500


class Unconfirmed(Refusal):
    def __init__(self, doubts: list[Doubt]) -> None:
        super().__init__("\n".join(doubt.sentence for doubt in doubts[:_EXAMPLES]))
        self.doubts = doubts


class Moved(NamedTuple):
    number: str
    before: Standing
    after: Standing


@dataclass
class Impact:
    """What a change would do to the book."""

    changed: int = 0
    released: int = 0
    death_benefit: Decimal = ZERO
    cash_value: Decimal = ZERO
    examples: list[Moved] = field(default_factory=list)

    def sentence(self) -> str:
        released = f" {self.released:,} of them would be released from a hold." * bool(
            self.released
        )
        return (
            f"{self.changed:,} {'policy' if self.changed == 1 else 'policies'} would change: death "
            f"benefits by {dollars(self.death_benefit)} and cash values by "
            f"{dollars(self.cash_value)} in all.{released}"
        )


class FollowUp(NamedTuple):
    redone: int
    released: int

    def sentence(self) -> str:
        """Empty if no policy was touched."""
        outcomes = ((self.redone, "worked out again"), (self.released, "released from a hold"))
        return " ".join(
            f"{count:,} {'policy was' if count == 1 else 'policies were'} {outcome}."
            for count, outcome in outcomes
            if count
        )


def refuse_doubtful(editor: Editor) -> None:
    if doubts := editor.doubts():
        raise Unconfirmed(doubts)


def draft() -> Editor:
    """An editor whose changes are never written, for `impact`."""
    return Editor(feeds.current(), timezone.localdate())


@contextmanager
def revising(by: str, *, confirmed: bool = False) -> Iterator[Editor]:
    """Record what the block does to its editor, and mark the policies for the next cycle to redo.

    The lock waits for chunks in flight, so that none can go on using a figure after this has
    picked its policies. Figures far from their neighbours are refused unless `confirmed`.
    """
    with transaction.atomic():
        locks.lock("reference")
        editor = draft()
        yield editor
        if not confirmed:
            refuse_doubtful(editor)
        feeds.append(editor.news, by)
        for since, rows in _touched(editor):
            rows.update(
                revised_from=Least("revised_from", Value(since)),
                next_due=Least("next_due", Value(since)),
            )


def preview(change: Change) -> tuple[Editor, Impact]:
    """The editor tells what would be recorded (`news`), and what needs confirming (`doubts`)."""
    editor = draft()
    change.make(editor)
    return editor, impact(editor)


def make_change(change: Change, by: str, *, confirmed: bool = False) -> Editor:
    with revising(by, confirmed=confirmed) as editor:
        change.make(editor)
    return editor


def follow_up(by: str) -> FollowUp:
    """Redo the policies that used an old figure, and release those that lacked one.

    Call it once the change has committed. Whatever it leaves undone, the next cycle does.
    """
    return FollowUp(redo_now(by)["redone"], _release_now(by))


def redo_now(by: str) -> Tally:
    """Redo the marked policies without waiting for the cycle."""
    through, tally = business_date() or date.min, Tally()
    marked = PolicyState.objects.filter(revised_from__isnull=False)
    # A policy that its redo leaves held keeps its mark, and must not be taken twice.
    rows = marked.filter(Q(stalled=False) | Q(next_due__lte=through))
    while done := advance_chunk(rows, through, by):
        tally += done
    return tally


def _release_now(by: str) -> int:
    """Try the held policies again without waiting for the cycle, and count those released."""
    if (through := business_date()) is None:
        return 0
    stalled = PolicyState.objects.filter(stalled=True)
    before = queues.held().count()
    with transaction.atomic():
        wake_stalled(through)
    while advance_chunk(stalled.filter(next_due__lte=through), through, by):
        pass
    return max(0, before - queues.held().count())


def impact(editor: Editor) -> Impact:
    """Run every policy that the change could touch or release, with it and without."""
    through, result = business_date() or date.min, Impact()
    candidates: dict[str, date | None] = {}
    for version in _readers(editor.data, set(editor.news)):
        held = _policies_of(version).filter(stalled=True)
        candidates |= dict.fromkeys(held.values_list("number", flat=True))
    for since, rows in _touched(editor):
        candidates |= dict.fromkeys(rows.values_list("number", flat=True), since)
    numbers = iter(sorted(candidates))
    while page := list(islice(numbers, _PAGE)):
        for number, folder in store.read(page).items():
            _compare(folder, candidates[number], editor, through, result)
    return result


def _compare(
    folder: Folder, since: date | None, editor: Editor, through: date, result: Impact
) -> None:
    revised = folder.scratch()
    revised.revised_from = min(filter(None, (since, folder.revised_from)), default=None)
    old, new = folder.bring_up(editor.recorded, through), revised.bring_up(editor.data, through)
    if (old.added, old.undone) == (new.added, new.undone) or new.snapshot.policy is None:
        return
    before = standing(old.snapshot, editor.recorded, through)
    after = standing(new.snapshot, editor.data, through)
    result.changed += 1
    result.released += bool(before.hold and not after.hold)
    result.death_benefit += after.death_benefit - before.death_benefit
    result.cash_value += after.cash_value - before.cash_value
    if len(result.examples) < _EXAMPLES:
        result.examples.append(Moved(folder.number, before, after))


def _touched(editor: Editor) -> Iterator[tuple[date, QuerySet[PolicyState]]]:
    """The policies that may have used a revised figure, grouped by the day to redo them from."""
    for version in _readers(editor.data, {revision.feed for revision in editor.revisions}):
        plan = version.product.plan
        read = plan.feeds(version.product.code)
        revisions = sorted((r for r in editor.revisions if r.feed in read), key=lambda r: r.on)
        rows = _policies_of(version).filter(last_step__gte=revisions[0].on - PRICE_WINDOW)
        groups: dict[date, list[date]] = {}
        for issued in rows.values_list("policy__issue_date", flat=True).distinct():
            if since := next(filter(None, (plan.reach(r, issued) for r in revisions)), None):
                groups.setdefault(since, []).append(issued)
        for since, issue_dates in groups.items():
            yield since, rows.filter(policy__issue_date__in=issue_dates, last_step__gte=since)


def _readers(data: ReferenceData, streams: set[str]) -> list[ProductVersion]:
    return [
        version
        for code, versions in data.products.items()
        for version in versions
        if version.product.plan.feeds(code) & streams
    ]


def _policies_of(version: ProductVersion) -> QuerySet[PolicyState]:
    code, number = version.product.code, version.number
    return PolicyState.objects.filter(policy__product=code, policy__product_version=number)
