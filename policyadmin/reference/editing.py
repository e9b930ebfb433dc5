"""Changes to reference data, checked and gathered in memory before any is written."""

import re
from collections import defaultdict
from copy import deepcopy
from datetime import date
from decimal import Decimal

from policyadmin.contracts import market
from policyadmin.contracts.catalogue import ProductDefined, ReferenceData
from policyadmin.contracts.events import Event
from policyadmin.contracts.form import EARLIEST, LATEST, LONGEST_TEXT, check_name
from policyadmin.contracts.market import IndexSeries, Market, Quotations, Revision
from policyadmin.contracts.product import ProductVersion
from policyadmin.reference import feeds, plausibility
from policyadmin.reference.plausibility import Doubt
from policyadmin.reference.treasury import treasury_substitute
from policyadmin.refusal import Conflict, NotFound, Refusal

_HIGHEST_RATE = Decimal("0.5")


class Editor:
    """`data` is the reference data as it would be. A method that returns False changed nothing,
    because the same thing is already on record."""

    def __init__(self, recorded: ReferenceData, today: date) -> None:
        self.recorded = recorded
        self.today = today
        series, quotations = recorded.market.all_series, recorded.market.all_quotations
        self.data = ReferenceData(dict(recorded.products), Market(dict(series), dict(quotations)))
        self.news: dict[str, list[tuple[date, Event]]] = defaultdict(list)
        # The figures that policies may already have gone past.
        self.revisions: list[Revision] = []

    def define_product(self, defined: ProductDefined) -> bool:
        product, tables = defined.product, defined.tables
        versions = self.data.products.get(product.code, [])
        rivals = [v for v in versions if v.product.effective_from == product.effective_from]
        if rivals and (rivals[-1].product, rivals[-1].stored_tables) == (product, tables):
            return False
        if versions and versions[-1].product.family != product.family:
            raise Conflict(f"{product.code} is {versions[-1].product.family}; use a new code.")
        version = ProductVersion(len(versions) + 1, product, tables)
        self.data.products[product.code] = [*versions, version]
        self.news[feeds.product_feed(product.code)].append((self.today, defined))
        return True

    def publish_index(self, series: str, month: date, value: Decimal) -> bool:
        """A month that has a substitute keeps it: the publication is recorded, and unused."""
        self._check_month(series, month, value)
        known = self.data.market.series(series)
        if month in known.published:
            _require_same(
                f"{series} for {month:%Y-%m}",
                value,
                known.published[month],
                known.readings[month].value,
            )
            return False
        self._add_index(market.IndexPublished(series=series, month=month, value=value))
        if known.succession(month):
            self._revise_index(series, month)
        return True

    def substitute(self, series: str, month: date, value: Decimal | None = None) -> Decimal:
        """Declare a value for an unpublished month, by default by the Treasury's rule."""
        known = self.data.market.series(series)
        if not known.readings:
            raise NotFound(f"No values of the index {series} are on record.")
        if known.succession(month):
            raise Refusal(f"{series} is linked to another series by then; substitute in that one.")
        if reading := known.readings.get(month):
            if reading.origin == "substitute" and value in (None, reading.value):
                return reading.value
            had = (
                "already has the substitute"
                if reading.origin == "substitute"
                else "was published as"
            )
            raise Conflict(
                f"{series} for {month:%Y-%m} {had} {reading.value}. Only a correction changes it."
            )
        if month >= self.today.replace(day=1):
            raise Refusal(f"{month:%Y-%m} is not over, so it is too early to substitute for it.")
        method = "declared" if value is not None else "the US Treasury's rule"
        value = treasury_substitute(self.data.market, series, month) if value is None else value
        self._check_month(series, month, value)
        self._add_index(
            market.IndexSubstituted(series=series, month=month, value=value, method=method)
        )
        return value

    def correct_index(self, series: str, month: date, value: Decimal, reason: str) -> bool:
        self._check_month(series, month, value)
        reading = self.data.market.series(series).readings.get(month)
        was = _correctable(
            f"{series} for {month:%Y-%m}", reading.value if reading else None, reason
        )
        if value == was:
            return False
        self._add_index(
            market.IndexCorrected(series=series, month=month, value=value, was=was, reason=reason)
        )
        self._revise_index(series, month)
        return True

    def link(self, series: str, month: date, successor: str, factor: Decimal, reason: str) -> bool:
        """From `month`, continue `series` as `successor` (itself, on a new base) times `factor`."""
        _check_figure("series", successor, month, "factor", factor)
        check_name("reason", reason, LONGEST_TEXT)
        known = self.data.market.series(series)
        link = market.IndexLinked(
            series=series, month=month, successor=successor, factor=factor, reason=reason
        )
        if link in known.links:
            return False
        if not known.readings:
            raise NotFound(f"No values of the index {series} are on record.")
        if (latest := max(known.readings)) >= month:
            raise Conflict(
                f"{series} has a value for {latest:%Y-%m}. A link starts after the last, "
                "so that no benefit changes."
            )
        if known.links and (known.links[-1].month >= month or known.links[-1].successor != series):
            raise Conflict(
                f"{series} is already linked from {known.links[-1].month:%Y-%m} "
                f"to {known.links[-1].successor}."
            )
        if successor in self._predecessors(series):
            raise Conflict(f"{successor} already continues as {series}.")
        self._add_index(link)
        return True

    def publish_price(self, fund: str, on: date, price: Decimal) -> bool:
        _check_figure("fund", fund, on, "price", price)
        known = self.data.market.prices(fund)
        if on in known.values:
            _require_same(
                f"The price of {fund} on {on}", price, known.published[on], known.values[on]
            )
            return False
        if on > self.today:
            raise Refusal(f"{on} is in the future, so {fund} has no price for it yet.")
        self._add_quotation(
            market.price_feed(fund), market.PricePublished(fund=fund, on=on, price=price)
        )
        later = self.recorded.market.prices(fund).on_or_after(on)
        if later and later.on - on <= market.PRICE_WINDOW:
            self.revisions.append(Revision(market.price_feed(fund), on))
        return True

    def correct_price(self, fund: str, on: date, price: Decimal, reason: str) -> bool:
        _check_figure("fund", fund, on, "price", price)
        was = _correctable(f"{fund} on {on}", self.data.market.prices(fund).values.get(on), reason)
        if price == was:
            return False
        corrected = market.PriceCorrected(fund=fund, on=on, price=price, was=was, reason=reason)
        self._add_quotation(market.price_feed(fund), corrected)
        self.revisions.append(Revision(market.price_feed(fund), on))
        return True

    def declare_rate(self, product: str, on: date, rate: Decimal) -> bool:
        self._check_rate(product, on, rate)
        known = self.data.market.rates(product)
        if on in known.values:
            _require_same(
                f"The rate for {product} from {on}", rate, known.published[on], known.values[on]
            )
            return False
        self._add_quotation(
            market.rate_feed(product), market.RateDeclared(product=product, on=on, rate=rate)
        )
        self.revisions.append(Revision(market.rate_feed(product), on))
        return True

    def correct_rate(self, product: str, on: date, rate: Decimal, reason: str) -> bool:
        self._check_rate(product, on, rate)
        was = _correctable(
            f"{product} from {on}", self.data.market.rates(product).values.get(on), reason
        )
        if rate == was:
            return False
        corrected = market.RateCorrected(product=product, on=on, rate=rate, was=was, reason=reason)
        self._add_quotation(market.rate_feed(product), corrected)
        self.revisions.append(Revision(market.rate_feed(product), on))
        return True

    def doubts(self) -> list[Doubt]:
        """The new figures that lie far from their neighbours, and so need confirming."""
        return [
            doubt
            for events in self.news.values()
            for doubt in plausibility.doubts(self.data.market, [event for _, event in events])
        ]

    def _check_month(self, series: str, month: date, value: Decimal) -> None:
        _check_figure("series", series, month, "index value", value)
        if month.day != 1:
            raise Refusal(f"An index month is given by its first day, not by {month}.")
        if month > self.today:
            raise Refusal(f"{month:%Y-%m} is in the future, so {series} has no value for it yet.")

    def _check_rate(self, product: str, on: date, rate: Decimal) -> None:
        if market.rate_feed(product) not in self.data.version_for(product).product.plan.feeds(
            product
        ):
            raise Refusal(f"{product} is not credited with a declared rate.")
        _check_date(on)
        if not (rate.is_finite() and 0 <= rate <= _HIGHEST_RATE):
            raise Refusal(f"A declared rate is from 0 to {_HIGHEST_RATE} (0.05 is 5%), not {rate}.")

    def _add_index(self, event: market.IndexEvent) -> None:
        name, all_series = market.index_feed(event.series), self.data.market.all_series
        if name not in self.news:
            all_series[name] = deepcopy(all_series.get(name) or IndexSeries())
        all_series[name].apply(event)
        self.news[name].append((event.month, event))

    def _add_quotation(self, name: str, event: market.QuotationEvent) -> None:
        quotations = self.data.market.all_quotations
        if name not in self.news:
            quotations[name] = deepcopy(quotations.get(name) or Quotations())
        quotations[name].apply(event)
        self.news[name].append((event.on, event))

    def _revise_index(self, series: str, month: date) -> None:
        for name in (series, *self._predecessors(series)):
            self.revisions.append(Revision(market.index_feed(name), month))

    def _predecessors(self, series: str) -> list[str]:
        links = (link for known in self.data.market.all_series.values() for link in known.links)
        direct = [link.series for link in links if link.successor == series != link.series]
        return direct + [earlier for name in direct for earlier in self._predecessors(name)]


def _check_figure(kind: str, name: str, on: date, label: str, figure: Decimal) -> None:
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9_.-]{0,31}", name):
        raise Refusal(f"A {kind} is named by up to 32 capitals, digits and dashes, not {name!r}.")
    _check_date(on)
    if not (figure.is_finite() and Decimal("1e-9") <= figure < Decimal("1e12")):
        raise Refusal(f"The {label} must be more than zero and below a trillion, not {figure}.")


def _check_date(on: date) -> None:
    if not EARLIEST <= on <= LATEST:
        raise Refusal(f"{on} is not a believable date.")


def _require_same(what: str, value: Decimal, published: Decimal, current: Decimal) -> None:
    if value not in (published, current):
        raise Conflict(
            f"{what} is on record as {current}, not {value}. A published figure is final: "
            "enter the new one as a correction, with a reason."
        )


def _correctable(what: str, recorded: Decimal | None, reason: str) -> Decimal:
    if recorded is None:
        raise NotFound(f"Nothing is on record for {what}, so there is nothing to correct.")
    check_name("reason", reason, LONGEST_TEXT)
    return recorded
