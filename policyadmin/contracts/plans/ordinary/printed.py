"""The table of values that a company's own form prints, per 1,000 of face."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

import msgspec
from msgspec import Struct
from msgspec.structs import astuple

from policyadmin.contracts.terms import STANDARD_CLASS, Sex


class PrintedRow(Struct, frozen=True, kw_only=True, gc=False):
    """One anniversary of one life. A figure that the form does not print is None."""

    risk_class: str = STANDARD_CLASS
    sex: Sex
    issue_age: int
    duration: int
    cash_value: Decimal
    paid_up_amount: Decimal | None = None
    extended_term_years: int | None = None
    extended_term_days: int | None = None
    pure_endowment: Decimal | None = None
    reserve: Decimal | None = None

    @property
    def life(self) -> tuple[str, Sex, int]:
        return (self.risk_class, self.sex, self.issue_age)

    @property
    def term(self) -> tuple[int, int] | None:
        """The years and days of extended term. A form prints zeros where it gives none."""
        period = (self.extended_term_years or 0, self.extended_term_days or 0)
        return period if any(period) else None


def as_text(rows: Iterable[PrintedRow]) -> str:
    """As a version stores them: one order and spelling, so that the same table is no change."""
    ordered = sorted(rows, key=lambda row: (*row.life, row.duration))
    lines = [PrintedRow.__struct_fields__, *(map(_cell, astuple(row)) for row in ordered)]
    return "".join(",".join(cells) + "\n" for cells in lines)


def _cell(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return "" if value is None else str(value)


@lru_cache(maxsize=64)
def by_life(text: str) -> dict[tuple[str, Sex, int], dict[int, PrintedRow]]:
    """The rows of a stored table, by life and then by duration."""
    lives: dict[tuple[str, Sex, int], dict[int, PrintedRow]] = defaultdict(dict)
    for cells in csv.DictReader(text.splitlines()):
        given = {name: cell for name, cell in cells.items() if cell}
        row = msgspec.convert(given, PrintedRow, strict=False)
        lives[row.life][row.duration] = row
    return dict(lives)
