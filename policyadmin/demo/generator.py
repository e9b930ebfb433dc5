"""A believable book, as plain facts. The same arguments always give the same book."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import count, islice
from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from policyadmin.contracts import form
from policyadmin.contracts.calendar import add_months, add_years, whole_years
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.facts import Conversion, PaymentReceived, PolicyWritten
from policyadmin.contracts.terms import Mode, Status
from policyadmin.demo import applications, plots
from policyadmin.demo.applications import (
    ADJUSTABLE,
    FLEXIBLE,
    INDEXED,
    LINES,
    OTHER_LINES,
    PARTICIPATING,
    TERM,
    VARIABLE,
    WHOLE_LIFE,
    Line,
)
from policyadmin.demo.plots import Plot
from policyadmin.demo.story import Story
from policyadmin.policies.admission import Submission, issue_reference

SEED = 1
FIRST_NUMBER = 100_001
# Its benefit has followed the CPI since 2006, and the ratchet held it when prices fell in 2009.
SHOWPIECE = str(FIRST_NUMBER)

_SHOWPIECE_ISSUED = date(2006, 10, 16)
_PLOTS: dict[Plot, int] = {
    plots.keep_paying: 144,
    plots.borrow: 14,
    plots.stop_paying: 14,
    plots.surrender: 7,
    plots.bounce_a_payment: 5,
    plots.reinstate: 5,
    plots.rename_beneficiaries: 5,
    plots.go_paid_up: 2,
}


class Outline(NamedTuple):
    """A policy, and the plot that starts on `day`."""

    terms: PolicyWritten
    plot: Plot
    day: date


def generate(data: ReferenceData, today: date, policies: int, seed: int = SEED) -> list[Submission]:
    """The facts of that many policies up to today. `data` must have the demo's figures."""
    author, submissions = _Author(data, today, seed), []
    for number, outline in zip(count(FIRST_NUMBER), islice(author.outlines(), policies)):
        story = author.tell(str(number), outline)
        submissions += [Submission(story.number, fact) for fact in story.facts]
    return [*submissions, *_unmatched_money(today)]


