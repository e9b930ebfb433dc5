"""A report as a stream of bytes. No writer holds more than a few hundred rows."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice, pairwise
from typing import NamedTuple

import msgspec
from rich.cells import cell_len

from policyadmin.reports.book import batches
from policyadmin.reports.report import Cell, Column, Result, Row, Total
from policyadmin.reports.workbook import write_xlsx
from policyadmin.spreadsheets import as_csv

_ROWS_AT_ONCE = 500


class Format(NamedTuple):
    suffix: str
    media_type: str
    write: Callable[[Result], Iterator[bytes]]


def write_csv(result: Result) -> Iterator[bytes]:
    heading = [tuple(column.name for column in result.report.columns)]
    return map(as_csv, batches(chain(heading, result.rows), _ROWS_AT_ONCE))


def write_json(result: Result) -> Iterator[bytes]:
    """A list of objects. Money is a string with two decimals, and dates are ISO."""
    names, separator = [column.name for column in result.report.columns], b"\n"
    yield b"["
    for rows in batches(result.rows, _ROWS_AT_ONCE):
        objects = (msgspec.json.encode(dict(zip(names, row, strict=True))) for row in rows)
        yield separator + b",\n".join(objects)
        separator = b",\n"
    yield b"\n]\n"


def write_table(result: Result) -> Iterator[bytes]:
    """The first rows set the widths. A wider cell later on pushes its row out, and is never cut."""
    columns, first = result.report.columns, list(islice(result.rows, _ROWS_AT_ONCE))
    titles = tuple(column.title for column in columns)
    widths = [
        max(cell_len(shown(cell)) for cell in cells) for cells in zip(titles, *first, strict=True)
    ]
    rule = _line(tuple("-" * width for width in widths), columns, widths)
    yield f"{result.caption}\n\n{_line(titles, columns, widths)}{rule}".encode()
    if not first:
        yield b"There is nothing to report.\n"
    for previous, row in pairwise(chain(first[:1], first, result.rows)):
        ruled = isinstance(row, Total) != isinstance(previous, Total)
        yield (rule * ruled + _line(row, columns, widths)).encode()


def shown(cell: Cell) -> str:
    """A cell as a person reads it."""
    if isinstance(cell, Decimal | int):
        return f"{cell:,}"
    return "" if cell is None else str(cell)


def _line(row: Row, columns: Sequence[Column], widths: Sequence[int]) -> str:
    cells = []
    for text, column, width in zip(map(shown, row), columns, widths, strict=True):
        padding = " " * (width - cell_len(text))
        cells.append(padding + text if column.numeric else text + padding)
    return "  ".join(cells).rstrip() + "\n"


_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

FORMATS = {
    "table": Format(".txt", "text/plain; charset=utf-8", write_table),
    "csv": Format(".csv", "text/csv; charset=utf-8", write_csv),
    "xlsx": Format(".xlsx", _XLSX, write_xlsx),
    "json": Format(".json", "application/json", write_json),
}
