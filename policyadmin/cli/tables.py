"""Figures in rows, for a terminal."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from rich import box
from rich.console import JustifyMethod
from rich.table import Table

from policyadmin.contracts.terms import Status
from policyadmin.labels import label_of


def table(rows: Sequence[Mapping[str, object]], title: str | None = None) -> Table:
    """The first row's keys are the headings."""
    result = Table(title=title, title_justify="left", box=box.SIMPLE_HEAD, padding=(0, 1, 0, 0))
    for name, value in rows[0].items():
        side: JustifyMethod = "left" if isinstance(value, str) else "right"
        heading = label_of(name)
        widest = max(map(len, [*heading.split(), *(_cell(row[name]) for row in rows)]))
        result.add_column(heading, justify=side, overflow="fold", min_width=min(widest, 20))
    for row in rows:
        result.add_row(*map(_cell, row.values()))
    return result


def _cell(value: object) -> str:
    if isinstance(value, Status):
        return value.label
    if isinstance(value, Decimal):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:.5f}"
    return "" if value is None else str(value)
