"""The parser of a cell, for each kind of value that a transaction or a rider declares."""

from collections.abc import Iterable
from datetime import date
from functools import partial

from policyadmin.contracts import fields
from policyadmin.contracts.fields import Field
from policyadmin.intake.reading.report import BadValue
from policyadmin.intake.reading.tables.records import Parser
from policyadmin.intake.reading.values import numbers, texts
from policyadmin.intake.reading.values.dates import WRITE_THE_CENTURY, Dates


def columns_of(among: Iterable[Field], *classes: type[Field]) -> list[str]:
    return [field.column for field in among if isinstance(field, classes)]


def cell_parser(field: Field, dates: Dates, figures: numbers.Numbers) -> Parser:
    match field:
        case fields.Money():
            return figures.balance if field.may_be_zero else figures.money
        case fields.Whole():
            return partial(_whole, field)
        case fields.Choice():
            return texts.one_of(field.options, **field.synonyms)
        case fields.PolicyNumber():
            return texts.policy_number
        case fields.ProductCode():
            return texts.code
        case fields.Text():
            return partial(texts.clean, longest=field.longest, line_break=" ")
    plain: dict[type[Field], Parser] = {
        fields.Number: figures.measure,
        fields.Years: numbers.age,
        fields.Day: dates.day,
        fields.BirthDate: partial(_birth_date, dates),
        fields.Flag: texts.yes_or_no,
        fields.Reference: texts.reference,
        fields.Names: _names,
    }
    return plain[type(field)]


def _whole(field: fields.Whole, cell: str) -> int:
    if len(letter := cell.strip().upper()) == 1 and letter in field.letters:
        return field.letters.index(letter) + 1
    try:
        return numbers.years(cell)
    except BadValue:
        letters = field.letters and f", or a letter from {field.letters[0]} to {field.letters[-1]}"
        raise BadValue(f"This must be a small whole number{letters}.") from None


def _birth_date(dates: Dates, cell: str) -> date:
    day, *others = dates.candidates(cell)
    if others:
        raise BadValue(WRITE_THE_CENTURY)
    return day


def _names(cell: str) -> tuple[str, ...]:
    """Parted by semicolons, since a name may hold a comma."""
    return tuple(texts.name(part) for part in cell.split(";") if part.strip())
