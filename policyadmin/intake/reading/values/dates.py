"""Dates and months, in whichever order the whole file writes them."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import lru_cache

from policyadmin.intake.reading.formats.grid import DateCell
from policyadmin.intake.reading.formats.xlsx.number_formats import serial_date
from policyadmin.intake.reading.report import BadValue, Report
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.values.date_order import EITHER_ORDER, DateOrder

# Not the calendar module's names, which follow the machine's locale.
MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_MONTHS = {
    spelling: number
    for number, name in enumerate(MONTH_NAMES, 1)
    for spelling in (name, name[:3], name[:4])
}
_YEARS = range(1850, 2200)
_FIRST_INDEX_YEAR = 1913
_YEARS_BACK, _YEARS_AHEAD = 90, 5  # how far from today a payment, price or rate can lie

_YEAR = r"(?P<year>\d{4}|\d\d)"
_ORDINAL = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<year>\d{4})([-/.])(?P<month>\d\d?|[a-z]+)\2(?P<day>\d\d?)",
        r"(?P<year>(?:18|19|20|21)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_WEEKDAY}{_ORDINAL}[-/. ]*(?P<month>[a-z]+)[-/., ]*{_YEAR}",
        rf"{_WEEKDAY}(?P<month>[a-z]+)[-/. ]+{_ORDINAL}[-/, ]+{_YEAR}",
    )
]
_MONTH_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<year>\d{4})[-/ ]?m(?P<month>\d\d)",
        r"(?P<year>\d{4})[-/ ](?P<month>\d\d?|[a-z]+)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)",
        r"(?P<month>\d\d?)[-/.](?P<year>\d{4})",
        rf"(?P<month>[a-z]+)[-/., ]+{_YEAR}",
    )
]
_SERIAL = re.compile(r"([1-9]\d{4})(?:\.0+)?", re.ASCII)
# A time in another zone may fall on another day here, so a zone is passed over only at midnight.
_TIME = re.compile(
    r"[ t](?:00:00(?::00(?:\.0+)?)? ?(?:z|utc|[-+]\d\d:?\d\d)"
    r"|\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?)$"
)
_NOT_A_DATE = "This is not a date. Write it as 2015-06-15."
WRITE_THE_CENTURY = "The century is uncertain. Write the year with four digits."


class Dates:
    """The parsers of one file's dates.

    `cells` is a fresh pass over all of them, made only if one is written like 6/7/2015.
    """

    def __init__(
        self,
        source: Source,
        cells: Iterable[tuple[int, str]],
        report: Report,
        delimiter: str | None = None,
    ) -> None:
        self._source = source
        self._report = report
        tidied = ((line, cell if type(cell) is DateCell else _tidy(cell)) for line, cell in cells)
        self._order = DateOrder(source.day_first, tidied, report, semicolons=delimiter == ";")
        # A large file repeats its dates many times over.
        self.candidates = lru_cache(maxsize=2**16)(self._candidates)

    def day(self, cell: str) -> date:
        """The date of an event in living memory."""
        year = self._source.today.year
        return _only(self.candidates(cell), year - _YEARS_BACK, year + _YEARS_AHEAD)

    def last_day(self, cell: str) -> date:
        """The day on which something ends, which may be decades away."""
        year = self._source.today.year
        return _only(self.candidates(cell), year - 50, year + 49)

    def month(self, cell: str) -> date:
        """The first day of a month of a price index."""
        text = _tidy(cell)
        if found := _first_match(_MONTH_FORMS, text):
            candidates = _in_each_century(found["year"], _month_number(found["month"]), 1)
        else:
            candidates = self.candidates(cell)
        first = _only(candidates, _FIRST_INDEX_YEAR, self._source.today.year)
        if first.day != 1:
            raise BadValue("This is a day, not a month. Write it as 2015-06.")
        return first

    def _candidates(self, cell: str) -> tuple[date, ...]:
        """The date that the cell means; or, for a two-digit year, one in each century."""
        text = _tidy(cell)
        if found := _first_match(_DAY_FORMS, text):
            return _in_each_century(found["year"], _month_number(found["month"]), int(found["day"]))
        if found := EITHER_ORDER.fullmatch(text):
            month, day = self._order.month_and_day(int(found[1]), found[2], int(found[3]))
            return _in_each_century(found[4], month, day)
        if found := _SERIAL.fullmatch(text):
            counted = serial_date(int(found[1]))
            if counted.year <= self._source.today.year + _YEARS_AHEAD:
                self._report.warn_once("Five-digit dates are read as Excel's counts of days.")
                return (counted,)
        raise BadValue(_NOT_A_DATE)


def _tidy(cell: str) -> str:
    if len(cell) > 100:
        return ""
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell)
    text = text.strip().lower()
    return _TIME.sub("", text) if ":" in text else text


def _first_match(forms: Iterable[re.Pattern[str]], text: str) -> re.Match[str] | None:
    return next((found for form in forms if (found := form.fullmatch(text))), None)


def _month_number(month: str) -> int:
    if month.isdigit():
        return int(month)
    if month not in _MONTHS:
        raise BadValue(_NOT_A_DATE)
    return _MONTHS[month]


def _in_each_century(year: str, month: int, day: int) -> tuple[date, ...]:
    years = [int(year)] if len(year) == 4 else [1900 + int(year), 2000 + int(year)]
    if years[0] not in _YEARS:
        raise BadValue(f"The year is not between {_YEARS[0]} and {_YEARS[-1]}. Check the date.")
    dates = []
    for each in years:
        with suppress(ValueError):
            dates.append(date(each, month, day))
    if not dates:
        raise BadValue("The calendar has no such date. Check the day and the month.")
    return tuple(dates)


def _only(candidates: tuple[date, ...], first_year: int, last_year: int) -> date:
    if len(candidates) == 1:
        return candidates[0]
    possible = [each for each in candidates if first_year <= each.year <= last_year]
    if len(possible) != 1:
        raise BadValue(WRITE_THE_CENTURY)
    return possible[0]
