"""The shapes in which a price index is published, each reduced to the same observations."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import NamedTuple

from policyadmin.intake.reading import limits
from policyadmin.intake.reading.formats.bls_reply import Reply, decode_reply
from policyadmin.intake.reading.formats.encoding import detect_encoding, open_text
from policyadmin.intake.reading.formats.grid import NumberCell
from policyadmin.intake.reading.report import BadValue, Report, Unreadable
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.tables.layout import Layout
from policyadmin.intake.reading.tables.records import check_headings, stray_row
from policyadmin.intake.reading.tables.table import Table, open_table
from policyadmin.intake.reading.values.dates import MONTH_NAMES

_MONTHS = tuple(name[:3] for name in MONTH_NAMES)
_PLAIN = ("series", "month", "value")
_BY_PERIOD = ("year", "period", "value")
_BY_YEAR = ("year", *_MONTHS)
_FRED = ("month",)
_EXTRAS = ("footnote_codes", "footnotes", "label", "annual", "half1", "half2")
_LAYOUT = Layout(
    _PLAIN,
    _BY_PERIOD,
    _BY_YEAR,
    ("month", "value"),
    _FRED,
    optional=_EXTRAS,
    aliases={"series_id": "series", "date": "month", "observation_date": "month"}
    | {"cpi": "value", "index_value": "value"}
    | dict(zip(MONTH_NAMES, _MONTHS, strict=True)),
)
_AVERAGES = {"M13", "S01", "S02", "S03", "A01"}
_FRED_SERIES = re.compile("[A-Z][A-Z0-9_]{5,}|(?i:cpi[a-z]{5}|[a-z]{4}[0-9][a-z0-9]{5,})")


class Observation(NamedTuple):
    """One figure, still unparsed. `series` is None where the file has no place to name one."""

    line: int
    series: str | None
    when: tuple[str, ...]
    value: str


class Publication(NamedTuple):
    """`observations` makes a fresh pass, reporting the faults of form that it meets.

    `month` reads an observation's `when`, and gives None for an average over several months.
    """

    observations: Callable[[Report], Iterator[Observation]]
    month: Callable[..., date | None]
    is_download: bool = True
    may_be_averaged: bool = False
    delimiter: str | None = None


@contextmanager
def open_publication(source: Source, report: Report) -> Iterator[Publication]:
    if source.start(200).lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"{"):
        yield Publication(partial(_from_reply, _reply(source, report)), _period)
        return
    with open_table(source, _LAYOUT) as table:
        yield _tabled(table, report)


def _reply(source: Source, report: Report) -> Reply:
    if source.size() > limits.JSON_BYTES:
        raise Unreadable(f"The JSON is larger than {limits.JSON_BYTES // limits.MEGABYTE} MB.")
    with open_text(source, detect_encoding(source)) as text:
        reply = decode_reply(text.read())
    if not reply.succeeded:
        raise Unreadable(f"The BLS turned this request down, so it holds no data. {reply.remarks}")
    if reply.message:
        report.warn(f"The BLS remarked: {reply.remarks}")
    return reply


def _from_reply(reply: Reply, _report: Report) -> Iterator[Observation]:
    data = ((series.id, datum) for series in reply.series for datum in series.data)
    for count, (series, datum) in enumerate(data, 1):
        yield Observation(count, series, (str(datum.year), datum.period), NumberCell(datum.value))


def _tabled(table: Table, report: Report) -> Publication:
    titles = " ".join(cell for _, cells in table.titles for cell in cells).lower()
    if "percent change" in titles or "net change" in titles:
        raise Unreadable("The file holds changes, not index values. Download the original values.")
    dates = table.dates(report, "month")
    if table.shape == _FRED:
        observations = partial(_by_series, table, _fred_columns(table, report))
        return Publication(
            observations, dates.month, may_be_averaged=True, delimiter=table.delimiter
        )
    check_headings(table, ("series", *table.shape), report, _EXTRAS)
    if table.shape == _BY_YEAR:
        return Publication(partial(_by_year, table), _period, delimiter=table.delimiter)
    if table.shape == _BY_PERIOD:
        observations = partial(_by_row, table, ("year", "period"))
        return Publication(observations, _period, delimiter=table.delimiter)
    observations = partial(_by_row, table, ("month",))
    return Publication(observations, dates.month, is_download=False, delimiter=table.delimiter)


def _rows(table: Table, report: Report) -> Iterator[tuple[int, list[str]]]:
    for line, cells in table.rows(report):
        if stray := stray_row(table, cells):
            report.fault(stray, line)
        else:
            yield line, cells


def _named_rows(table: Table, report: Report) -> Iterator[tuple[int, str | None, dict[str, str]]]:
    """Each row's line, series and cells. A BLS workbook names its series above the table."""
    titled = None
    for _, cells in table.titles:
        found = re.fullmatch(r"\s*series id[:\s]+(\S+)\s*", " ".join(cells), re.IGNORECASE)
        titled = found[1] if found else titled
    for line, cells in _rows(table, report):
        named = {name: cell for name, cell in zip(table.names, cells, strict=False) if name}
        yield line, named.get("series", titled), named


def _by_row(table: Table, when: tuple[str, ...], report: Report) -> Iterator[Observation]:
    for line, series, row in _named_rows(table, report):
        yield Observation(line, series, tuple(row[name] for name in when), row["value"])


def _by_year(table: Table, report: Report) -> Iterator[Observation]:
    """Blanks count as unpublished once a figure follows them; the last ones are yet to come."""
    waiting: deque[Observation] = deque(maxlen=limits.LISTED_WARNINGS)
    for line, series, row in _named_rows(table, report):
        for number, name in enumerate(_MONTHS, 1):
            waiting.append(Observation(line, series, (row["year"], f"M{number:02}"), row[name]))
            if row[name].strip():
                yield from waiting
                waiting.clear()


def _fred_columns(table: Table, report: Report) -> dict[int, str]:
    """FRED heads each column of figures with the id of its series."""
    columns = {}
    for position, heading in enumerate(table.headings):
        if not heading or table.names[position] == "month":
            continue
        if _FRED_SERIES.fullmatch(heading) and not table.names[position]:
            columns[position] = heading
        else:
            report.warn("This column is not known, and is left out.", table.line, value=heading)
    if not columns or "series" in table.names or table.names.count("month") > 1:
        raise Unreadable(f"The file needs the columns {', '.join(_PLAIN)}.", table.line)
    return columns


def _by_series(table: Table, columns: dict[int, str], report: Report) -> Iterator[Observation]:
    month_at = table.names.index("month")
    for line, cells in _rows(table, report):
        for position, series in columns.items():
            yield Observation(line, series, (cells[month_at],), cells[position])


def _period(year: str, period: str) -> date | None:
    """The month that the BLS means by a year and a period, or None for an average."""
    period = period.strip().upper()
    if not (found := re.fullmatch(r"\s*((?:19|20|21)[0-9]{2})(?:[.,]0+)?\s*", year)):
        raise BadValue("The year is not one of four digits. Check it.")
    if period in _AVERAGES:
        return None
    if not re.fullmatch("M(0[1-9]|1[0-2])", period):
        raise BadValue("The period is not a month. Write M01 to M12.")
    return date(int(found[1]), int(period[1:]), 1)
