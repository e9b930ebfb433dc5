"""Changes to dividend scales. A scale is named by its product and its effective date."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any

from msgspec.structs import asdict, replace

from policyadmin.contracts import dividend_scales as scales
from policyadmin.contracts.dividend_scales import (
    COLUMNS,
    FACTORS,
    Cell,
    CellKey,
    DividendScale,
    LoadedScale,
    Place,
    dividend_feed,
    figure_text,
    scale_name,
)
from policyadmin.contracts.form import check_name
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.reference import streams
from policyadmin.reference.drafting import DataDraft, check_date
from policyadmin.refusal import Conflict, NotFound, Refusal

# What is said of a scale. A figure that is left out stays as it is on record, and a factor of None
# goes back to the product's.
Figures = Mapping[Place, Decimal | None]

_LIMITS: dict[str, tuple[int, Decimal | int]] = {
    "interest": (0, Decimal("0.5")),
    "mortality_ratio": (0, 2),
    "expense": (-100, 100),
    "accumulation_rate": (0, Decimal("0.5")),
    **dict.fromkeys(COLUMNS, (0, 1000)),
}
_CORRECT_IT = (
    "Enter the change as a correction with a reason: in the office, with `policyadmin correct "
    "dividends`, or by loading the file with --correct."
)


class ScaleEditor(DataDraft):
    def enter_scale(
        self, product: str, effective: date, figures: Figures, reason: str | None = None
    ) -> bool:
        """Adopt a scale or add what its table lacks. Only with a reason may a figure change."""
        self.check_scale(product, effective)
        for _, refusal in self.scale_faults(product, effective, figures, reason):
            raise refusal
        known = self.data.market.scales(product).scales.get(effective)
        news = {p: v for p, v in figures.items() if known is None or known.figure(p) != v}
        if known and not news:
            return False
        scale = _with(known or LoadedScale(DividendScale(effective)), news)
        if scale == DividendScale(effective) and not (known and known.table):
            raise Refusal("A dividend scale needs at least one factor, or a table.")
        event: scales.ScaleEvent
        if known is None:
            event = scales.DividendScaleAdopted(product=product, scale=scale)
        elif all(_fills_gap(known, place) for place in news):
            cells = scale.cells
            event = scales.DividendTableExtended(product=product, effective=effective, cells=cells)
        else:
            check_name("reason", reason or "", LONGEST_TEXT)
            event = scales.DividendScaleCorrected(product=product, scale=scale, reason=reason or "")
        self._add_scale(effective, event)
        return True

    def correct_scale(self, product: str, effective: date, figures: Figures, reason: str) -> bool:
        self.standing_scale(product, effective)
        check_name("reason", reason, LONGEST_TEXT)
        return self.enter_scale(product, effective, figures, reason)

    def withdraw_scale(self, product: str, effective: date, reason: str) -> None:
        """As if it had never been adopted."""
        self.standing_scale(product, effective)
        check_name("reason", reason, LONGEST_TEXT)
        event = scales.DividendScaleWithdrawn(product=product, effective=effective, reason=reason)
        self._add_scale(effective, event)

    def standing_scale(self, product: str, effective: date) -> LoadedScale:
        self.check_scale(product, effective)
        known = self.data.market.scales(product)
        if effective not in known.scales:
            dates = ", ".join(map(str, known.dates))
            others = f"Its scales are from {dates}." if dates else "None has been loaded."
            raise NotFound(f"There is no {scale_name(product, effective)}. {others}")
        return known.scales[effective]

    def check_scale(self, product: str, effective: date) -> None:
        self.data.versions(product)
        if product not in streams.participating_products(self.data):
            raise Refusal(f"{product} earns no dividends, so it can have no dividend scale.")
        check_date(effective)

    def scale_faults(
        self, product: str, effective: date, figures: Figures, reason: str | None
    ) -> Iterator[tuple[Place, Refusal]]:
        """Every figure that cannot be entered, so that a file's faults can be told together."""
        known = self.data.market.scales(product).scales.get(effective)
        for place, value in figures.items():
            (name, row), (least, most) = place, _LIMITS[place.name]
            if value is not None and not (value.is_finite() and least <= value <= most):
                yield place, Refusal(f"{name} must be from {least} to {most:,}, not {value}.")
            elif row and row.year < 1:
                yield place, Refusal("Policy years count from 1.")
            elif row and not (Place("per_1000", row) in figures or (known and row in known.table)):
                yield place, Refusal("A new row of a table needs its per_1000, which may be 0.")
            elif known and not (reason or known.figure(place) == value or _fills_gap(known, place)):
                yield place, Conflict(f"{_on_record(product, known, place)} {_CORRECT_IT}")

    def changed_scales(self) -> dict[str, list[date]]:
        """By product, the effective dates of the scales that are being changed."""
        changed = defaultdict(list)
        for news in self.news.values():
            for effective, event in news:
                if isinstance(event, scales.ScaleEvent):
                    changed[event.product].append(effective)
        return dict(changed)

    def scale_warnings(self) -> Iterator[str]:
        """Why a scale may not do what its author expects."""
        for product, dates in self.changed_scales().items():
            known = self.data.market.scales(product)
            for scale in filter(None, map(known.scales.get, dates)):
                earlier = [known.scales[day] for day in known.dates if day < scale.effective]
                yield from _warnings(product, scale, earlier[-1] if earlier else None)

    def _add_scale(self, effective: date, event: scales.ScaleEvent) -> None:
        market, name = self.data.market, dividend_feed(event.product)
        market.all_scales[name] = copy(market.scales(event.product))
        market.all_scales[name].apply(event)
        self.news[name].append((effective, event))


def _fills_gap(known: LoadedScale, place: Place) -> bool:
    return bool(place.row and known.table) and known.figure(place) is None


def _with(known: LoadedScale, news: Figures) -> DividendScale:
    """All the factors, and the rows that the news touches."""
    factors: dict[str, Any] = {}
    rows: dict[CellKey, dict[str, Any]] = {}
    for (name, row), value in news.items():
        if row and row not in rows:
            rows[row] = asdict(known.table[row]) if row in known.table else row._asdict()
        (rows[row] if row else factors)[name] = value
    return replace(known.factors, **factors, cells=tuple(Cell(**rows[r]) for r in sorted(rows)))


def _on_record(product: str, known: LoadedScale, place: Place) -> str:
    opening = f"The {scale_name(product, known.effective)} is on record"
    if place.row and not known.table:
        return f"{opening} as a formula, with no table."
    if (value := known.figure(place)) is None:
        return f"{opening} with the product's own {place}."
    return f"{opening} with {figure_text(place.name, value)} as its {place}."


def _warnings(product: str, scale: LoadedScale, earlier: LoadedScale | None) -> Iterator[str]:
    opening = f"The {scale_name(product, scale.effective)}"
    for name, label in FACTORS.items():
        unused = scale.table and name in ("mortality_ratio", "expense")
        given = scale.figure(Place(name)) is not None
        if unused and given:
            yield f"{opening} is a table, so its {label.lower()} has no effect."
        elif not (unused or given) and earlier and (was := earlier.figure(Place(name))) is not None:
            yield (
                f"{opening} gives no {label.lower()}, so the product's own applies, and not the "
                f"{figure_text(name, was)} of the scale before it."
            )
