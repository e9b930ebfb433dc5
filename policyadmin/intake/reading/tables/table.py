"""Finding the table in a file: its format, its sheet or delimiter, and its row of headings."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cached_property
from itertools import islice

import msgspec

from policyadmin.intake.reading import limits
from policyadmin.intake.reading.formats.delimited import delimited_grids
from policyadmin.intake.reading.formats.grid import Grid, Line
from policyadmin.intake.reading.formats.xlsx.workbook import Workbook
from policyadmin.intake.reading.report import Report, Unreadable, excerpt
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.tables.layout import Layout
from policyadmin.intake.reading.values.dates import Dates
from policyadmin.intake.reading.values.numbers import Numbers

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (xls), or one locked with a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed with gzip",
    b"<!doctype": "a web page",
    b"<!DOCTYPE": "a web page",
    b"<html": "a web page",
    b"<?xml": "XML",
}


class _Header(msgspec.Struct, frozen=True):
    """The row of a grid that looks most like the headings."""

    grid: Grid
    fit: tuple[float, int]
    shape: Sequence[str]
    line: int
    cells: list[str]
    titles: list[Line]


class Table:
    """The rows under a file's headings.

    `headings` are as the file writes them, and `names` are the columns they stand for, or None.
    `shape` is the layout's shape that they come nearest to, and `titles` the rows above them.
    """

    def __init__(self, source: Source, layout: Layout, header: _Header) -> None:
        self.source = source
        self.line = header.line
        self.shape = header.shape
        self.titles = header.titles
        self.delimiter = header.grid.delimiter
        self.headings = [cell.strip() for cell in header.cells]
        self.names = [layout.name(heading) for heading in self.headings]
        self._grid = header.grid

    def rows(self, report: Report) -> Iterator[Line]:
        """The rows that hold anything, each with a cell for every heading."""
        width = len(self.headings)
        unnamed = [position for position, heading in enumerate(self.headings) if not heading]
        for line, cells in self._filled_rows(report):
            if len(cells) > width and not self._may_overhang(line, cells, report):
                continue
            if len(cells) < width:
                if self.delimiter and any(self.headings[len(cells) :]):
                    report.warn_once("Rows that stop short are read as blank from there on.", line)
                cells += [""] * (width - len(cells))
            if unnamed and any(cells[position].strip() for position in unnamed):
                report.warn_once("Values under no heading are left out.", line)
            yield line, cells

    def dates(self, report: Report, *names: str) -> Dates:
        """The parsers for these columns, which all have the day and the month in one order."""
        return Dates(self.source, self.cells_under(*names), report, self.delimiter)

    def numbers(self, report: Report, *names: str) -> Numbers:
        """The parsers for these columns, which all have one decimal mark."""
        return Numbers(self.source, self.cells_under(*names), report, self.delimiter)

    def cells_under(self, *names: str) -> Iterator[tuple[int, str]]:
        """A pass of its own over some columns, for what must be decided from the whole file."""
        positions = [at for at, name in enumerate(self.names) if name in names]
        for line, cells in self._filled_rows(Report()):
            for position in positions:
                if position < len(cells) and cells[position]:
                    yield line, cells[position]

    def _filled_rows(self, report: Report) -> Iterator[Line]:
        for line, cells in self._grid.lines(report):
            if line > self.line and "".join(cells).strip():
                yield line, cells

    def _may_overhang(self, line: int, cells: list[str], report: Report) -> bool:
        """In a text file, extra cells mean that an unquoted delimiter has shifted the others."""
        filled = any(cell.strip() for cell in cells[len(self.headings) :])
        if self.delimiter is None:
            if filled:
                report.warn_once("Values under no heading are left out.", line)
        elif filled or len(cells) > self._narrowest_row:
            report.fault(
                f"The row has {len(cells)} values under {len(self.headings)} headings. "
                f"Put quotation marks around any value that holds {self.delimiter!r}.",
                line,
            )
            return False
        return True

    @cached_property
    def _narrowest_row(self) -> int:
        return min(len(cells) for _, cells in self._filled_rows(Report()))


@contextmanager
def open_table(source: Source, layout: Layout) -> Iterator[Table]:
    start = source.start(16)
    for mark, description in _OTHER_FORMATS.items():
        if start.startswith(mark):
            raise Unreadable(f"The file is {description}. Save the table as plain xlsx or CSV.")
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with source.open() as stream:
            sheets = _chosen_sheets(Workbook(stream).sheets, source.sheet)
            yield Table(source, layout, _best_header(sheets, layout))
    else:
        yield Table(source, layout, _best_header(delimited_grids(source), layout))


def _chosen_sheets(sheets: Sequence[Grid], name: str | None) -> Sequence[Grid]:
    if name is None:
        return sheets
    if chosen := [grid for grid in sheets if str(grid.sheet).casefold() == name.casefold()]:
        return chosen
    raise Unreadable(f"There is no sheet '{excerpt(name)}'. The workbook has {_listed(sheets)}.")


def _best_header(grids: Sequence[Grid], layout: Layout) -> _Header:
    headers = [header for grid in grids if (header := _header(grid, layout))]
    if not headers:
        raise Unreadable(
            f"No headings were found in the first {limits.TITLE_ROWS} rows. "
            f"This kind of file needs the columns {', '.join(layout.shapes[0])}."
        )
    best = max(headers, key=lambda header: header.fit)
    rivals = [header.grid for header in headers if header.fit == best.fit]
    if best.grid.sheet is not None and len(rivals) > 1 and best.fit[0] == 1:
        raise Unreadable(
            f"More than one sheet holds such a table: {_listed(rivals)}. "
            "Name the sheet to read, or save each by itself."
        )
    if len(best.cells) > limits.COLUMNS:
        raise Unreadable(f"The table has more than {limits.COLUMNS} columns.", best.line)
    return best


def _header(grid: Grid, layout: Layout) -> _Header | None:
    best = None
    titles: list[Line] = []
    with closing(grid.lines(Report())) as lines:
        for line, cells in islice(_until_unreadable(lines, grid), limits.TITLE_ROWS):
            fit, shape = layout.best_shape(cells[: limits.COLUMNS])
            if fit > (best.fit if best else (0, 0)):
                best = _Header(grid, fit, shape, line, cells, titles.copy())
            titles.append((line, cells))
    return best


def _until_unreadable(lines: Iterator[Line], grid: Grid) -> Iterator[Line]:
    """Split at the wrong delimiter, a sound file can seem to hold one endless quotation."""
    try:
        yield from lines
    except Unreadable as error:
        if grid.delimiter is None or error.line == 1:
            raise


def _listed(sheets: Sequence[Grid]) -> str:
    return ", ".join(f"'{excerpt(grid.sheet)}'" for grid in sheets)
