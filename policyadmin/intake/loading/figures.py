"""Files of index values, fund prices and declared rates."""

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import astuple

from policyadmin.contracts import market
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.intake.loading.batches import BATCH_ROWS
from policyadmin.intake.loading.job import Job
from policyadmin.intake.reading import Reading, Report, Row, read_index, read_prices, read_rates
from policyadmin.policies import revising
from policyadmin.policies.impact import impact_of
from policyadmin.reference import feeds
from policyadmin.reference.editing import Editor
from policyadmin.refusal import Conflict, Refusal


class Figure(NamedTuple):
    """A row of any of the three kinds, whose columns come in this order."""

    line: int
    name: str
    on: date
    value: Decimal


# Puts a figure to the editor, as a correction if there is a reason. False if it was on record.
Enter = Callable[[Editor, Figure, str | None, Report], bool]


def load_index(job: Job) -> None:
    reading = read_index(job.source, job.options.series, series_in_use(feeds.current()))
    _load(job, reading, _enter_index, "value")


def load_prices(job: Job) -> None:
    _load(job, read_prices(job.source, job.options.fund), _enter_price, "price")


def load_rates(job: Job) -> None:
    _load(job, read_rates(job.source), _enter_rate, "rate")


def series_in_use(data: ReferenceData) -> set[str]:
    """Those that a product names, and those in which a link continues one."""
    prefix = market.index_feed("")
    named = {feed.removeprefix(prefix) for feed in _feeds_in_use(data) if feed.startswith(prefix)}
    links = (link for series in data.market.all_series.values() for link in series.links)
    return named | {link.successor for link in links}


def _feeds_in_use(data: ReferenceData) -> set[str]:
    return {
        feed
        for code, versions in data.products.items()
        for version in versions
        for feed in version.product.plan.feeds(code)
    }


def _load(job: Job, reading: Reading, enter: Enter, column: str) -> None:
    with revising.revising(job.by, confirmed=True) as editor:
        with reading as rows:
            lines = _enter_all(job, editor, rows, enter, reading.report, column)
            note = reading.report.warn if job.options.confirm else reading.report.fault
            for doubt in editor.doubts():
                note(doubt.sentence, lines[doubt.name, doubt.on])
        _warn_of_unused(editor, reading.report)
        if job.options.correction:
            job.summary.impact = impact_of(editor).sentence()
    job.summary.take_warnings(reading.report)


def _enter_all(
    job: Job, editor: Editor, rows: Iterable[Row], enter: Enter, report: Report, column: str
) -> dict[tuple[str, date], int]:
    """The line of each new figure."""
    lines = {}
    for row in rows:
        figure = Figure(*astuple(row))
        job.summary.rows += 1
        job.summary.add(f"{figure.name} {column}", figure.value)
        try:
            if enter(editor, figure, job.options.correction, report):
                lines[figure.name, figure.on] = figure.line
        except Refusal as refusal:
            passed_over = job.options.new_only and isinstance(refusal, Conflict)
            (report.warn if passed_over else report.fault)(str(refusal), figure.line)
        if job.summary.rows % BATCH_ROWS == 0:
            job.reached(figure.line)
    job.summary.new = len(lines)
    return lines


def _enter_index(editor: Editor, figure: Figure, reason: str | None, report: Report) -> bool:
    line, series, month, value = figure
    known = editor.data.market.series(series).readings.get(month)
    if known and known.origin == "substitute":
        new = editor.publish_index(series, month, value)
        if new:
            report.warn(f"The substitute {known.value} stays in use for {month:%Y-%m}.", line)
        return new
    if known and reason:
        return editor.correct_index(series, month, value, reason)
    return editor.publish_index(series, month, value)


def _enter_price(editor: Editor, figure: Figure, reason: str | None, report: Report) -> bool:
    _, fund, on, price = figure
    if reason and on in editor.data.market.prices(fund).values:
        return editor.correct_price(fund, on, price, reason)
    return editor.publish_price(fund, on, price)


def _enter_rate(editor: Editor, figure: Figure, reason: str | None, report: Report) -> bool:
    _, product, on, rate = figure
    if reason and on in editor.data.market.rates(product).values:
        return editor.correct_rate(product, on, rate, reason)
    return editor.declare_rate(product, on, rate)


def _warn_of_unused(editor: Editor, report: Report) -> None:
    used = _feeds_in_use(editor.data) | set(map(market.index_feed, series_in_use(editor.data)))
    for feed in sorted(editor.news.keys() - used):
        report.warn(f"No product uses {feed.partition(':')[2]}. Check its name.")
