"""How up to date the index series and fund prices are."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from policyadmin.contracts.calendar import add_months
from policyadmin.contracts.market import Market, index_feed, price_feed
from policyadmin.office.links import url
from policyadmin.office.parts.cells import Link, day, plainly

# A month's CPI comes out in the middle of the next.
_INDEX_MONTHS_BEHIND = 2
_PRICE_AGE = timedelta(days=7)


class Freshness(NamedTuple):
    feed: Link
    latest: str
    behind: bool


def freshness(market: Market, today: date) -> Iterator[Freshness]:
    for stream, series in sorted(market.all_series.items()):
        if series.readings:
            name, latest = stream.removeprefix(index_feed("")), max(series.readings)
            expected = add_months(today.replace(day=1), -_INDEX_MONTHS_BEHIND)
            # A series that has been linked to another is no longer published.
            behind = latest < expected and not series.succession(expected)
            yield Freshness(
                Link(plainly(name), url("index_series", name)), f"{latest:%B %Y}", behind
            )
    for stream, prices in sorted(market.all_quotations.items()):
        if stream.startswith(price_feed("")) and prices.dates:
            name, latest = stream.removeprefix(price_feed("")), prices.dates[-1]
            behind = today - latest > _PRICE_AGE
            yield Freshness(Link(name, url("fund_prices", name)), day(latest), behind)
