"""The series, funds and products that have figures on record, or that a product needs them for."""

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.dividend_scales import dividend_feed
from policyadmin.contracts.market import index_feed, price_feed, rate_feed
from policyadmin.contracts.riders import registry


def series(data: ReferenceData) -> list[str]:
    linked = (link for known in data.market.all_series.values() for link in known.links)
    return sorted(_named(data, index_feed("")) | {link.successor for link in linked})


def funds(data: ReferenceData) -> list[str]:
    return sorted(_named(data, price_feed("")))


def credited_products(data: ReferenceData) -> list[str]:
    return sorted(_named(data, rate_feed("")))


def participating_products(data: ReferenceData) -> list[str]:
    return sorted(_named(data, dividend_feed("")))


def readers(data: ReferenceData, stream: str) -> list[str]:
    """The codes of the products that read a stream."""
    return sorted(code for code in data.products if stream in _read_by(data, code))


def _named(data: ReferenceData, prefix: str) -> set[str]:
    streams = {*data.market.all_series, *data.market.all_quotations}
    streams.update(*(_read_by(data, code) for code in data.products))
    return {stream.removeprefix(prefix) for stream in streams if stream.startswith(prefix)}


def _read_by(data: ReferenceData, code: str) -> set[str]:
    return {feed for version in data.products[code] for feed in registry.feeds(version.product)}
