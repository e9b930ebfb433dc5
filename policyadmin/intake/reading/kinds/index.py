"""Files of index values: which of their series to take, and each month's figure."""

import re
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import islice

from policyadmin.intake.reading.kinds.index_shapes import Observation, Publication, open_publication
from policyadmin.intake.reading.report import BadValue, Report, Unreadable, excerpt
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading
from policyadmin.intake.reading.tables.records import Row, without_repeats
from policyadmin.intake.reading.values import numbers, texts

_FRED_NAMES = {"CPIAUCNS": "CUUR0000SA0", "CPIAUCSL": "CUSR0000SA0"}
_SERIES_ID = re.compile(r"[A-Z0-9][A-Z0-9_.:/ -]{0,39}")
_UNPUBLISHED = re.compile(r"|\.|#N/A|- ?(\(\w+\))?")
_PUBLISHED_PLACES = Decimal("0.001")
_FLOAT_NOISE = Decimal("0.00005")
_NOISY_PLACES = 6


class IndexRow(Row, frozen=True):
    """`month` is the month's first day. In JSON, `line` counts the observations."""

    series: str
    month: date
    value: Decimal


def read_index(
    source: Source, series: str | None = None, wanted: Collection[str] = ()
) -> Reading[IndexRow]:
    """`series` names the series of a file that does not, or one to take from a file of many.

    From a download of many series, those in `wanted` are taken too, and the rest passed over.
    """
    return Reading(source, partial(_index, series, wanted))


def _index(
    series: str | None, wanted: Collection[str], source: Source, report: Report
) -> Iterator[IndexRow]:
    stated = texts.stated_code(series, "series")
    stated = stated and _series_id(stated)
    with open_publication(source, report) as publication:
        taken = _chosen_series(publication, stated, set(map(_series_id, wanted)), report)
        rows = _rows(publication, taken, source, report)
        if publication.may_be_averaged:
            rows = _monthly(rows, report)
        yield from without_repeats(rows, report, "series", "month")


def _series_id(written: str) -> str:
    name = written.strip().upper()
    return _FRED_NAMES.get(name, name)


def _chosen_series(
    publication: Publication, stated: str | None, wanted: set[str], report: Report
) -> dict[str | None, str]:
    """The id of each series to take, by the way the file writes it."""
    written = {each.series for each in publication.observations(Report())}
    if None in written:
        if not stated:
            raise Unreadable("The file does not name its series. Name it with --series.")
        return {None: stated}
    ids: dict[str | None, str] = {name: _series_id(name) for name in written if name is not None}
    present = set(filter(_SERIES_ID.fullmatch, ids.values()))
    if stated and present and stated not in present:
        raise Unreadable(f"The file has no series {stated}. It holds {_listed(present)}.")
    if len(present) <= 1 or not (publication.is_download or stated):
        return ids
    if not (chosen := present & {stated, *wanted}):
        raise Unreadable(f"The file holds {_listed(present)}. Choose one with --series.")
    if passed_over := present - chosen:
        report.warn(f"These series were not asked for, and are left out: {_listed(passed_over)}.")
    return {name: each for name, each in ids.items() if each not in passed_over}


def _rows(
    publication: Publication, taken: dict[str | None, str], source: Source, report: Report
) -> Iterator[IndexRow]:
    values = ((each.line, each.value) for each in publication.observations(Report()))
    figures = numbers.Numbers(source, values, report, publication.delimiter)
    for observation in publication.observations(report):
        if observation.series in taken:
            row = _row(observation, taken[observation.series], publication, figures, report)
            if row:
                yield row


def _row(
    observation: Observation,
    series: str,
    publication: Publication,
    figures: numbers.Numbers,
    report: Report,
) -> IndexRow | None:
    line = observation.line
    if not _SERIES_ID.fullmatch(series):
        report.fault("This is not a series id, such as CUUR0000SA0.", line, "series", series)
        return None
    try:
        month = publication.month(*observation.when)
    except BadValue as error:
        report.fault(str(error), line, "month", " ".join(observation.when))
        return None
    if month is None:
        return None
    if _UNPUBLISHED.fullmatch(observation.value.strip()):
        report.warn(f"{series} has no published value for {month:%Y-%m}.", line)
        return None
    try:
        return IndexRow(line, series, month, _as_published(figures.measure(observation.value)))
    except BadValue as error:
        report.fault(str(error), line, "value", observation.value.strip())
        return None


def _as_published(value: Decimal) -> Decimal:
    """The figure without padding, and without the noise of having been a binary float."""
    rounded = value.quantize(_PUBLISHED_PLACES)
    is_long = value != round(value, _NOISY_PLACES - 1)
    is_noise = is_long and rounded and abs(value - rounded) < _FLOAT_NOISE
    return numbers.trimmed(rounded if is_noise else value)


def _monthly(rows: Iterable[IndexRow], report: Report) -> Iterator[IndexRow]:
    """FRED dates a quarter's or a year's average like its first month, under the same heading."""
    months = set()
    for row in rows:
        months.add(row.month)
        yield row
    # Faulty rows leave gaps too.
    if len(months) > 1 and not report.fault_count and all(m.month % 3 == 1 for m in months):
        raise Unreadable(
            "The figures are a quarter or more apart, so they may be averages. Download the "
            "monthly series, or give the columns series, month and value."
        )


def _listed(series: set[str]) -> str:
    shown = ", ".join(map(excerpt, islice(sorted(series), 8)))
    return shown if len(series) <= 8 else f"{shown} and {len(series) - 8:,} more"
