"""Dividend scales: dated reference data, by formula or by table."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.events import Event
from policyadmin.contracts.terms import Sex


def dividend_feed(product: str) -> str:
    return f"dividends:{product}"


class Cell(Struct, frozen=True, omit_defaults=True):
    """For the end of one policy year, per 1,000. With no sex it serves both."""

    issue_age: int
    year: int
    per_1000: Decimal
    sex: Sex | None = None
    additions_per_1000: Decimal | None = None
    terminal: Decimal = Decimal(0)


class DividendScale(Struct, frozen=True, omit_defaults=True):
    """A factor left out is the product's. With cells, they give the dividends, and no formula."""

    effective: date
    interest: Decimal | None = None
    mortality_ratio: Decimal | None = None
    # Dollars per 1,000 of face.
    expense: Decimal | None = None
    accumulation_rate: Decimal | None = None
    cells: tuple[Cell, ...] = ()


class DividendScaleAdopted(Event, frozen=True, kw_only=True):
    """One with the effective date of an earlier scale corrects it, and gives a reason."""

    product: str
    scale: DividendScale
    reason: str = ""

    def sentence(self) -> str:
        told = f"The dividend scale for {self.product} from {spelled(self.scale.effective)} was"
        return f"{told} corrected: {self.reason}" if self.reason else f"{told} adopted."


class DividendScales:
    """A product's scales, by effective date."""

    def __init__(self) -> None:
        self.scales: dict[date, DividendScale] = {}
        self._cells: dict[date, dict[tuple[Sex | None, int, int], Cell]] = {}

    def apply(self, event: Event) -> None:
        if isinstance(event, DividendScaleAdopted):
            scale = event.scale
            self.scales[scale.effective] = scale
            self._cells[scale.effective] = {(c.sex, c.issue_age, c.year): c for c in scale.cells}

    def on(self, day: date) -> DividendScale | None:
        effective = max((since for since in self.scales if since <= day), default=None)
        return self.scales[effective] if effective else None

    def cell(self, scale: DividendScale, sex: Sex, issue_age: int, year: int) -> Cell | None:
        cells = self._cells[scale.effective]
        return cells.get((sex, issue_age, year)) or cells.get((None, issue_age, year))
