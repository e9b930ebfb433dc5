"""Reading reference data from the ledger, and appending to it."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any

import msgspec

from policyadmin.contracts import codec, law
from policyadmin.contracts.catalogue import ProductDefined, ReferenceData
from policyadmin.contracts.dividend_scales import DividendScales
from policyadmin.contracts.events import Event
from policyadmin.contracts.history import Record
from policyadmin.contracts.market import IndexSeries, Market, Quotations
from policyadmin.contracts.product import ProductVersion
from policyadmin.ledger import locks, reading
from policyadmin.ledger.chain import Stored
from policyadmin.ledger.models import LedgerEvent
from policyadmin.ledger.writing import Batch, Draft
from policyadmin.reference.models import Feed
from policyadmin.refusal import Refusal

CALENDAR = "calendar"

_FEED_TYPES: dict[str, Any] = {
    "index": IndexSeries,
    "prices": Quotations,
    "rates": Quotations,
    "dividends": DividendScales,
    law.FEED: law.Law,
}

# Each stream as last folded in this process, with the hash that says whether it still holds.
# Keeping the product versions keeps their factor tables.
_folded: dict[str, tuple[bytes, Any]] = {}


def product_feed(code: str) -> str:
    return f"product:{code}"


def current() -> ReferenceData:
    """One small query, unless a stream has grown since the last call. Do not change the result."""
    heads = dict(Feed.objects.exclude(stream=CALENDAR).values_list("stream", "hash"))
    folded = {name: _folded[name] for name in heads if _folded.get(name, (b"",))[0] == heads[name]}
    if grown := heads.keys() - folded.keys():
        for name, events in reading.streams(grown).items():
            folded[name] = _folded[name] = (events[-1].hash, _fold(name, events))
    return _assemble({name: feed for name, (_, feed) in folded.items()})


def held_steady() -> ReferenceData:
    """The current data, which nobody can change until this transaction ends."""
    locks.lock("reference", shared=True)
    return current()


def known_at(moment: datetime) -> ReferenceData:
    if not _events().filter(recorded_at__gt=moment).exists():
        return current()
    streams = reading.by_stream(_events().filter(recorded_at__lte=moment))
    return _assemble({name: _fold(name, events) for name, events in streams.items()})


def records(name: str) -> list[Record]:
    return [decoded(event) for event in reading.stream(name)]


def decoded(stored: Stored) -> Record:
    try:
        event = codec.decode_event(stored.name, stored.version, stored.body)
    except (ValueError, msgspec.DecodeError) as error:
        raise Refusal(
            f"Event {stored.sequence} of {stored.stream} cannot be read ({error}). "
            "`policyadmin verify` tells whether it has been altered."
        ) from error
    on, at, by = stored.effective_date, stored.recorded_at, stored.recorded_by
    return Record(stored.sequence, on, event, stored.key, stored.rules, at, by)


def append(news: Mapping[str, Sequence[tuple[date, Event]]], by: str) -> None:
    """The caller holds the lock that keeps other writers of these streams out."""
    batch = Batch(by)
    for name, events in news.items():
        feed, _ = Feed.objects.get_or_create(stream=name)
        drafts = (Draft(type(e).__name__, e.version, on, codec.encode(e)) for on, e in events)
        [(feed.sequence, feed.hash)] = batch.append([(name, feed.head, drafts)])
        feed.save()


def _events() -> Any:
    names = list(Feed.objects.exclude(stream=CALENDAR).values_list("stream", flat=True))
    return LedgerEvent.objects.filter(stream__in=names)


def _fold(name: str, stored: Iterable[Stored]) -> Any:
    events = [decoded(event).event for event in stored]
    if name.startswith("product:"):
        defined = [event for event in events if isinstance(event, ProductDefined)]
        return [ProductVersion(n, e.product, e.tables) for n, e in enumerate(defined, 1)]
    feed = _FEED_TYPES[name.partition(":")[0]]()
    for event in events:
        feed.apply(event)
    return feed


def _assemble(feeds: dict[str, Any]) -> ReferenceData:
    return ReferenceData(
        {feed[0].product.code: feed for feed in feeds.values() if isinstance(feed, list)},
        Market(
            {name: feed for name, feed in feeds.items() if isinstance(feed, IndexSeries)},
            {name: feed for name, feed in feeds.items() if isinstance(feed, Quotations)},
            feeds.get(law.FEED),
            {name: feed for name, feed in feeds.items() if isinstance(feed, DividendScales)},
        ),
    )
