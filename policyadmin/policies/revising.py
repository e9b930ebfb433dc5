"""Changing reference data, and finding the policies that must be redone for it."""

import random
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache
from time import monotonic
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Least
from django.utils import timezone

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.holds import PolicyHeld
from policyadmin.contracts.market import PRICE_WINDOW, Market, MissingData, Revision
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.product import ProductVersion
from policyadmin.contracts.standing import Standing, standing
from policyadmin.ledger import locks
from policyadmin.policies import queues, store
from policyadmin.policies.advancing import Tally, advance_chunk
from policyadmin.policies.folder import Folder
from policyadmin.policies.models import PolicyState
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date
from policyadmin.reference.changes import Change
from policyadmin.reference.editing import Editor
from policyadmin.reference.plausibility import Doubt
from policyadmin.refusal import Refusal

# How long a web request goes on running policies. It is looked at after each page of them.
REQUEST_SECONDS = 5.0
PAGE = 25

_EXAMPLES = 20
_COMMONEST_HOLDS = 100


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
    """What a change would do to the book. The counts and sums are of the policies examined."""

    # The policies that the change could touch or release.
    candidates: int
    examined: int = 0
    changed: int = 0
    released: int = 0
    death_benefit: Decimal = ZERO
    cash_value: Decimal = ZERO
    examples: list[Moved] = field(default_factory=list)

    @property
    def is_exact(self) -> bool:
        return self.examined == self.candidates

    def sentence(self) -> str:
        sums = (
            f"death benefits by {dollars(self.death_benefit)} and cash values by "
            f"{dollars(self.cash_value)} in all."
        )
        if self.released:
            sums += f" {self.released:,} of them would be released from a hold."
        if self.is_exact:
            counted = _policies(self.changed)
            return f"{counted} would change: {sums}" if self.changed else "No policy would change."
        scale = Decimal(self.candidates) / self.examined
        return (
            f"Up to {self.candidates:,} policies would change. In a random sample of "
            f"{self.examined:,} of them, {self.changed:,} would: {sums} At that rate, death "
            f"benefits would change by about {_roughly(scale * self.death_benefit)} and cash "
            f"values by about {_roughly(scale * self.cash_value)} over the whole book."
        )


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
            f"{_policies(count)} {'was' if count == 1 else 'were'} {outcome}."
            for count, outcome in outcomes
            if count
        )


def _policies(count: int) -> str:
    return "1 policy" if count == 1 else f"{count:,} policies"


