"""Why the benefit is what it is, and how it and the values have moved from year to year."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import dropwhile, pairwise, takewhile
from typing import Any, NamedTuple

from django.http import HttpRequest

from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.history import Record
from policyadmin.contracts.money import ZERO, dollars, percent
from policyadmin.contracts.policy import YearEnd
from policyadmin.contracts.riders.registry import FIGURES
from policyadmin.contracts.servicing.claims import ClaimAdmitted, ClaimOpened
from policyadmin.contracts.servicing.nonforfeiture import CoverBought
from policyadmin.contracts.servicing.riders import RiderPart, RidersValued
from policyadmin.contracts.servicing.status import StatusChanged
from policyadmin.labels import label_of
from policyadmin.office.panels import panel
from policyadmin.office.parts.cells import Link, plainly
from policyadmin.office.parts.chart import Chart, Series
from policyadmin.office.parts.tables import Paged, Right, Table
from policyadmin.office.policy.ledger import entry_url
from policyadmin.policies.viewing import PolicyView, years_json

_BETWEEN_ANNIVERSARIES = (CoverBought, ClaimOpened, ClaimAdmitted, StatusChanged)


class Answer(NamedTuple):
    headline: str
    reasons: list[str]
    working: str | None = None


def _records(view: PolicyView) -> list[Record]:
    return [record for _, record in view.history.standing if record.on <= view.standing.as_of]


def _year_records(view: PolicyView) -> dict[int, Record]:
    return {r.event.duration: r for r in _records(view) if isinstance(r.event, YearEnd)}


def _movement(before: Decimal, after: Decimal) -> str:
    if before == after:
        return f"stayed at {dollars(after)}"
    share = f" by {percent(round(abs(after / before - 1), 3))}" if before and after else ""
    verb = "rose" if after > before else "fell"
    return f"{verb}{share}, from {dollars(before)} to {dollars(after)}"


@panel("why", "Why did the benefit change?", "office/policy/why.html", order=10)
def why(request: HttpRequest, view: PolicyView) -> dict[str, Any] | None:
    """Newest first: since the last anniversary, at it, and the last one that made a change."""
    if not view.years:
        return None
    records = _year_records(view)

    valued = view.history.rider_years(view.standing.as_of)

    def answer(headline: str, year: YearEnd) -> Answer:
        """`year` has the whole policy's figures, and its record only the base plan's."""
        record, t = records[year.duration], year.duration
        reasons = [plainly(record.event.sentence())]
        if t - 1 in valued and t in valued:
            reasons += _rider_reasons(view, valued[t - 1], _benefits(valued[t].parts), valued[t])
        return Answer(headline, reasons, entry_url(request, record.sequence))

    steps = list(pairwise(view.years))
    changes = [(old, new) for old, new in steps if old.death_benefit != new.death_benefit]
    answers = [
        answer(
            f"On {spelled(new.anniversary)} the death benefit "
            f"{_movement(old.death_benefit, new.death_benefit)}.",
            new,
        )
        for old, new in dict.fromkeys([*steps[-1:], *changes[-1:]])
    ] or [answer("The policy has had no anniversary yet.", view.years[0])]
    last = view.years[-1]
    return {"answers": [*_since(view, last, records[last.duration]), *answers], "rule": _rule(view)}


def _benefits(parts: Sequence[RiderPart]) -> dict[str, Decimal]:
    return {part.rider: part.death_benefit for part in parts}


def _rider_reasons(
    view: PolicyView,
    since: RidersValued,
    now: dict[str, Decimal],
    until: RidersValued | None = None,
) -> list[str]:
    """Each rider whose benefit has moved from one valuing to the other, or to today, and why."""
    events = (record.event for record in _records(view))
    later = takewhile(lambda e: e is not until, dropwhile(lambda e: e is not since, events))
    between, before, reasons = list(later), _benefits(since.parts), []
    for rider in view.policy.riders:
        reasons += [event.sentence() for event in between if isinstance(event, rider.explained_by)]
        old, new = before.get(rider.name, ZERO), now.get(rider.name, ZERO)
        if old != new:
            moved = f"from {dollars(old)} to {dollars(new)}"
            reasons.append(f"{rider.label}: this part of the death benefit went {moved}.")
    return reasons


def _rule(view: PolicyView) -> str:
    assumed = view.contract.assumption()
    if not (assumed and view.contract.follows_market):
        return ""
    return (
        f"The face tends to rise when the fund earns more than {percent(assumed.rate)} a year, "
        "and to fall when it earns less."
    )


def _since(view: PolicyView, last: YearEnd, record: Record) -> list[Answer]:
    if view.standing.death_benefit == last.death_benefit:
        return []
    records = _records(view)
    later = (r.event for r in records[records.index(record) :])
    reasons = [event.sentence() for event in later if isinstance(event, _BETWEEN_ANNIVERSARIES)]
    if view.contract.follows_market and view.policy.covered:
        reasons.append("Between anniversaries the benefit moves with the price of the fund.")
    reasons, valued = reasons[-3:], view.history.rider_years(view.standing.as_of)
    if view.policy.covered and last.duration in valued:
        now = {rider.name: rider.death_benefit for rider in view.riders}
        reasons += _rider_reasons(view, valued[last.duration], now)
    moved = _movement(last.death_benefit, view.standing.death_benefit)
    return [Answer(f"Since {spelled(last.anniversary)} the death benefit {moved}.", reasons)]


@panel("chart", "Over time", "office/policy/chart.html", order=20)
def chart(request: HttpRequest, view: PolicyView) -> dict[str, Any] | None:
    if len(view.years) < 2:
        return None
    benefits = [(year.anniversary, year.death_benefit) for year in view.years]
    values = [(year.anniversary, year.cash_value) for year in view.years]
    series = [Series("Death benefit", benefits, stepped=True), Series("Cash value", values)]
    bases = [r.event for r in _year_records(view).values() if isinstance(r.event, YearEnd)]
    if (alone := [(year.anniversary, year.cash_value) for year in bases]) != values:
        series.append(Series("Cash value of the base plan", alone))
    title = "The death benefit and cash value at each anniversary, as in the table of years"
    return {"chart": Chart(title, series, "${:,.0f}".format)}


@panel("years", "Years", "office/policy/paged.html", order=30)
def years(request: HttpRequest, view: PolicyView) -> dict[str, Any]:
    extras, records = view.contract.year_type.shown, _year_records(view)
    every = years_json(view)
    added = [name for name in FIGURES if any(year.get(name) for year in every)]
    varies = len({year["annual_premium"] for year in every} - {ZERO}) > 1
    premium = ["annual_premium"] if varies else []
    columns = (*premium, "death_benefit", "cash_value", "reserve", *extras, *added)
    page = Paged(request, every[::-1], 12, name="years", anchor="years")
    rows = [
        [
            year["duration"] or "Issue",
            year["date"],
            *(_figure(year[name]) for name in columns),
            Link("Why", entry_url(request, records[year["duration"]].sequence)),
        ]
        for year in page.rows
    ]
    figures = [Right(FIGURES.get(name) or label_of(name)) for name in columns]
    table = Table(["Year", "Date", *figures, Right("Working")], rows, "Not issued yet.")
    return {"table": table, "page": page}


def _figure(value: object) -> object:
    return f"{value:.4f}" if isinstance(value, float) else value
