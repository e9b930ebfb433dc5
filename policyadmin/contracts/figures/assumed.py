"""Figures that are not on record, for quotes and illustrations. The cycle never uses them."""

from datetime import date
from decimal import Decimal

from policyadmin.contracts.calendar import add_months, exact_years, months_between
from policyadmin.contracts.market import Market, MissingData, Quotation, Reading

_LONGEST_GAP_MONTHS = 1200
_COLLAPSED_INDEX = Decimal("0.001")


class LatestKnown(Market):
    """Lets the latest figure stand for a missing one, and notes each that it had to assume."""

    def __init__(self, recorded: Market) -> None:
        super().__init__(
            recorded.all_series, recorded.all_quotations, recorded.law, recorded.all_scales
        )
        self.recorded = recorded
        self.assumed: list[str] = []

    def index(self, name: str, month: date) -> Reading:
        latest = self.latest_reading(name, month)
        if latest.month == month:
            return latest
        self._note(f"{name} for {latest.month:%Y-%m} stands in for {month:%Y-%m}.")
        return Reading(month, latest.value, "assumed")

    def price(self, fund: str, day: date) -> Quotation:
        try:
            return self.recorded.price(fund, day)
        except MissingData:
            latest = self.prices(fund).on_or_before(day)
            if latest is None:
                raise
        self._note(f"The price of {fund} on {latest.on}, the latest known, stands in for {day}.")
        return latest

    def latest_reading(self, name: str, month: date) -> Reading:
        for back in range(_LONGEST_GAP_MONTHS):
            try:
                return self.recorded.index(name, add_months(month, -back))
            except MissingData:
                continue
        return self.recorded.index(name, month)

    def _note(self, sentence: str) -> None:
        if sentence not in self.assumed:
            self.assumed.append(sentence)


class Projected(LatestKnown):
    """After `start`, indexes and funds grow at `rate`, and that is the rate declared.

    With no rate, an index collapses and nothing is declared, so only guarantees hold values up.
    """

    def __init__(self, recorded: Market, issued: date, start: date, rate: float | None) -> None:
        super().__init__(recorded)
        self.issued, self.start, self.rate = issued, start, rate
        self.with_dividends = True

    def pays_dividends(self, day: date) -> bool:
        return self.with_dividends or day <= self.start

    def index(self, name: str, month: date) -> Reading:
        if self.rate is None:
            return Reading(month, _COLLAPSED_INDEX, "assumed")
        latest = self.latest_reading(name, min(month, add_months(self.start.replace(day=1), -1)))
        years = months_between(latest.month, month) / 12
        return Reading(month, self._grown(latest.value, years), "assumed") if years else latest

    def price(self, fund: str, day: date) -> Quotation:
        known = super().price(fund, min(day, self.start))
        years = exact_years(self.issued, day) - exact_years(self.issued, self.start)
        return Quotation(day, self._grown(known.value, years)) if years > 0 else known

    def declared_rate(self, product: str, day: date) -> Decimal | None:
        if day <= self.start:
            return super().declared_rate(product, day)
        return None if self.rate is None else Decimal(str(self.rate))

    def _grown(self, value: Decimal, years: float) -> Decimal:
        return Decimal(f"{float(value) * (1 + (self.rate or 0)) ** years:.12g}")
