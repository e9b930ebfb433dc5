"""What contracts look up: index months, fund prices and declared rates, each a stream of events."""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from datetime import date, timedelta
from decimal import Decimal
from math import prod
from typing import Literal, NamedTuple

from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.dividend_scales import DividendScales, dividend_feed
from policyadmin.contracts.events import Event
from policyadmin.contracts.holds import StepBlocked
from policyadmin.contracts.law import Law
from policyadmin.contracts.money import percent

PRICE_WINDOW = timedelta(days=35)
# Long enough for a holiday weekend and the next day's close.
PRICE_PATIENCE = timedelta(days=4)


class MissingData(StepBlocked):
    """A step needs a figure that is not on record."""


class IndexPublished(Event, frozen=True, kw_only=True):
    series: str
    month: date
    value: Decimal

    def sentence(self) -> str:
        return f"{self.series} for {self.month:%Y-%m} was published as {self.value}."


class IndexSubstituted(Event, frozen=True, kw_only=True):
    series: str
    month: date
    value: Decimal
    method: str

    def sentence(self) -> str:
        return f"{self.value} stands in for {self.series} for {self.month:%Y-%m} ({self.method})."


class IndexCorrected(Event, frozen=True, kw_only=True):
    series: str
    month: date
    value: Decimal
    was: Decimal
    reason: str

    def sentence(self) -> str:
        return (
            f"{self.series} for {self.month:%Y-%m} was corrected from {self.was} "
            f"to {self.value}: {self.reason}"
        )


class IndexLinked(Event, frozen=True, kw_only=True):
    """From `month` on, the series is its successor (itself, on a new base) times `factor`."""

    series: str
    month: date
    successor: str
    factor: Decimal
    reason: str

    def sentence(self) -> str:
        return (
            f"From {self.month:%Y-%m}, {self.series} continues as {self.successor} "
            f"times {self.factor}: {self.reason}"
        )


class PricePublished(Event, frozen=True, kw_only=True):
    fund: str
    on: date
    price: Decimal

    def sentence(self) -> str:
        return f"{self.fund} was priced at {self.price} on {spelled(self.on)}."


class PriceCorrected(Event, frozen=True, kw_only=True):
    fund: str
    on: date
    price: Decimal
    was: Decimal
    reason: str

    def sentence(self) -> str:
        return (
            f"The price of {self.fund} on {spelled(self.on)} was corrected from {self.was} "
            f"to {self.price}: {self.reason}"
        )


class RateDeclared(Event, frozen=True, kw_only=True):
    product: str
    on: date
    rate: Decimal

    def sentence(self) -> str:
        return f"{percent(self.rate)} was declared for {self.product} from {spelled(self.on)}."


class RateCorrected(Event, frozen=True, kw_only=True):
    product: str
    on: date
    rate: Decimal
    was: Decimal
    reason: str

    def sentence(self) -> str:
        return (
            f"The rate for {self.product} from {spelled(self.on)} was corrected from "
            f"{percent(self.was)} to {percent(self.rate)}: {self.reason}"
        )


IndexEvent = IndexPublished | IndexSubstituted | IndexCorrected | IndexLinked
QuotationEvent = PricePublished | PriceCorrected | RateDeclared | RateCorrected

Origin = Literal["published", "substitute", "corrected", "linked", "assumed"]


class Reading(NamedTuple):
    """An index month's value, and how it came to be on record."""

    month: date
    value: Decimal
    origin: Origin


class Quotation(NamedTuple):
    """A price or a rate, and the day from which it counts."""

    on: date
    value: Decimal


class IndexSeries:
    def __init__(self) -> None:
        # What contracts use. A substitute stays here even after its month is published.
        self.readings: dict[date, Reading] = {}
        self.published: dict[date, Decimal] = {}
        self.links: list[IndexLinked] = []

    def apply(self, event: Event) -> None:
        match event:
            case IndexPublished(month=month, value=value):
                self.published[month] = value
                self.readings.setdefault(month, Reading(month, value, "published"))
            case IndexSubstituted(month=month, value=value):
                self.readings[month] = Reading(month, value, "substitute")
            case IndexCorrected(month=month, value=value):
                substitute = self.readings[month].origin == "substitute"
                origin: Origin = "substitute" if substitute else "corrected"
                self.readings[month] = Reading(month, value, origin)
            case IndexLinked():
                self.links.append(event)

    def rebasing(self, month: date) -> Decimal:
        """What turns this series' own figure for the month into one on its original base."""
        factors = (k.factor for k in self.links if k.month <= month and k.successor == k.series)
        return prod(factors, start=Decimal(1))

    def succession(self, month: date) -> IndexLinked | None:
        """The link to another series that covers the month, if there is one."""
        return next((k for k in self.links if k.month <= month and k.successor != k.series), None)


