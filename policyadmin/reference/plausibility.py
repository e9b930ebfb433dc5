"""Catches a slipped decimal point or a wrong base period, and lets real history through."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from policyadmin.contracts.events import Event
from policyadmin.contracts.market import (
    IndexEvent,
    Market,
    MissingData,
    PriceCorrected,
    PricePublished,
)


class Bound(NamedTuple):
    """The largest believable ratio between neighbors: `at_once` times `yearly` for each year."""

    at_once: float
    yearly: float


# The CPI's largest move in a month is 6%, and in a year 24%. Its last change of base was threefold.
_INDEX = Bound(1.5, 1.25)
# Stocks have gained half in a month. A slipped decimal point is tenfold.
_PRICE = Bound(5.0, 3.0)


class Doubt(NamedTuple):
    # The series or fund, and the month or day, of the new figure.
    name: str
    on: date
    sentence: str


def doubts(market: Market, events: Sequence[Event]) -> Iterator[Doubt]:
    """`events` are the news of one stream, and `market` already has them."""
    first = events[0]
    if isinstance(first, IndexEvent):
        name, series = first.series, market.series(first.series)
        new = {event.month for event in events if isinstance(event, IndexEvent)}
        values = {}
        # A link's first month is looked at too, which shows up a wrong factor.
        for month in {*series.readings, *(link.month for link in series.links)}:
            with suppress(MissingData):
                values[month] = market.index(name, month).value
        yield from _jumps(name, values, new, _INDEX, "%Y-%m")
    elif isinstance(first, PricePublished | PriceCorrected):
        new = {event.on for event in events if isinstance(event, PricePublished | PriceCorrected)}
        yield from _jumps(first.fund, market.prices(first.fund).values, new, _PRICE, "%Y-%m-%d")


def _jumps(
    name: str, values: dict[date, Decimal], new: set[date], bound: Bound, style: str
) -> Iterator[Doubt]:
    for earlier, later in pairwise(sorted(values)):
        ratio, years = float(values[later] / values[earlier]), (later - earlier).days / 365
        far = max(ratio, 1 / ratio) > bound.at_once * bound.yearly ** min(years, 100)
        if far and (later in new or earlier in new):
            on, neighbor = (later, earlier) if later in new else (earlier, later)
            yield Doubt(
                name,
                on,
                f"{name} for {on:{style}} is {values[on]}, far from {values[neighbor]} for "
                f"{neighbor:{style}}. Check its decimal point and base period, and confirm it "
                "if it is right.",
            )
