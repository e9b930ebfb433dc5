"""Whether 6/7/2015 is in June or July, which is decided once for the whole file."""

import re
from collections.abc import Iterable
from functools import cached_property

from policyadmin.intake.reading.formats.grid import DateCell
from policyadmin.intake.reading.report import BadValue, Report

EITHER_ORDER = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)", re.ASCII)

_HALF_CONVERTED = (
    "The day comes first here, and a spreadsheet seems to have turned the file's other dates into "
    "dates of its own with the day and the month swapped. Load the original file instead."
)


class DateOrder:
    """`cells` is a pass over all the file's dates, made only if one needs it."""

    def __init__(
        self,
        stated_day_first: bool | None,
        cells: Iterable[tuple[int, str]],
        report: Report,
        *,
        semicolons: bool,
    ) -> None:
        self._stated = stated_day_first
        self._cells = cells
        self._report = report
        self._semicolons = semicolons

    def month_and_day(self, first: int, separator: str, second: int) -> tuple[int, int]:
        if first == second or min(first, second) > 12:
            return first, second
        day_first, grounds = self._order
        if separator == "." and second <= 12 and not day_first and self._stated is None:
            day_first, grounds = None, "points suggest that it is first, but the file does not"
        if day_first is None:
            raise BadValue(
                f"The day may come first or second: {grounds}. Write the dates as 2015-06-15, "
                "or state their order with --day-first or --month-first."
            )
        month, day = (second, first) if day_first else (first, second)
        if month > 12:
            raise BadValue(
                f"The day comes {'second' if day_first else 'first'} here, but {grounds}. "
                "Write all the dates in one order."
            )
        if day_first and self._survey.is_half_converted:
            raise BadValue(_HALF_CONVERTED)
        return month, day

    @cached_property
    def _survey(self) -> "_Survey":
        return _Survey(self._cells)

    @cached_property
    def _order(self) -> tuple[bool | None, str]:
        """Whether the day comes first, or None if that cannot be told; and on what grounds."""
        if self._stated is not None:
            return self._stated, "the other order was stated"
        survey = self._survey
        if survey.month_first:
            return False, f"the month comes first in {survey.month_first}"
        if survey.day_first:
            self._report.warn(f"Dates are read with the day first, as in {survey.day_first}.")
            return True, f"it comes first in {survey.day_first}"
        if self._semicolons:
            return None, "the file is in a European style, and none of its dates tells"
        if survey.leading == {1} and len(survey.years) > 1:
            return None, "every date is in January, or else every one is the first of a month"
        self._report.warn(
            "No date in this file shows whether the day or the month comes first. All are read "
            f"with the month first, such as {survey.either}. If the day comes first, they are "
            "misread: state the order with --day-first or --month-first."
        )
        return False, "the month comes first by default"


class _Survey:
    """What a file's dates show of their order. Each text is the first example, with its line."""

    def __init__(self, cells: Iterable[tuple[int, str]]) -> None:
        self.day_first = self.month_first = self.either = ""
        self.leading: set[int] = set()
        self.years: set[str] = set()
        # The days of the dates that a workbook stores as such, less the likes of 5 May.
        self._stored_days: set[str] = set()
        for line, cell in cells:
            if type(cell) is DateCell:
                if cell[5:7] != cell[8:]:
                    self._stored_days.add(cell[8:])
            elif found := EITHER_ORDER.fullmatch(cell):
                self._note(found, f"{cell} on line {line}")
            if self.month_first:
                break

    @property
    def is_half_converted(self) -> bool:
        """Opening a day-first file, an American spreadsheet takes each date that it can for a
        month-first one, and leaves the others as text."""
        return not self.either and bool(self._stored_days) and max(self._stored_days) <= "12"

    def _note(self, found: re.Match[str], example: str) -> None:
        first, second = int(found[1]), int(found[3])
        self.leading.add(first)
        self.years.add(found[4])
        if 0 < first <= 12 < second <= 31:
            self.month_first = example
        elif 0 < second <= 12 < first <= 31:
            self.day_first = self.day_first or example
        elif first != second:
            self.either = self.either or example