def _roughly(amount: Decimal) -> str:
    return dollars(Decimal(f"{amount:.2g}")).removesuffix(".00")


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
    picked its policies. Figures far from their neighbours are refused unless `confirmed`.
    """
    with transaction.atomic():
        locks.lock("reference")
        editor = draft()
        yield editor
        if not confirmed:
            refuse_doubtful(editor)
        feeds.append(editor.news, by)
        groups: dict[date, list[str]] = defaultdict(list)
        for number, since in _touched(editor):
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


def preview(change: Change, *, exact: bool = False) -> tuple[Editor, Impact]:
    """The editor tells what would be recorded (`news`), and what needs confirming (`doubts`)."""
    editor = draft()
    change.make(editor)
    return editor, impact(editor, exact=exact)


def impact(editor: Editor, *, exact: bool = True) -> Impact:
    """Run the policies that the change could touch or release, with it and without.

    Unless `exact`, that is as many as a web request has time for, taken at random.
    """
    candidates: dict[str, date | None] = {}
    releasable = _releasable(editor.data.market)
    for version in _readers(editor.data, set(editor.news)):
        candidates |= dict.fromkeys(_numbers(releasable & _policies_of(version)))
    candidates.update(_touched(editor))
    numbers = sorted(candidates)
    # Seeded, so that whoever approves the change is shown much the same sample.
    random.Random(0).shuffle(numbers)
    through, result = business_date() or date.min, Impact(len(numbers))
    for page in _pages(numbers, hurried=not exact):
        for number, folder in store.read(page).items():
            _compare(folder, candidates[number], editor, through, result)
    result.examples.sort()
    return result


def follow_up(by: str) -> FollowUp:
    """Redo the policies that used an old figure and release those that lacked one, for as long as
    a web request may. Call it once the change has committed. The next cycle does the rest."""
    reached, held, tally = business_date(), queues.held().count(), Tally()
    through = reached or date.min
    stalled = _numbers(_releasable(feeds.current().market)) if reached else []
    # The marked come first, since a stalled policy may well stay so however often it is tried.
    numbers = list(dict.fromkeys([*_numbers(_marked(through)), *stalled]))
    for page in _pages(numbers, hurried=True):
        tally += advance_chunk(PolicyState.objects.filter(number__in=page), through, by)
    released = max(0, held - queues.held().count())
    return FollowUp(tally["redone"], released, len(numbers) - tally["policies"])


def redo_now(by: str) -> Tally:
    """Redo all the marked policies, however long it takes."""
    through, tally = business_date() or date.min, Tally()
    while done := advance_chunk(_marked(through), through, by):
        tally += done
    return tally


def awaits_redo(number: str) -> bool:
    return PolicyState.objects.filter(number=number, revised_from__isnull=False).exists()


def _pages(numbers: list[str], *, hurried: bool) -> Iterator[list[str]]:
    deadline = monotonic() + REQUEST_SECONDS
    for start in range(0, len(numbers), PAGE):
        yield numbers[start : start + PAGE]
        if hurried and monotonic() >= deadline:
            return


def _compare(
    folder: Folder, since: date | None, editor: Editor, through: date, result: Impact
) -> None:
    result.examined += 1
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


def _touched(editor: Editor) -> Iterator[tuple[str, date]]:
    """Each policy that may have used a revised figure, and the day to redo it from."""
    for version in _readers(editor.data, {revision.feed for revision in editor.revisions}):
        read = version.product.plan.feeds(version.product.code)
        revisions = sorted((r for r in editor.revisions if r.feed in read), key=lambda r: r.on)
        yield from _touched_of(version, revisions)


def _touched_of(version: ProductVersion, revisions: list[Revision]) -> Iterator[tuple[str, date]]:
    @cache
    def first_use(issued: date) -> date | None:
        return next(filter(None, (version.product.plan.reach(r, issued) for r in revisions)), None)

    rows = _policies_of(version).filter(last_step__gte=revisions[0].on - PRICE_WINDOW)
    for number, issued, last_step in rows.values_list("number", "policy__issue_date", "last_step"):
        if (since := first_use(issued)) and last_step and since <= last_step:
            yield number, since


def _marked(through: date) -> QuerySet[PolicyState]:
    # A policy that its redo leaves held keeps its mark, and must not be taken twice.
    marked = PolicyState.objects.filter(revised_from__isnull=False)
    return marked.filter(Q(stalled=False) | Q(next_due__lte=through))


def _releasable(market: Market) -> QuerySet[PolicyState]:
    """The stalled policies, less those held for a figure that the market still lacks."""
    holds = (alike.hold for alike in queues.holds(_COMMONEST_HOLDS))
    lasting = [hold.reason for hold in holds if _still_lacks(market, hold)]
    return PolicyState.objects.filter(stalled=True).exclude(hold__in=lasting)


def _still_lacks(market: Market, hold: PolicyHeld) -> bool:
    look_up = {"missing_index": market.index, "missing_price": market.price}.get(hold.cause)
    try:
        if look_up and hold.source and hold.figure_for:
            look_up(hold.source, hold.figure_for)
    except MissingData as missing:
        return missing.hold == hold
    return False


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


def _numbers(rows: QuerySet[PolicyState]) -> list[str]:
    return list(rows.values_list("number", flat=True))