class _Author:
    def __init__(self, data: ReferenceData, today: date, seed: int) -> None:
        self.data, self.today, self.seed = data, today, seed
        self.dice = Random(seed)
        self.live = applications.went_live(today)
        self.households = (f"H{number:06}" for number in count(1))

    def outlines(self) -> Iterator[Outline]:
        yield from self._set_pieces()
        while True:
            line = self.dice.choices(LINES, [line.weight for line in LINES])[0]
            issued = applications.issue_date(self.dice, line, self.today)
            born = applications.birth_date(self.dice, line, issued, self.today)
            yield self._everyday(line, self._terms(line, issued, born))

    def tell(self, number: str, outline: Outline) -> Story:
        story = self._open(number, outline.terms)
        story.pay_until(outline.day)
        outline.plot(story, min(self.today, max(outline.day, story.free)))
        story.pay_out(self.today)
        return story

    def _open(self, number: str, terms: PolicyWritten) -> Story:
        terms = form.pinned(replace(terms, reference=issue_reference(number)), self.data)
        return Story.of_issue(number, terms, self.live, self.today, self.data, self.seed)

    def _terms(self, line: Line, issued: date, born: date) -> PolicyWritten:
        who = applications.applicant(self.dice, next(self.households), born, issued)
        return applications.terms(self.dice, line, who, issued, self.today)

    def _everyday(self, line: Line, terms: PolicyWritten) -> Outline:
        weights = {
            **_PLOTS,
            plots.adjust: 40 if line is ADJUSTABLE else 0,
            plots.change_dividend_option: 5 if line is PARTICIPATING else 0,
            plots.withdraw_dividends: 6 if line is PARTICIPATING else 0,
            plots.become_disabled: 4 if "waiver" in terms.riders else 0,
            plots.pay_claim: max(0, whole_years(terms.birth_date, self.today) - 40) // 6,
        }
        plot = self.dice.choices(list(weights), list(weights.values()))[0]
        first = max(self.live, terms.on) + timedelta(days=30)
        if first >= self.today:
            return Outline(terms, plots.keep_paying, self.today)
        if (
            whole_years(terms.on, self.live) >= 10
            and line is not PARTICIPATING
            and self.dice.random() < 0.15
        ):
            terms = self._converted(terms)
        day = first + timedelta(days=self.dice.randrange((self.today - first).days))
        return Outline(terms, plot, day)

    def _converted(self, terms: PolicyWritten) -> PolicyWritten:
        """With a position from the old system: a loan, or paid-up since some years before."""
        most = self._open("trial", terms).standing_on(self.live).loan_available
        if most < 1000:
            return terms
        if terms.automatic_premium_loan or self.dice.random() < 0.7:
            loan = (most * self.dice.randint(20, 60) / 100).quantize(Decimal("0.01"))
            return replace(terms, conversion=Conversion(self.live, loan_balance=loan))
        stopped = applications.paid_to(terms, add_years(self.live, -self.dice.randint(2, 4)))
        return replace(stopped, conversion=Conversion(self.live, Status.PAID_UP))

    def _set_pieces(self) -> Iterator[Outline]:
        """What every book has, however small: this morning's work, and one owner of four."""
        showpiece = self._yearly(INDEXED, _SHOWPIECE_ISSUED, age=35, face=100_000)
        yield Outline(showpiece, plots.keep_paying, self.today)
        yield from self._one_of_each_family()
        yield from self._held()
        for line, years, age, face, plot, days_ago in (
            (VARIABLE, 8, 61, 150_000, plots.report_death, 11),
            (FLEXIBLE, 1, 52, 100_000, plots.report_death, 4),
            (ADJUSTABLE, 19, 55, 50_000, plots.approve_claim, 26),
            (ADJUSTABLE, 22, 50, 75_000, plots.pay_claim, 70),
            (ADJUSTABLE, 24, 40, 100_000, plots.surrender, 1),
            (VARIABLE, 6, 44, 50_000, plots.ask_for_too_much, 2),
            (FLEXIBLE, 3, 38, 75_000, plots.ask_for_too_much, 1),
        ):
            terms = self._yearly(line, add_months(self.today, -12 * years - 5), age, face)
            yield Outline(terms, plot, self.today - timedelta(days=days_ago))
        yield from self._rider_claims()

    def _rider_claims(self) -> Iterator[Outline]:
        """A waiver that is running, one that has yet to qualify, and a death by accident."""
        for line, years, riders, plot, days_ago in (
            (PARTICIPATING, 7, {"waiver": "true"}, plots.become_disabled, 280),
            (TERM, 4, {"waiver": "true"}, plots.become_disabled, 9),
            (WHOLE_LIFE, 6, {"accidental_death": "100000.00"}, plots.die_by_accident, 95),
        ):
            terms = self._yearly(line, add_months(self.today, -12 * years - 10), 38, 100_000)
            yield Outline(
                replace(terms, riders=riders), plot, self.today - timedelta(days=days_ago)
            )

    def _yearly(self, line: Line, issued: date, age: int, face: int) -> PolicyWritten:
        terms = self._terms(line, issued, add_months(issued, -12 * age - 2))
        terms = replace(
            terms,
            face_amount=Decimal(face),
            premium_mode=Mode.ANNUAL,
            plan=None,
            premium_to_age=None,
        )
        return applications.paid_to(terms, self.live) if terms.taken_on else terms

    def _one_of_each_family(self) -> Iterator[Outline]:
        first = date(self.today.year - 9, 3, 12)
        who = applications.applicant(self.dice, next(self.households), add_years(first, -34), first)
        ways = (plots.borrow, plots.bounce_a_payment, plots.keep_paying, plots.adjust)
        for at, (line, plot) in enumerate(zip(OTHER_LINES, ways, strict=True)):
            terms = applications.terms(self.dice, line, who, add_months(first, 14 * at), self.today)
            yield Outline(terms, plot, add_months(self.today, -13))

    def _held(self) -> Iterator[Outline]:
        """Their anniversaries in January 2026 need the index that was never published."""
        for issued, age in ((date(2019, 1, 14), 41), (date(2022, 1, 24), 29)):
            terms = self._yearly(INDEXED, issued, age, face=50_000)
            paid = applications.paid_to(terms, add_months(self.today, 1))
            yield Outline(paid, plots.stop_paying, self.today)


def _unmatched_money(today: date) -> Iterator[Submission]:
    """Checks on which the policy number lost a digit, gained one, or had a letter for a zero."""
    for number, days_ago, amount in (
        ("10002", 1, "212.50"),
        ("1000044", 2, "86.14"),
        ("1O0005", 5, "640.00"),
    ):
        on = today - timedelta(days=days_ago)
        reference = f"LOCKBOX-{on:%Y%m%d}"
        yield Submission(
            number, PaymentReceived(reference=reference, on=on, amount=Decimal(amount))
        )
