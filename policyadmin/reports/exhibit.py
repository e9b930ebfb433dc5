"""The policy exhibit: what was in force, what came and went, and what is in force now.

The two ends are counted from the policies' states, and the movements from their events. Neither is
worked out from the other, so the last line is a check.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.events import Consequence, Entry
from policyadmin.contracts.figures.reserves import amount_in_force
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Year
from policyadmin.contracts.servicing.anniversary import CoverContinued, PolicyIssued
from policyadmin.contracts.servicing.nonforfeiture import CoverBought
from policyadmin.contracts.servicing.reinstatement import PlanRestored
from policyadmin.contracts.servicing.riders import RidersValued
from policyadmin.contracts.servicing.status import StatusChanged
from policyadmin.contracts.terms import Status
from policyadmin.reports import book
from policyadmin.reports.report import Column, Report, Request, Row, Total

START, END = "In force at the start", "In force at the end"
ISSUES, REVIVALS, INCREASES, DECREASES = "Issues", "Revivals", "Increases", "Decreases"
_ENDINGS = {
    Status.DEATH_CLAIM: "Deaths",
    Status.LAPSED: "Lapses",
    Status.SURRENDERED: "Surrenders",
    Status.CONVERTED: "Conversions",
    Status.MATURED: "Maturities",
    Status.EXPIRED: "Expiries",
    Status.CANCELLED: "Cancellations",
}
_MOVEMENTS = (ISSUES, INCREASES, REVIVALS, *_ENDINGS.values(), DECREASES)


class Movement(NamedTuple):
    """What leaves the book is negative."""

    on: date
    line: str
    policies: int
    amount: Decimal


class _Cover:
    """Follows only whether a policy is in force, and for how much."""

    def __init__(self) -> None:
        self.issued = False
        self.ending: str | None = None
        self.base = self.as_written = self.riders = ZERO

    @property
    def amount(self) -> Decimal:
        return self.base + self.riders

    def follow(self, consequence: Consequence) -> None:
        match consequence:
            case PolicyIssued():
                self.issued = True
            case Year():
                self.base = self.as_written = consequence.death_benefit
            case CoverBought():
                self.base = consequence.cover.amount
            case CoverContinued():
                self.base = consequence.death_benefit
            case PlanRestored():
                self.base = self.as_written
            case RidersValued():
                self.riders = consequence.total("death_benefit")
            case StatusChanged():
                self.ending = _ENDINGS.get(consequence.now)


def movements(entries: Sequence[Entry]) -> Iterator[Movement]:
    """At most one for each step, so that a revival comes back at the amount it has caught up to."""
    cover = _Cover()
    for (on, _, _), step in groupby(entries, key=lambda entry: entry.position):
        was_issued, had_ended, before = cover.issued, cover.ending, cover.amount
        for entry in step:
            cover.follow(entry.consequence)
        if cover.issued and not was_issued:
            yield Movement(on, ISSUES, 1, cover.amount)
        elif cover.ending and not had_ended:
            yield Movement(on, cover.ending, -1, -before)
        elif had_ended and not cover.ending:
            yield Movement(on, REVIVALS, 1, cover.amount)
        elif not cover.ending and (change := cover.amount - before):
            yield Movement(on, INCREASES if change > 0 else DECREASES, 0, change)


def _rows(request: Request) -> Iterator[Row]:
    request.require_processed()
    data, eve = book.reference_data(request.known_at), max(request.start, date.min + DAY) - DAY
    counts = Counter[str]()
    amounts: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for dossier in book.dossiers(eve, request.known_at):
        for line, day in ((START, eve), (END, request.end)):
            if (policy := dossier.on(day)) and policy.year:
                counts[line] += 1
                amounts[line] += amount_in_force(policy, data.contract(policy.terms), data.market)
        for movement in movements(dossier.entries(request.end)):
            if movement.on >= request.start:
                counts[movement.line] += movement.policies
                amounts[movement.line] += movement.amount
    yield Total((START, counts[START], amounts[START]))
    for line in _MOVEMENTS:
        if line == _ENDINGS[Status.CONVERTED] and not counts[line]:
            continue  # A book with none keeps the lines that programs already read.
        yield (line, None if line in (INCREASES, DECREASES) else counts[line], amounts[line])
    yield Total((END, counts[END], amounts[END]))
    explained = (START, *_MOVEMENTS)
    yield Total(
        (
            "Unexplained",
            counts[END] - sum(counts[line] for line in explained),
            amounts[END] - sum(amounts[line] for line in explained),
        )
    )


EXHIBIT = Report(
    "exhibit",
    "Policy exhibit",
    "Policies and amounts in force at each end of a period, and the movements between.",
    ("start", "end", "known_at"),
    (Column("line"), Column("policies", "count"), Column("amount", "money")),
    _rows,
)
