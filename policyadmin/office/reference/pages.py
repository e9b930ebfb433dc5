"""The figures on record: all streams at a glance, and each with its chart, gaps and changes."""

from collections.abc import Callable
from datetime import date
from typing import Any, ClassVar

from django.urls import path

from policyadmin.access.abilities import Ability, can
from policyadmin.contracts import market
from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.money import percent
from policyadmin.office import navigation
from policyadmin.office.links import url
from policyadmin.office.pages import Page
from policyadmin.office.parts.cells import Badge, Link, day, plainly
from policyadmin.office.parts.chart import Chart, Point, Series
from policyadmin.office.parts.tables import Paged, Right, Table
from policyadmin.office.reference import changing, dividends, gaps, rules
from policyadmin.reference import feeds, streams
from policyadmin.refusal import NotFound

_MOST_GAPS_LISTED = 6
# About as many points as the chart has pixels.
_MOST_POINTS = 800
_ROUTINE = (market.IndexPublished, market.PricePublished, market.RateDeclared)


class Overview(Page):
    ability = Ability.VIEW
    title = "CPI and prices"
    template_name = "office/reference/overview.html"

    def context(self) -> dict[str, Any]:
        data = feeds.current()
        series = [_series_row(data, name) for name in streams.series(data)]
        funds = [_fund_row(data, name) for name in streams.funds(data)]
        rates = [_rate_row(data, code) for code in streams.credited_products(data)]
        return {
            "series": Table(["Series", "From", "To", Right("Latest"), Right("Gaps")], series),
            "funds": Table(["Fund", "From", "To", Right("Latest"), Right("Gaps")], funds),
            "rates": Table(["Product", "Last declared from", Right("Rate")], rates),
        }


def _series_row(data: ReferenceData, name: str) -> list[object]:
    series, link = data.market.series(name), Link(plainly(name), url("index_series", name))
    if not series.readings:
        return [link, "Nothing is on record", None, None, None]
    first, last = min(series.readings), max(series.readings)
    missing = _gap_count(len(gaps.missing_months(series)))
    return [link, f"{first:%B %Y}", f"{last:%B %Y}", series.readings[last].value, missing]


def _fund_row(data: ReferenceData, name: str) -> list[object]:
    prices, link = data.market.prices(name), Link(name, url("fund_prices", name))
    if not prices.dates:
        return [link, "Nothing is on record", None, None, None]
    first, last = prices.dates[0], prices.dates[-1]
    return [link, first, last, prices.values[last], _gap_count(len(gaps.price_gaps(prices)))]


def _rate_row(data: ReferenceData, code: str) -> list[object]:
    link = Link(code, url("declared_rates", code))
    latest = data.market.rates(code).on_or_before(date.max)
    return [link, latest.on, percent(latest.value)] if latest else [link, "None is declared", None]


def _gap_count(count: int) -> Badge:
    return Badge(f"{count:,}", "bad") if count else Badge("None", "good")


class _StreamPage(Page):
    ability = Ability.VIEW
    template_name = "office/reference/stream.html"
    # The argument of the route, and of the forms that change the stream.
    subject: ClassVar[str]
    names: ClassVar[Callable[[ReferenceData], list[str]]]
    feed: ClassVar[Callable[[str], str]]
    # Labels, by route.
    changes: ClassVar[dict[str, str]]

    def figures(self, data: ReferenceData, name: str) -> dict[str, Any]:
        raise NotImplementedError

    def context(self) -> dict[str, Any]:
        data, name = feeds.current(), self.kwargs[self.subject]
        if name not in type(self).names(data):
            raise NotFound(f"There are no figures for the {self.subject} {name}.")
        stream = type(self).feed(name)
        return {
            "subtitle": f"Used by {', '.join(streams.readers(data, stream)) or 'no product'}",
            "crumbs": [Link(Overview.title, url("reference"))],
            "changes": [
                Link(label, url(route, **{self.subject: name}))
                for route, label in self.changes.items()
                if self.may(route)
            ],
            "history": _history(stream),
            **self.figures(data, name),
        }

    def may(self, route: str) -> bool:
        if route == "substitute":
            return changing.may_substitute(self.user)
        return can(self.user, Ability.KEEP_REFERENCE)


def _history(stream: str) -> Table:
    rows = [
        [record.recorded_at, plainly(record.event.sentence()), record.recorded_by]
        for record in reversed(feeds.records(stream))
        if not isinstance(record.event, _ROUTINE)
    ]
    return Table(["Recorded", "What", "By"], rows, "There have been none.")


