"""Files of fund prices and of declared rates."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import partial

from policyadmin.intake.reading.report import Report, Unreadable
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading
from policyadmin.intake.reading.tables.layout import Layout
from policyadmin.intake.reading.tables.records import Parser, Row, records, without_repeats
from policyadmin.intake.reading.tables.table import Table, open_table
from policyadmin.intake.reading.values import numbers, texts

_RATES = Layout(("product", "effective_date", "rate"))
_QUOTE_COLUMNS = (
    "open",
    "high",
    "low",
    "close",
    "volume",
    "vol",
    "openint",
    "ticker",
    "per",
    "time",
)
_PRICES = Layout(
    ("fund", "date", "price"),
    ("date", "adj_close"),  # before the plain close, which leaves out dividends and splits
    ("date", "price"),
    ("date", "close"),
    optional=_QUOTE_COLUMNS,
    aliases={"adjusted_close": "adj_close"},
)


class PriceRow(Row, frozen=True):
    fund: str
    date: date
    price: Decimal


class RateRow(Row, frozen=True):
    """`rate` is a fraction: 0.05 for 5%."""

    product: str
    effective_date: date
    rate: Decimal


def read_rates(source: Source) -> Reading[RateRow]:
    return Reading(source, _rates)


def read_prices(source: Source, fund: str | None = None) -> Reading[PriceRow]:
    """`fund` names the fund of a file that does not, such as a download from Yahoo or Stooq."""
    return Reading(source, partial(_prices, fund))


def _rates(source: Source, report: Report) -> Iterator[RateRow]:
    with open_table(source, _RATES) as table:
        parsers: dict[str, Parser] = {
            "product": texts.code,
            "effective_date": table.dates(report, "effective_date").day,
            "rate": numbers.rate,
        }
        rows = (RateRow(line, **values) for line, values in records(table, parsers, report))
        yield from without_repeats(rows, report, "product", "effective_date")


def _prices(fund: str | None, source: Source, report: Report) -> Iterator[PriceRow]:
    with open_table(source, _PRICES) as table:
        rows = _price_rows(table, texts.stated_code(fund, "fund"), report)
        yield from without_repeats(rows, report, "fund", "date")


def _price_rows(table: Table, fund: str | None, report: Report) -> Iterator[PriceRow]:
    column = table.shape[-1]
    if not fund and "fund" not in table.names and column in table.names:
        raise Unreadable("The file has no fund column. Add one, or name the fund with --fund.")
    parsers: dict[str, Parser] = {
        "fund": texts.code,
        "date": table.dates(report, "date").day,
        column: partial(_price, table.numbers(report, column)),
    }
    for line, values in records(table, parsers, report, ignored=_QUOTE_COLUMNS):
        named = values.get("fund", fund)
        if named is None:
            report.fault("This is blank. Fill it in.", line, "fund")
        elif fund and named != fund:
            report.fault(f"This is not {fund}. Leave out --fund, or the row.", line, "fund", named)
        elif values[column] is None:
            report.warn(f"There is no price for {values['date']}.", line)
        else:
            yield PriceRow(line, named, values["date"], values[column])


def _price(figures: numbers.Numbers, cell: str) -> Decimal | None:
    """Yahoo writes null for a day without a quote."""
    return None if cell.strip() == "null" else numbers.trimmed(figures.measure(cell))
