"""Changes to an index: publications, substitutes, corrections and links."""

from copy import deepcopy
from datetime import date
from decimal import Decimal

from policyadmin.contracts import market
from policyadmin.contracts.form import check_name
from policyadmin.contracts.market import IndexSeries, Revision
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.reference.drafting import DataDraft, check_figure, correctable, require_same
from policyadmin.reference.treasury import treasury_substitute
from policyadmin.refusal import Conflict, NotFound, Refusal


class IndexEditor(DataDraft):
    def publish_index(self, series: str, month: date, value: Decimal) -> bool:
        """A month with a substitute or a link to another series is recorded, and not used."""
        self._check_month(series, month, value)
        known = self.data.market.series(series)
        if month in known.published:
            first, used = known.published[month], known.readings[month]
            latest = first if used.origin == "substitute" else used.value
            require_same(f"{series} for {month:%Y-%m}", value, first, latest)
            return False
        self._add_index(market.IndexPublished(series=series, month=month, value=value))
        return True

    def substitute(self, series: str, month: date, value: Decimal | None = None) -> Decimal:
        """Declare a value for an unpublished month, by default by the Treasury's rule."""
        known = self.data.market.series(series)
        if not known.readings:
            raise NotFound(f"No values of the index {series} are on record.")
        _require_own_month(known, month, "substitute in")
        if reading := known.readings.get(month):
            if reading.origin == "substitute" and value in (None, reading.value):
                return reading.value
            had = "has the substitute" if reading.origin == "substitute" else "is on record as"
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
        known = self.data.market.series(series)
        _require_own_month(known, month, "correct")
        reading = known.readings.get(month)
        was = correctable(f"{series} for {month:%Y-%m}", reading.value if reading else None, reason)
        if value == was:
            return False
        self._add_index(
            market.IndexCorrected(series=series, month=month, value=value, was=was, reason=reason)
        )
        self._revise_index(series, month)
        return True

    def link(self, series: str, month: date, successor: str, factor: Decimal, reason: str) -> bool:
        """From `month`, continue `series` as `successor` (itself, on a new base) times `factor`."""
        check_figure("series", successor, month, "factor", factor)
        _check_first_day(month)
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
        if successor in self.data.market.predecessors(series):
            raise Conflict(f"{successor} already continues as {series}.")
        self._add_index(link)
        return True

    def _check_month(self, series: str, month: date, value: Decimal) -> None:
        check_figure("series", series, month, "index value", value)
        _check_first_day(month)
        if month > self.today:
            raise Refusal(f"{month:%Y-%m} is in the future, so {series} has no value for it yet.")

    def _add_index(self, event: market.IndexEvent) -> None:
        name, all_series = market.index_feed(event.series), self.data.market.all_series
        if name not in self.news:
            all_series[name] = deepcopy(all_series.get(name) or IndexSeries())
        all_series[name].apply(event)
        self.news[name].append((event.month, event))

    def _revise_index(self, series: str, month: date) -> None:
        for name in (series, *self.data.market.predecessors(series)):
            self.revisions.append(Revision(market.index_feed(name), month))


def _check_first_day(month: date) -> None:
    if month.day != 1:
        raise Refusal(f"An index month is given by its first day, not by {month}.")


def _require_own_month(known: IndexSeries, month: date, action: str) -> None:
    if link := known.succession(month):
        raise Refusal(
            f"From {link.month:%Y-%m}, {link.series} continues as {link.successor}, "
            f"so {action} that series."
        )
