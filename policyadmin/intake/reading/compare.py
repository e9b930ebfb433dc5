"""Files of illustrations, for comparing costs."""

from collections.abc import Iterator

from policyadmin.intake.reading import numbers, texts
from policyadmin.intake.reading.layout import Layout
from policyadmin.intake.reading.records import Parser, Values, records, without_repeats
from policyadmin.intake.reading.report import Report
from policyadmin.intake.reading.rows import CompareRow
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading
from policyadmin.intake.reading.table import open_table

_AMOUNTS = ("premium", "death_benefit", "cash_value", "dividend", "terminal_dividend")
_LAYOUT = Layout(("policy", "year", "premium", "death_benefit", "cash_value"), optional=_AMOUNTS)


def read_compare(source: Source) -> Reading[CompareRow]:
    """Amounts may be zero, and may have fractions of a cent, as figures per 1,000 do."""
    return Reading(source, _years)


def _years(source: Source, report: Report) -> Iterator[CompareRow]:
    with open_table(source, _LAYOUT) as table:
        figures = numbers.Numbers(source, table.cells_under(*_AMOUNTS), report, table.delimiter)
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
