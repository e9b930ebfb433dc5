"""What a report is: its parameters, its columns, and rows that come one at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Literal, NamedTuple

from django.utils import timezone

from policyadmin.policies.models import PolicyListing
from policyadmin.reference.business_date import business_date
from policyadmin.refusal import NotFound, Refusal

Cell = str | int | Decimal | date | None
Row = tuple[Cell, ...]
Dating = Literal["effective", "booked"]

# Every parameter that a report may take, as its users know it.
PARAMETERS = {
    "start": "from",
    "end": "to",
    "as_of": "as-of",
    "known_at": "known-at",
    "by": "by",
    "run": "run",
    "policy": "policy",
}


class Total(tuple[Cell, ...]):
    """A row that sums up others."""


class Column(NamedTuple):
    name: str
    kind: Literal["text", "date", "count", "money"] = "text"

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()

    @property
    def numeric(self) -> bool:
        return self.kind in ("count", "money")


class Request(NamedTuple):
    """A report's parameters, with their defaults filled in. A report on one day is on `end`."""

    start: date
    end: date
    known_at: datetime | None
    by: Dating
    run: int | None
    # The business date, as it was known; None before the first cycle.
    reached: date | None
    # The number of the one policy asked about.
    policy: str | None = None

    def require_processed(self) -> None:
        if self.reached and self.end > self.reached:
            raise Refusal(
                f"The cycle has run only through {self.reached}, so {self.end} is not yet known."
            )


@dataclass(frozen=True)
class Report:
    name: str
    title: str
    description: str
    parameters: tuple[str, ...]
    columns: tuple[Column, ...]
    rows: Callable[[Request], Iterator[Row]]
    # The last day when none is asked for, given the business date.
    default_end: Callable[[date], date] = lambda reached: reached

    def run(
        self,
        *,
        start: date | None = None,
        end: date | None = None,
        as_of: date | None = None,
        known_at: datetime | None = None,
        by: Dating | None = None,
        run: int | None = None,
        policy: str | None = None,
    ) -> "Result":
        """Any refusal comes from here, before there is a row to write.

        `end` and `as_of` stand for each other. Unless told otherwise, a period starts with its
        year, or with the issue of the one policy asked about.
        """
        if end and as_of and end != as_of:
            raise Refusal("Give the last day as either `to` or `as-of`, not both.")
        last_day = "end" if "end" in self.parameters or (end and not self.dated) else "as_of"
        end = end or as_of
        given = {"start": start, last_day: end, "known_at": known_at, "by": by, "run": run}
        self._accept({**given, "policy": policy})
        issued = None if policy is None else _issue_date(policy)
        reached, today = business_date(known_at), _today(known_at)
        end = end or (today if by == "booked" else self.default_end(reached or today))
        start = start or (min(issued, end) if issued else end.replace(month=1, day=1))
        if start > end:
            raise Refusal(f"The period cannot start on {start}, after it ends on {end}.")
        request = Request(start, end, known_at, by or "effective", run, reached, policy)
        rows = self.rows(request)
        return Result(self, request, chain(list(islice(rows, 1)), rows))

    @property
    def dated(self) -> bool:
        return "end" in self.parameters or "as_of" in self.parameters

    def _accept(self, given: dict[str, object]) -> None:
        for name, value in given.items():
            if value is not None and name not in self.parameters:
                takes = ", ".join(f"`{PARAMETERS[taken]}`" for taken in self.parameters)
                raise Refusal(
                    f"The {self.name} report does not take `{PARAMETERS[name]}`. "
                    + (f"It takes {takes}." if takes else "It shows the book as it stands.")
                )


class Result(NamedTuple):
    """The rows can be read once."""

    report: Report
    request: Request
    rows: Iterator[Row]

    @property
    def caption(self) -> str:
        report, asked = self.report, self.request
        parts = [report.title]
        if asked.policy:
            parts.append(f"policy {asked.policy}")
        if "start" in report.parameters:
            parts.append(f"{asked.start} to {asked.end}")
        elif "end" in report.parameters:
            parts.append(f"to {asked.end}")
        elif report.dated:
            parts.append(f"as of {asked.end}")
        elif asked.reached:
            parts.append(f"business date {asked.reached}")
        if "by" in report.parameters:
            parts.append(f"by {asked.by} date")
        if asked.run:
            parts.append(f"run {asked.run}")
        if asked.known_at:
            parts.append(f"as known at {timezone.localtime(asked.known_at):%Y-%m-%d %H:%M:%S %Z}")
        return ", ".join(parts)


def money(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name, "money") for name in names)


def _issue_date(number: str) -> date:
    found = PolicyListing.objects.filter(pk=number).first() if number.isprintable() else None
    if found is None:
        raise NotFound(f"There is no policy {number!r}.")
    return found.issue_date


def _today(known_at: datetime | None) -> date:
    now = timezone.now()
    return timezone.localdate(min(now, known_at or now))
