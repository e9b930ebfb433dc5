"""Why the benefit is what it is, and how it and the values have moved from year to year."""

from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from django.http import HttpRequest

from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.history import Record
from policyadmin.contracts.money import dollars, percent
from policyadmin.contracts.policy import YearEnd
from policyadmin.contracts.servicing.claims import ClaimAdmitted, ClaimOpened
from policyadmin.contracts.servicing.nonforfeiture import CoverBought
from policyadmin.contracts.servicing.status import StatusChanged
from policyadmin.labels import label_of
from policyadmin.office.panels import panel
from policyadmin.office.parts.cells import Link, plainly
from policyadmin.office.parts.chart import Chart, Series
from policyadmin.office.parts.tables import Paged, Right, Table
from policyadmin.office.policy.ledger import entry_url
from policyadmin.policies.viewing import PolicyView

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

    def answer(headline: str, year: YearEnd) -> Answer:
        working = entry_url(request, records[year.duration].sequence)
        return Answer(headline, [plainly(year.sentence())], working)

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
    moved = _movement(last.death_benefit, view.standing.death_benefit)
    return [Answer(f"Since {spelled(last.anniversary)} the death benefit {moved}.", reasons[-3:])]


@panel("chart", "Over time", "office/policy/chart.html", order=20)
def chart(request: HttpRequest, view: PolicyView) -> dict[str, Any] | None:
    if len(view.years) < 2:
        return None
    benefits = [(year.anniversary, year.death_benefit) for year in view.years]
    values = [(year.anniversary, year.cash_value) for year in view.years]
    series = [Series("Death benefit", benefits, stepped=True), Series("Cash value", values)]
    title = "The death benefit and cash value at each anniversary, as in the table of years"
    return {"chart": Chart(title, series, "${:,.0f}".format)}


@panel("years", "Years", "office/policy/paged.html", order=30)
def years(request: HttpRequest, view: PolicyView) -> dict[str, Any]:
    extras, records = view.contract.year_type.shown, _year_records(view)
    columns = ("death_benefit", "cash_value", "reserve", *extras)
    page = Paged(request, view.years[::-1], 12, name="years", anchor="years")
    rows = [
        [
            year.duration or "Issue",
            year.anniversary,
            *(_figure(getattr(year, name, None)) for name in columns),
            Link("Why", entry_url(request, records[year.duration].sequence)),
        ]
        for year in page.rows
    ]
    figures = [Right(label_of(name)) for name in columns]
    table = Table(["Year", "Date", *figures, Right("Working")], rows, "Not issued yet.")
    return {"table": table, "page": page}


def _figure(value: object) -> object:
    return f"{value:.4f}" if isinstance(value, float) else value
