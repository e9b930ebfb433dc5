"""Files of dividend scales, by formula or by table."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from policyadmin.contracts.dividend_scales import COLUMNS, FACTORS
from policyadmin.contracts.terms import Sex
from policyadmin.intake.reading.report import Report
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading
from policyadmin.intake.reading.tables.layout import Layout
from policyadmin.intake.reading.tables.records import Parser, Row, Values, records
from policyadmin.intake.reading.tables.table import open_table
from policyadmin.intake.reading.values import numbers, texts

_LAYOUT = Layout(
    ("product", "effective_date"),
    optional=(*FACTORS, "sex", "issue_age", "year", *COLUMNS),
    aliases={
        "effective": "effective_date",
        "interest_rate": "interest",
        "gender": "sex",
        "age": "issue_age",
        **dict.fromkeys(("policy_year", "duration"), "year"),
        "terminal_dividend": "terminal",
    },
)
_SEXES: dict[str, Sex | None] = {"M": "M", "male": "M", "F": "F", "female": "F"}
_sex = texts.choice(
    _SEXES | dict.fromkeys(("U", "unisex", "both")), "M or F, or leave it blank for both"
)


class DividendRow(Row, frozen=True):
    """Factors of a scale, a row of its table, or both. With no sex, the row serves both."""

    product: str
    effective_date: date
    interest: Decimal | None = None
    mortality_ratio: Decimal | None = None
    expense: Decimal | None = None
    accumulation_rate: Decimal | None = None
    sex: Sex | None = None
    issue_age: int | None = None
    year: int | None = None
    per_1000: Decimal | None = None
    additions_per_1000: Decimal | None = None
    terminal: Decimal | None = None


def read_dividends(source: Source) -> Reading[DividendRow]:
    return Reading(source, _rows)


def _rows(source: Source, report: Report) -> Iterator[DividendRow]:
    with open_table(source, _LAYOUT) as table:
        figures = table.numbers(report, "expense", *COLUMNS)
        parsers: dict[str, Parser] = {
            "product": texts.code,
            "effective_date": table.dates(report, "effective_date").day,
            "interest": numbers.rate,
            "mortality_ratio": numbers.ratio,
            "expense": figures.margin,
            "accumulation_rate": numbers.rate,
            "sex": _sex,
            "issue_age": numbers.years,
            "year": numbers.years,
            **dict.fromkeys(COLUMNS, figures.illustrated),
        }
        seen: dict[tuple, int] = {}
        for line, values in records(table, parsers, report):
            if (first := seen.setdefault(tuple(values.items()), line)) != line:
                report.warn(f"This repeats line {first}, and counts once.", line)
            elif _is_complete(line, values, report):
                yield DividendRow(line, **values)


def _is_complete(line: int, values: Values, report: Report) -> bool:
    if values.keys().isdisjoint(("sex", "issue_age", "year", *COLUMNS)):
        if empty := values.keys().isdisjoint(FACTORS):
            report.fault("This row gives no factor and no dividend. Fill it in or delete it.", line)
        return not empty
    blank = [column for column in ("issue_age", "year") if column not in values]
    blank += ["per_1000"] if values.keys().isdisjoint(COLUMNS) else []
    for column in blank:
        report.fault("This is blank, and a row of a table needs it. Fill it in.", line, column)
    return not blank
