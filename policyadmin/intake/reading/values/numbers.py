"""Amounts, rates and other figures, written with a decimal point or a decimal comma."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property

from policyadmin.contracts.money import LARGEST_AMOUNT
from policyadmin.intake.reading import limits
from policyadmin.intake.reading.formats.grid import NumberCell
from policyadmin.intake.reading.report import BadValue, Report
from policyadmin.intake.reading.source import Source

_CENT = Decimal("0.01")
_PLAIN_MONEY = re.compile(r"[1-9][0-9]{0,8}(\.[0-9]{1,2})?")
_DRESSED = re.compile(
    r"(?P<before>[-+( ]*(?:US\$|USD|\$)?[-+( ]*)(?P<digits>[0-9.,][0-9.,' ]*?|-)"
    r"(?P<exponent>E[-+]?[0-9]{1,2})?(?P<after> *(?:USD|\$)?[-) ]*)"
)
_WRITTEN_WITH = {
    ".": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([,' ])[0-9]{3}(\2[0-9]{3})*)(\.[0-9]*)?"),
    ",": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([.' ])[0-9]{3}(\2[0-9]{3})*)(,[0-9]+)?"),
}
_NOT_A_NUMBER = "This is not a number. Write it in digits, as in 1250.50."
_FLOAT_DIGITS = 15
_LONGEST = 50


class Numbers:
    """The parsers of one file's figures.

    Most figures can be read only one way. For the others, such as 1,250, the rest of the file
    decides: `cells` is a fresh pass over all its figures, made only if one such turns up.
    """

    def __init__(
        self,
        source: Source,
        cells: Iterable[tuple[int, str]],
        report: Report,
        delimiter: str | None = None,
    ) -> None:
        self._stated = {True: ",", False: ".", None: None}[source.decimal_comma]
        self._cells = cells
        self._report = report
        self._semicolons = delimiter == ";"

    def money(self, cell: str) -> Decimal:
        """Dollars and cents, above zero."""
        if _PLAIN_MONEY.fullmatch(cell):
            return Decimal(cell).quantize(_CENT)
        return _above_zero(self.balance(cell))

    def balance(self, cell: str) -> Decimal:
        """Dollars and cents, or zero."""
        value = self.amount(cell)
        if value != (cents := value.quantize(_CENT)):
            raise BadValue("This has a fraction of a cent. Round it to two decimals.")
        return cents

    def amount(self, cell: str) -> Decimal:
        """Zero or more, in a column where three digits after a mark are likelier thousands."""
        return self._read(cell, fine=False)

    def illustrated(self, cell: str) -> Decimal:
        """An amount that may be per 1,000, so 5.025 is in doubt only in a semicolon file."""
        return self._read(cell, fine="." in cell and not self._semicolons)

    def margin(self, cell: str) -> Decimal:
        """An amount per 1,000 that may be a loss."""
        if not _undressed(cell)[2]:
            return self.illustrated(cell)
        return -self.illustrated(type(cell)(re.sub(r"(?<![Ee])[-−()]", "", cell)))

    def measure(self, cell: str) -> Decimal:
        """A price or an index: above zero, and often with three decimals."""
        return _above_zero(self._read(cell, fine=True))

    def _read(self, cell: str, *, fine: bool) -> Decimal:
        digits, exponent, negative = _undressed(cell)
        marks = _possible_marks(digits)
        if type(cell) is NumberCell:
            mark = "."
        elif len(marks) == 1 or not ("." in digits or "," in digits):
            mark = marks[0]
            if mark == "," and self._mark != ",":
                raise BadValue(
                    "This has a decimal comma, but the file's other figures have a decimal point. "
                    "Write them all one way."
                )
        else:
            mark = self._decide(digits, fine=fine)
        return _checked(_decimal(digits, mark, exponent), negative)

    def _decide(self, digits: str, *, fine: bool) -> str:
        """The decimal mark for a figure such as 1,250 or 1.250."""
        written = "," if "," in digits else "."
        if self._stated:
            return self._stated
        if self._mark:
            # Money has no third decimal, so 125,000 among decimal commas is not surely 125;
            # and an index has no thousands, so 308,417 among decimal points is not surely 308417.
            doubtful = written != self._mark if fine else written == self._mark == ","
            if not doubtful:
                return self._mark
        elif fine and (written == "." or self._semicolons):
            return written
        elif not fine and written == "," and not self._semicolons:
            return "."
        whole, decimals = digits.split(written)
        doubt = "" if fine or decimals.endswith("0") else ", which has a fraction of a cent"
        raise BadValue(
            f"This may be {whole}{decimals}, or {whole} and {decimals} thousandths{doubt}. Write "
            "it with no thousands separator and two decimals, or give --decimal-comma or "
            "--decimal-point."
        )

    @cached_property
    def _mark(self) -> str | None:
        """The file's decimal mark, if any of its figures shows it. A point outweighs a comma."""
        if self._stated:
            return self._stated
        comma_line = None
        for line, cell in self._cells:
            shown = _mark_shown(cell)
            if shown == ".":
                return "."
            if shown == ",":
                comma_line = comma_line or line
        if comma_line and not self._semicolons:
            self._report.warn("Commas in the file's figures are read as decimal marks.", comma_line)
        return "," if comma_line else None


