"""What a workbook's number means, which only its display format tells."""

import datetime
import re
from collections.abc import Callable
from functools import partial

from policyadmin.intake.reading.formats.grid import DateCell, NumberCell

Format = Callable[[str], str]

_BUILT_IN_DATES = {str(n) for n in (*range(14, 18), 22, *range(27, 32), 36, *range(50, 59))}
_BUILT_IN_SCIENTIFIC = {"11", "48"}
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General', re.IGNORECASE)
_DIGIT_MASK = re.compile(r'(?:"[A-Z-]*"|\\?-|\\[A-Z])*0(?:0|\\?-)*0')
_EXACT_DIGITS = 15  # all that a spreadsheet keeps; any further digits are binary noise
_LAST_SERIAL = 2_958_000


def serial_date(serial: int, *, from_1904: bool = False) -> datetime.date:
    """The date that a spreadsheet stores as this count of days."""
    if from_1904:
        return datetime.date(1904, 1, 1) + datetime.timedelta(serial)
    # Excel counts a 29 February 1900 that never was.
    return datetime.date(1899, 12, 30) + datetime.timedelta(serial + (0 < serial < 60))


def cell_format(number: str, code: str | None, *, from_1904: bool) -> Format:
    """How to turn a stored number into text, given its format's number and any custom code."""
    signs = _LITERALS.sub("", code or "").lower()
    if "d" in signs or "y" in signs or (code is None and number in _BUILT_IN_DATES):
        return partial(_date, from_1904)
    if "e+" in signs or (code is None and number in _BUILT_IN_SCIENTIFIC):
        return _scientific
    if code and _DIGIT_MASK.fullmatch(code):
        return partial(_masked, re.sub(r'["\\]', "", code))
    return plain_number


def plain_number(stored: str) -> str:
    return NumberCell(f"{float(stored):.{_EXACT_DIGITS}g}")


def _scientific(stored: str) -> str:
    return NumberCell(f"{float(stored):.{_EXACT_DIGITS - 1}E}")


def _date(from_1904: bool, stored: str) -> str:
    days = round(float(stored), 6)
    if not 1 <= abs(days) < _LAST_SERIAL or days < -100_000:
        return plain_number(stored)
    return DateCell(serial_date(int(days // 1), from_1904=from_1904).isoformat())


def _masked(mask: str, stored: str) -> str:
    """The number as a format such as 000000 or 00000-0000 shows it."""
    number = plain_number(stored)
    if not number.isdigit():
        return number
    first, *rest = mask.split("0")
    digits = number.zfill(len(rest))
    spare = len(digits) - len(rest)
    return first + digits[:spare] + "".join(map(str.__add__, digits[spare:], rest))