class Quotations:
    """A fund's prices, or a product's declared rates, by date."""

    def __init__(self) -> None:
        self.dates: list[date] = []
        self.values: dict[date, Decimal] = {}
        # As first recorded, before any correction.
        self.published: dict[date, Decimal] = {}

    def apply(self, event: Event) -> None:
        match event:
            case PricePublished() | PriceCorrected():
                self._set(event.on, event.price)
            case RateDeclared() | RateCorrected():
                self._set(event.on, event.rate)

    def _set(self, on: date, value: Decimal) -> None:
        if on not in self.values:
            insort(self.dates, on)
            self.published[on] = value
        self.values[on] = value

    def on_or_after(self, day: date) -> Quotation | None:
        at = bisect_left(self.dates, day)
        return self._at(at) if at < len(self.dates) else None

    def on_or_before(self, day: date) -> Quotation | None:
        at = bisect_right(self.dates, day)
        return self._at(at - 1) if at else None

    def _at(self, at: int) -> Quotation:
        return Quotation(self.dates[at], self.values[self.dates[at]])


class Revision(NamedTuple):
    """A change to one figure in a feed, which policies may already have gone past."""

    feed: str
    on: date


def index_feed(series: str) -> str:
    return f"index:{series}"


def price_feed(fund: str) -> str:
    return f"prices:{fund}"


def rate_feed(product: str) -> str:
    return f"rates:{product}"


_NO_SCALES = DividendScales()


class Market:
    """Every figure on record, by the name of its stream, and the state rules."""

    def __init__(
        self,
        series: dict[str, IndexSeries],
        quotations: dict[str, Quotations],
        law: Law | None = None,
        scales: dict[str, DividendScales] | None = None,
    ) -> None:
        self.all_series = series
        self.all_quotations = quotations
        self.law = law or Law()
        self.all_scales = scales or {}

    def series(self, name: str) -> IndexSeries:
        return self.all_series.get(index_feed(name)) or IndexSeries()

    def prices(self, fund: str) -> Quotations:
        return self.all_quotations.get(price_feed(fund)) or Quotations()

    def rates(self, product: str) -> Quotations:
        return self.all_quotations.get(rate_feed(product)) or Quotations()

    def scales(self, product: str) -> DividendScales:
        return self.all_scales.get(dividend_feed(product)) or _NO_SCALES

    def pays_dividends(self, day: date) -> bool:
        """False only in an illustration of what is guaranteed."""
        return True

    def predecessors(self, series: str) -> list[str]:
        """The series that continue as this one, through any number of links."""
        links = (link for known in self.all_series.values() for link in known.links)
        direct = [link.series for link in links if link.successor == series != link.series]
        return direct + [earlier for name in direct for earlier in self.predecessors(name)]

    def index(self, name: str, month: date) -> Reading:
        """The month's value on the series' original base, through any links."""
        series = self.series(name)
        if not series.links and month in series.readings:
            return series.readings[month]
        factor = series.rebasing(month)
        if link := series.succession(month):
            value = self.index(link.successor, month).value
            return Reading(month, value * factor * link.factor, "linked")
        reading = series.readings.get(month)
        if reading is None:
            raise MissingData(
                "missing_index",
                f"The index {name} has no value for {month:%Y-%m} ({month:%B %Y}). "
                "Load its publication or declare a substitute.",
                name,
                month,
            )
        return reading if factor == 1 else Reading(month, reading.value * factor, "linked")

    def price(self, fund: str, day: date) -> Quotation:
        """The first price on or after the day."""
        price = self.prices(fund).on_or_after(day)
        if price is None or price.on - day > PRICE_WINDOW:
            raise MissingData(
                "missing_price",
                f"The fund {fund} has no price for {day} or the {PRICE_WINDOW.days} days after it. "
                "Load its prices.",
                fund,
                day,
                due=date.min if price else day + PRICE_PATIENCE,
            )
        return price

    def declared_rate(self, product: str, day: date) -> Decimal | None:
        declared = self.rates(product).on_or_before(day)
        return declared.value if declared else None
