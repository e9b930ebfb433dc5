"""Rows of cells, whatever kind of file they came from."""

from collections.abc import Generator
from typing import Protocol

from policyadmin.intake.reading.report import Report

Line = tuple[int, list[str]]

UNCALCULATED = "#UNCALCULATED"


class NumberCell(str):
    """A number that a workbook stores as one: its point is a decimal point in any country."""

    __slots__ = ()


class DateCell(str):
    """A date that a workbook stores as one, in ISO form."""

    __slots__ = ()


class Grid(Protocol):
    """A sheet of a workbook, or a text file split at one delimiter."""

    @property
    def sheet(self) -> str | None: ...

    @property
    def delimiter(self) -> str | None: ...

    def lines(self, report: Report) -> Generator[Line, None, None]:
        """Each row with its line number, from the top, as often as asked."""
