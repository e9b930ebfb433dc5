"""Files of illustrations, for comparing costs."""

from collections.abc import Iterator
from decimal import Decimal

from policyadmin.intake.reading.report import Report
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading
from policyadmin.intake.reading.tables.layout import Layout
from policyadmin.intake.reading.tables.records import Parser, Row, Values, records, without_repeats
from policyadmin.intake.reading.tables.table import open_table
from policyadmin.intake.reading.values import numbers, texts

_AMOUNTS = ("premium", "death_benefit", "cash_value", "dividend", "terminal_dividend")
_LAYOUT = Layout(("policy", "year", "premium", "death_benefit", "cash_value"), optional=_AMOUNTS)


class CompareRow(Row, frozen=True):
    """A year of an illustration. `cash_value` is None in a year for which none is shown."""

    policy: str
    year: int
    premium: Decimal = Decimal(0)
    death_benefit: Decimal = Decimal(0)
    cash_value: Decimal | None = None
    dividend: Decimal = Decimal(0)
    terminal_dividend: Decimal = Decimal(0)


def read_compare(source: Source) -> Reading[CompareRow]:
    """Amounts may be zero, and may have fractions of a cent, as figures per 1,000 do."""
    return Reading(source, _years)


def _years(source: Source, report: Report) -> Iterator[CompareRow]:
    with open_table(source, _LAYOUT) as table:
        figures = table.numbers(report, *_AMOUNTS)
        parsers: dict[str, Parser] = {"policy": texts.name, "year": numbers.years}
        parsers |= dict.fromkeys(_AMOUNTS, figures.illustrated)
        rows = (
            CompareRow(line, **values)
            for line, values in records(table, parsers, report, may_be_blank=_AMOUNTS)
            if _is_complete(line, values, report)
        )
        yield from without_repeats(rows, report, "policy", "year")


def _is_complete(line: int, values: Values, report: Report) -> bool:
    """Year 0 only gives the cash value of a policy in force."""
    needed = ("premium", "death_benefit") if values["year"] else ("cash_value",)
    blank = [column for column in needed if column not in values]
    for column in blank:
        report.fault("This is blank. Fill it in, with 0 if there is none.", line, column)
    return not blank