def rate(cell: str) -> Decimal:
    """A yearly rate as a fraction, from 0.05 or 5%."""
    value, is_percentage = _fraction(cell, "This is not a rate. Write it as 0.05 or 5%.")
    if not is_percentage and value > limits.HIGHEST_RATE:
        raise BadValue(
            f"This is ambiguous as a rate. Write {trimmed(value)}% or {trimmed(value / 100)} "
            "if a percentage is meant."
        )
    if value > limits.HIGHEST_RATE:
        raise BadValue(f"This is above {limits.HIGHEST_RATE:.0%} a year. Check the figure.")
    return trimmed(value)


def ratio(cell: str) -> Decimal:
    """A share that may be above the whole, from 0.7 or 70%."""
    value, is_percentage = _fraction(cell, "This is not a ratio. Write it as 0.7 or 70%.")
    if not is_percentage and value > limits.HIGHEST_RATIO:
        raise BadValue(f"This is too high. Write {trimmed(value)}% if a percentage is meant.")
    return trimmed(value)


def _fraction(cell: str, otherwise: str) -> tuple[Decimal, bool]:
    """The fraction, and whether it was written as a percentage."""
    text = unicodedata.normalize("NFKC", cell).strip()
    digits, exponent, negative = _undressed(text.removesuffix("%"))
    if "$" in text or not re.fullmatch("[0-9]*[.,]?[0-9]+", digits):
        raise BadValue(otherwise)
    value = _checked(_decimal(digits, "," if "," in digits else ".", exponent), negative)
    return (value / 100, True) if text.endswith("%") else (value, False)


def years(cell: str) -> int:
    """An age, or a policy year."""
    found = re.fullmatch(
        r"([0-9]{1,3})(?:[.,]0{1,2})?", unicodedata.normalize("NFKC", cell).strip()
    )
    if not found or int(found[1]) > limits.OLDEST_AGE:
        raise BadValue(f"This must be a whole number of years, up to {limits.OLDEST_AGE}.")
    return int(found[1])


def age(cell: str) -> int:
    if not (value := years(cell)):
        raise BadValue("This is zero. Give an age, or leave it blank.")
    return value


def trimmed(value: Decimal) -> Decimal:
    """The figure without the zeros that pad it: 9.800 is 9.8, and 100.0 is 100."""
    return Decimal(f"{value.normalize():f}")


def _undressed(cell: str) -> tuple[str, str, bool]:
    """The digits and marks, any exponent, and whether the figure is negative."""
    text = cell.strip()
    if len(text) > _LONGEST:
        raise BadValue(_NOT_A_NUMBER)
    if not text.isascii() and not any(each.isdigit() and not each.isdecimal() for each in text):
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    found = _DRESSED.fullmatch(text.upper())
    if not found:
        raise BadValue(_NOT_A_NUMBER)
    if found["digits"] == "-":  # how the accounting format shows nothing
        return "0", "", False
    signs = found["before"] + found["after"]
    return found["digits"], found["exponent"] or "", any(sign in signs for sign in "-()")


def _possible_marks(digits: str) -> list[str]:
    marks = [mark for mark, pattern in _WRITTEN_WITH.items() if pattern.fullmatch(digits)]
    if not marks or digits == ".":
        raise BadValue(_NOT_A_NUMBER)
    return marks


def _mark_shown(cell: str) -> str | None:
    if type(cell) is NumberCell or not ("." in cell or "," in cell):
        return None
    try:
        marks = _possible_marks(_undressed(cell)[0])
    except BadValue:
        return None
    return marks[0] if len(marks) == 1 else None


def _decimal(digits: str, mark: str, exponent: str) -> Decimal:
    plain = re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".")
    value = Decimal(plain + exponent)
    # A program that prints every digit of a float writes 1100.1 as 1100.0999999999999.
    if len(value.as_tuple().digits) > _FLOAT_DIGITS:
        return trimmed(Decimal(f"{value:.{_FLOAT_DIGITS}g}"))
    return value


def _checked(value: Decimal, negative: bool) -> Decimal:
    if negative and value:
        raise BadValue(f"This is negative (-{value:f}), which it cannot be. Check the sign.")
    if value > LARGEST_AMOUNT:
        raise BadValue(f"This is above the limit of {LARGEST_AMOUNT:,}. Check the figure.")
    return value


def _above_zero(value: Decimal) -> Decimal:
    if not value:
        raise BadValue("This is zero. Give a figure above zero, or none at all.")
    return value