class SeriesPage(_StreamPage):
    subject, names, feed = "series", streams.series, market.index_feed
    changes = {
        "publish_index": "Enter a month",
        "substitute": "Declare a substitute",
        "correct_index": "Correct a month",
        "link_index": "Link to a new base",
    }

    def figures(self, data: ReferenceData, name: str) -> dict[str, Any]:
        series = data.market.series(name)
        missing, months = gaps.missing_months(series), gaps.months(series)
        page = Paged(self.request, sorted({m.year for m in months}, reverse=True), 15, anchor="all")
        year = [date(2000, month, 1) for month in range(1, 13)]
        rows = [
            [number, *(_month_cell(series, month.replace(number), missing) for month in year)]
            for number in page.rows
        ]
        return {
            "title": name if plainly(name) == name else f"{plainly(name)} ({name})",
            "chart": _index_chart(name, series, missing),
            "gaps": [self._gap(name, month) for month in missing[-_MOST_GAPS_LISTED:]],
            "more_gaps": len(missing[:-_MOST_GAPS_LISTED]),
            "table": Table(["Year", *(Right(f"{m:%b}") for m in year)], rows, "None is on record."),
            "page": page,
            "key": [Badge("Substitute", "warn"), Badge("Corrected", "info")] if rows else [],
            "history_title": "Substitutes, corrections and links",
        }

    def _gap(self, name: str, month: date) -> list[object]:
        address = url("substitute", series=name, month=f"{month:%Y-%m}")
        fix = Link(f"Substitute for {month:%B %Y}", address) if self.may("substitute") else None
        return [f"{month:%B %Y} has no value.", fix]


def _month_cell(series: market.IndexSeries, month: date, missing: list[date]) -> object:
    reading = series.readings.get(month)
    if reading is None:
        return Badge("Missing", "bad") if month in missing else None
    if reading.origin == "published":
        return reading.value
    return Badge(f"{reading.value:,f}", "warn" if reading.origin == "substitute" else "info")


def _index_chart(name: str, series: market.IndexSeries, missing: list[date]) -> Chart:
    """On the original base, so that a change of base does not show as a fall in prices."""
    values = {m: reading.value * series.rebasing(m) for m, reading in series.readings.items()}
    line = Series(plainly(name), [(month, values.get(month)) for month in gaps.months(series)])
    marks = [(month, f"{month:%B %Y} is missing") for month in missing]
    return Chart(f"{plainly(name)} by month", [line], marks=marks)


class _QuotationsPage(_StreamPage):
    def listed(
        self, known: market.Quotations, heading: str, show: Callable[[Any], object]
    ) -> dict[str, Any]:
        def row(on: date) -> list[object]:
            value, first = known.values[on], known.published[on]
            return [on, show(value), show(first) if first != value else None]

        page = Paged(self.request, known.dates[::-1], 20, anchor="all")
        headings = ["Date", Right(heading), Right("Before correction")]
        table = Table(headings, [row(on) for on in page.rows], "None is on record.")
        return {"table": table, "page": page, "narrow": True, "history_title": "Corrections"}


class PricesPage(_QuotationsPage):
    subject, names, feed = "fund", streams.funds, market.price_feed
    changes = {"publish_price": "Enter a price", "correct_price": "Correct a price"}

    def figures(self, data: ReferenceData, name: str) -> dict[str, Any]:
        prices = data.market.prices(name)
        found = gaps.price_gaps(prices)
        told = {a: f"There is no price between {day(a)} and {day(b)}." for a, b in found.items()}
        line = Series(name, _price_points(prices, found))
        return self.listed(prices, "Price", lambda price: price) | {
            "title": f"Prices of {name}",
            "chart": Chart(f"The price of {name}", [line], marks=list(told.items())),
            "gaps": list(told.values())[-_MOST_GAPS_LISTED:],
            "more_gaps": max(0, len(told) - _MOST_GAPS_LISTED),
        }


def _price_points(prices: market.Quotations, found: dict[date, date]) -> list[Point]:
    """Decades of daily prices are thinned out, keeping the last and the edges of each gap."""
    step = len(prices.dates) // _MOST_POINTS + 1
    kept = {*prices.dates[::step], *prices.dates[-1:], *found, *found.values()}
    breaks = {before + DAY for before in found}
    return [(on, prices.values.get(on)) for on in sorted(kept | breaks)]


class RatesPage(_QuotationsPage):
    subject, names, feed = "product", streams.credited_products, market.rate_feed
    changes = {"declare_rate": "Declare a rate", "correct_rate": "Correct a rate"}

    def figures(self, data: ReferenceData, name: str) -> dict[str, Any]:
        rates = data.market.rates(name)
        line = Series("Declared rate", [(on, rates.values[on]) for on in rates.dates], stepped=True)
        return self.listed(rates, "Rate", percent) | {
            "title": f"Declared rates of {name}",
            "chart": Chart(f"The rates declared for {name}", [line], label=percent),
        }


navigation.add(navigation.Group.REFERENCE, Overview.title, "show_chart", "reference", order=10)

urlpatterns = [
    path("reference/", Overview.as_view(), name="reference"),
    path("reference/index/<text:series>/", SeriesPage.as_view(), name="index_series"),
    path("reference/prices/<text:fund>/", PricesPage.as_view(), name="fund_prices"),
    path("reference/rates/<text:product>/", RatesPage.as_view(), name="declared_rates"),
    *rules.urlpatterns,
    *dividends.urlpatterns,
    *changing.urlpatterns,
]
