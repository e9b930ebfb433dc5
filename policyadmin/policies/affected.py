"""Which policies a change to reference data reaches, and how many a request has time for."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from time import monotonic

from django.db.models import Case, F, QuerySet, When
from django.db.models.functions import Greatest

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.holds import PolicyHeld
from policyadmin.contracts.market import (
    PRICE_WINDOW,
    Market,
    MissingData,
    Revision,
    index_feed,
    price_feed,
)
from policyadmin.contracts.product import ProductVersion
from policyadmin.contracts.riders import registry
from policyadmin.policies import affected_by_rules, affected_by_scales, queues
from policyadmin.policies.models import PolicyState
from policyadmin.reference.editing import Editor

# How long a web request goes on running policies. It is looked at after each page of them.
REQUEST_SECONDS = 5.0
PAGE = 25

_COMMONEST_HOLDS = 100


def touched(editor: Editor) -> Iterator[tuple[str, date]]:
    """Each policy that may have used a revised figure or rule, and the day to redo it from."""
    yield from affected_by_rules.touched(editor).items()
    yield from affected_by_scales.touched(editor)
    for version in _readers(editor.data, {revision.feed for revision in editor.revisions}):
        read = version.product.plan.feeds(version.product.code)
        revisions = sorted((r for r in editor.revisions if r.feed in read), key=lambda r: r.on)
        yield from _touched_of(version, revisions)


def releasable_by(editor: Editor) -> Iterator[str]:
    """The stalled policies that read a feed which the editor adds to, or one linked to it."""
    market = editor.data.market
    stalled, grown = releasable(market), set(editor.news)
    series = {getattr(event, "series", "") for news in editor.news.values() for _, event in news}
    grown |= {index_feed(earlier) for name in series for earlier in market.predecessors(name)}
    for version in _readers(editor.data, grown):
        yield from numbers(stalled & _policies_of(version))


def releasable(market: Market) -> QuerySet[PolicyState]:
    """The stalled policies, less those held for a figure that the market still lacks."""
    holds = (alike.hold for alike in queues.holds(_COMMONEST_HOLDS))
    lasting = [hold.reason for hold in holds if _still_lacks(market, hold)]
    return PolicyState.objects.filter(stalled=True).exclude(hold__in=lasting)


def numbers(rows: QuerySet[PolicyState]) -> list[str]:
    return list(rows.values_list("number", flat=True))


def pages(among: list[str], *, hurried: bool) -> Iterator[list[str]]:
    deadline = monotonic() + REQUEST_SECONDS
    for start in range(0, len(among), PAGE):
        yield among[start : start + PAGE]
        if hurried and monotonic() >= deadline:
            return


def _touched_of(version: ProductVersion, revisions: list[Revision]) -> Iterator[tuple[str, date]]:
    @cache
    def first_use(issued: date) -> date | None:
        return next(filter(None, (version.product.plan.reach(r, issued) for r in revisions)), None)

    # A debt is tested against the fund on monthly dates, and a test that it passes leaves no step.
    priced = any(revision.feed.startswith(price_feed("")) for revision in revisions)
    tested = When(loan_balance__gt=0, then=Greatest("last_step", "next_anniversary"))
    rows = _policies_of(version).annotate(
        read_to=Case(tested, default="last_step") if priced else F("last_step")
    )
    rows = rows.filter(read_to__gte=revisions[0].on - PRICE_WINDOW)
    for number, issued, read_to in rows.values_list("number", "policy__issue_date", "read_to"):
        if (since := first_use(issued)) and since <= read_to:
            yield number, since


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
        for versions in data.products.values()
        for version in versions
        if registry.feeds(version.product) & streams
    ]


def _policies_of(version: ProductVersion) -> QuerySet[PolicyState]:
    code, number = version.product.code, version.number
    return PolicyState.objects.filter(policy__product=code, policy__product_version=number)
