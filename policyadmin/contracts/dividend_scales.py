"""Dividend scales: dated reference data, by formula or by table."""

from bisect import bisect_right
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.events import Event
from policyadmin.contracts.money import percent
from policyadmin.contracts.terms import Sex
from policyadmin.plurals import counted

# A scale's figures, by their names in files and events, with their labels.
FACTORS = {
    "interest": "Dividend interest rate",
    "mortality_ratio": "Mortality ratio",
    "expense": "Expense saving per 1,000",
    "accumulation_rate": "Accumulation rate",
}
COLUMNS = {
    "per_1000": "Dividend per 1,000 of face",
    "additions_per_1000": "Dividend per 1,000 of additions",
    "terminal": "Terminal dividend per 1,000",
}


def dividend_feed(product: str) -> str:
    return f"dividends:{product}"


def figure_text(name: str, value: Decimal) -> str:
    return f"{value:f}" if name == "expense" or name in COLUMNS else percent(value)


class CellKey(NamedTuple):
    sex: Sex
    issue_age: int
    year: int

    def __str__(self) -> str:
        return f"sex {self.sex}, issue age {self.issue_age} and year {self.year}"


class Place(NamedTuple):
    """Names one figure of a scale: a factor, or a column of one row of its table."""

    name: str
    row: CellKey | None = None

    def __str__(self) -> str:
        return f"{self.name} for {self.row}" if self.row else self.name


class Cell(Struct, frozen=True, omit_defaults=True, gc=False):
    """A row of a table: the dividends per 1,000 at the end of one policy year."""

    sex: Sex
    issue_age: int
    year: int
    per_1000: Decimal
    additions_per_1000: Decimal | None = None
    terminal: Decimal = Decimal(0)

    @property
    def key(self) -> CellKey:
        return CellKey(self.sex, self.issue_age, self.year)


class DividendScale(Struct, frozen=True, omit_defaults=True):
    """A factor left out is the product's. With cells, they give the dividends, and no formula."""

    effective: date
    interest: Decimal | None = None
    mortality_ratio: Decimal | None = None
    # Dollars per 1,000 of face.
    expense: Decimal | None = None
    accumulation_rate: Decimal | None = None
    cells: tuple[Cell, ...] = ()

    def in_words(self) -> str:
        parts = [
            f"{label.lower()} {figure_text(name, value)}"
            for name, label in FACTORS.items()
            if (value := getattr(self, name)) is not None
        ]
        return "; ".join(parts + ([_rows_in_words(self.cells)] if self.cells else []))


def _rows_in_words(cells: tuple[Cell, ...]) -> str:
    """One row is spelled out, and so is the same row for each sex."""
    if len({(cell.issue_age, cell.year) for cell in cells}) > 1:
        return counted(len(cells), "table row", "table rows")
    return "; ".join(
        f"for {cell.key}, "
        + ", ".join(
            f"{name} {value:f}" for name in COLUMNS if (value := getattr(cell, name)) is not None
        )
        for cell in cells
    )


def scale_name(product: str, effective: date) -> str:
    return f"dividend scale for {product} from {spelled(effective)}"


class DividendScaleAdopted(Event, frozen=True, kw_only=True):
    product: str
    scale: DividendScale

    def sentence(self) -> str:
        name = scale_name(self.product, self.scale.effective)
        return f"A {name} was adopted ({self.scale.in_words()})."


class DividendTableExtended(Event, frozen=True, kw_only=True):
    """Rows that the table lacked, or that lacked their dividend on additions."""

    product: str
    effective: date
    cells: tuple[Cell, ...]

    def sentence(self) -> str:
        name = scale_name(self.product, self.effective)
        return f"The {name} was extended ({_rows_in_words(self.cells)})."


class DividendScaleCorrected(Event, frozen=True, kw_only=True):
    """`scale` has all the factors as they now stand, but only the rows that change."""

    product: str
    scale: DividendScale
    reason: str

    def sentence(self) -> str:
        name, now = scale_name(self.product, self.scale.effective), self.scale.in_words()
        return f"The {name} was corrected ({now}): {self.reason}"


class DividendScaleWithdrawn(Event, frozen=True, kw_only=True):
    product: str
    effective: date
    reason: str

    def sentence(self) -> str:
        return f"The {scale_name(self.product, self.effective)} was withdrawn: {self.reason}"


ScaleEvent = (
    DividendScaleAdopted | DividendTableExtended | DividendScaleCorrected | DividendScaleWithdrawn
)


class LoadedScale:
    """A scale as it now stands, indexed once so that a table's size costs a policy nothing."""

    def __init__(self, factors: DividendScale, *cells: Cell) -> None:
        self.effective = factors.effective
        self.factors = replace(factors, cells=())
        self.table = {cell.key: cell for cell in cells}
        self.has_terminal = any(cell.terminal for cell in self.table.values())

    def figure(self, place: Place) -> Decimal | None:
        return getattr(self.table.get(place.row) if place.row else self.factors, place.name, None)

    def lacks(self, row: CellKey, *, paid_up: bool) -> str | None:
        """What its table is missing for a policy, which may have paid-up insurance."""
        if not self.table:
            return None
        if (cell := self.table.get(row)) is None:
            return "row"
        return "additions_per_1000" if paid_up and cell.additions_per_1000 is None else None


class DividendScales:
    """A product's scales, by effective date. `apply` replaces what it holds and alters none of
    it, so a shallow copy is safe to try changes on."""

    def __init__(self) -> None:
        self.scales: dict[date, LoadedScale] = {}
        self.dates: list[date] = []
        # Scales as they stood before a correction or a withdrawal.
        self.superseded: tuple[LoadedScale, ...] = ()

    def apply(self, event: Event) -> None:
        scales = dict(self.scales)
        match event:
            case DividendScaleAdopted(scale=scale):
                scales[scale.effective] = LoadedScale(scale, *scale.cells)
            case DividendTableExtended(effective=effective, cells=cells):
                was = scales[effective]
                scales[effective] = LoadedScale(was.factors, *was.table.values(), *cells)
            case DividendScaleCorrected(scale=scale):
                was = scales[scale.effective]
                scales[scale.effective] = LoadedScale(scale, *was.table.values(), *scale.cells)
                self.superseded += (was,)
            case DividendScaleWithdrawn(effective=effective):
                self.superseded += (scales.pop(effective),)
        self.scales, self.dates = scales, sorted(scales)

    def on(self, day: date) -> LoadedScale | None:
        """None while the product's own scale serves."""
        at = bisect_right(self.dates, day)
        return self.scales[self.dates[at - 1]] if at else None

    def replaced_on(self, effective: date) -> date:
        """The date of the next scale after that one, or `date.max`."""
        at = bisect_right(self.dates, effective)
        return self.dates[at] if at < len(self.dates) else date.max
