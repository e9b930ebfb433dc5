"""The anniversaries that the cycle has just passed, and those that it will soon meet."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet

from policyadmin.contracts import codec
from policyadmin.contracts.calendar import DAY, add_months
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.market import Market, MissingData, index_feed, price_feed
from policyadmin.contracts.policy import Policy, YearEnd
from policyadmin.contracts.riders.dividends.needs import next_row
from policyadmin.ledger import reading
from policyadmin.ledger.models import LedgerEvent
from policyadmin.policies import streams
from policyadmin.policies.models import PolicyState
from policyadmin.reference import feeds
from policyadmin.refusal import NotFound
from policyadmin.reports import book
from policyadmin.reports.report import Column, Report, Request, Row, money

_BY_A_RUN = "cycle:"
_YEAR_EVENTS = [name for name, kind in codec.EVENT_TYPES.items() if issubclass(kind, YearEnd)]


class _Need(NamedTuple):
    figure: str
    on_record: bool
    advice: str = ""


def _rows(request: Request) -> Iterator[Row]:
    yield from _passed(_recorded(request.run))
    yield from _coming(request.end)


def _recorded(run: int | None) -> QuerySet[LedgerEvent]:
    """The events of that run, or else of every run since the business date last moved."""
    if run is not None:
        events = LedgerEvent.objects.filter(recorded_by=f"{_BY_A_RUN}{run}")
        if not events.exists():
            raise NotFound(f"There is no run {run} that recorded anything.")
        return events
    if moved := reading.last(feeds.CALENDAR):
        since = LedgerEvent.objects.filter(recorded_at__gte=moved.recorded_at)
        return since.filter(recorded_by__startswith=_BY_A_RUN)
    return LedgerEvent.objects.none()


def _passed(events: QuerySet[LedgerEvent]) -> Iterator[Row]:
    years = events.filter(name__in=_YEAR_EVENTS)
    touched = years.order_by("stream").values_list("stream", flat=True).distinct()
    for batch in book.batches(touched.iterator(), book.PAGE):
        wanted = set(years.filter(stream__in=batch).values_list("stream", "sequence"))
        for number, history in streams.histories(list(map(streams.number_of, batch))).items():
            policy = history.replay().policy
            with_riders = {year.duration: year for year in history.years()}
            for entry, record in history.standing:
                year, ours = (
                    entry.consequence,
                    (streams.stream_of(number), record.sequence) in wanted,
                )
                if ours and policy and isinstance(year, YearEnd) and year.duration:
                    year = with_riders[year.duration]
                    before, after = with_riders[year.duration - 1].death_benefit, year.death_benefit
                    figures = (before, after, after - before, year.cash_value)
                    when = (year.anniversary, year.duration)
                    yield ("passed", *_who(number, policy), *when, *figures, None, None)


def _coming(through: date) -> Iterator[Row]:
    """A held policy's anniversary is among them, though its day has gone."""
    data = feeds.current()
    rows = PolicyState.objects.filter(next_anniversary__lte=through)
    for number, policy in book.cached(rows.order_by("next_anniversary", "number")):
        if policy.year and policy.covered and (day := policy.next_anniversary):
            needs = [*_needs(policy, day, data), *_dividend_needs(policy, data)]
            needed = ", ".join(need.figure for need in needs) or None
            lacking = ", ".join(n.figure + n.advice for n in needs if not n.on_record) or None
            benefit = policy.cover.amount if policy.cover else policy.year.death_benefit
            figures = (benefit + policy.rider_benefit, None, None, None)
            when = (day, policy.duration + 1)
            yield ("coming", *_who(number, policy), *when, *figures, needed, lacking)


def _needs(policy: Policy, anniversary: date, data: ReferenceData) -> Iterator[_Need]:
    product = data.contract(policy.terms).product
    if not policy.cover and (day := product.plan.needs(policy.terms.on, anniversary)):
        yield from (
            _need(feed, day, data.market) for feed in sorted(product.plan.feeds(product.code))
        )


def _dividend_needs(policy: Policy, data: ReferenceData) -> Iterator[_Need]:
    code = policy.terms.product
    if need := next_row(policy, data.contract(policy.terms), data.market.scales(code)):
        figure = f"{code} dividend scale from {need.scale.effective} for {need.row}"
        yield _Need(figure, not need.lacking, f": load its {need.lacking} in a file of dividends")


def _need(feed: str, day: date, market: Market) -> _Need:
    name = feed.partition(":")[2]
    look_up, figure = {
        index_feed(name): (market.index, f"{name} {day:%Y-%m}"),
        price_feed(name): (market.price, f"{name} {day}"),
    }[feed]
    try:
        look_up(name, day)
    except MissingData:
        return _Need(figure, on_record=False)
    return _Need(figure, on_record=True)


def _who(number: str, policy: Policy) -> Row:
    return (number, policy.terms.product, policy.people.insured.name)


ANNIVERSARIES = Report(
    "anniversaries",
    "Anniversaries",
    "What the last run changed, and what comes by the end of next month, with any figure lacking.",
    ("run", "end"),
    (
        Column("stage"),
        Column("policy_number"),
        Column("product"),
        Column("insured_name"),
        Column("anniversary", "date"),
        Column("duration", "count"),
        *money("benefit_before", "benefit_after", "change", "cash_value"),
        Column("needs"),
        Column("lacking"),
    ),
    _rows,
    default_end=lambda reached: add_months(reached.replace(day=1), 2) - DAY,
)
