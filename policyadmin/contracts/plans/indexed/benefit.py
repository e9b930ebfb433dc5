"""The anniversary of an indexed policy, whichever method gives its values."""

from __future__ import annotations

from abc import abstractmethod
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from msgspec import Struct

import valuation
from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.contract import Assumption, Contract, TabularYear, straight_line
from policyadmin.contracts.market import Market, Origin
from policyadmin.contracts.money import cents, dollars, percent
from policyadmin.contracts.plans.indexed.settings import IndexedTerms
from policyadmin.contracts.policy import Policy
from valuation.indexed import BenefitRule, Decider, indexed_benefit

_DECIDERS: dict[Decider, str] = {
    "index": "",
    "ratchet": " The ratchet kept the benefit from falling.",
    "face": " The benefit is never below the face amount.",
    "floor": " The benefit is never below the paid-up floor, which was higher.",
    "multiple": " The benefit has reached its cap.",
    "yearly_limit": " The yearly limit held the rise back.",
}


class BenefitIndexed(TabularYear, frozen=True, kw_only=True):
    shown = ("paid_up_amount", "index_value")
    formula = (
        "indexed amount = face × index ÷ index at issue, to the nearest dollar; "
        "benefit = the greatest of last year's, the indexed amount and the paid-up floor, "
        "up to the cap"
    )

    # The index fields are empty once a rider has run out.
    series: str | None = None
    issue_month: date | None = None
    issue_index: Decimal | None = None
    index_month: date | None = None
    index_value: Decimal | None = None
    index_origin: Origin = "published"
    indexed_amount: Decimal | None = None
    decided_by: Decider = "index"
    # The death benefit, except on income protection, where it is 100 times the monthly income.
    benefit: Decimal
    previous_benefit: Decimal
    paid_up_amount: Decimal
    monthly_income: Decimal | None = None

    @property
    def followed_figure(self) -> Decimal | None:
        return self.index_value

    def sentence(self) -> str:
        if not (self.index_value and self.issue_index and self.indexed_amount):
            return f"With its rider over, the death benefit is a level {dollars(self.benefit)}."
        origin = "" if self.index_origin == "published" else f" ({self.index_origin})"
        index = f"{self.series} for {self.index_month:%B %Y} was {self.index_value}{origin}"
        cover = f"The death benefit is {dollars(self.death_benefit)}"
        if self.monthly_income:
            cover += f", the value of an income of {dollars(self.monthly_income)} a month,"
        if self.duration == 0:
            return f"{cover} at issue. {index}, which is the base for every later year."
        move = round(self.index_value / self.issue_index - 1, 4)
        return (
            f"{cover} from {spelled(self.anniversary)}. {index}, "
            f"{'up' if move >= 0 else 'down'} {percent(abs(move))} since issue, which gives "
            f"{dollars(self.indexed_amount)}.{_DECIDERS[self.decided_by]}"
        )


class Figures(Struct, frozen=True, gc=False):
    """A policy's values at one duration, unrounded."""

    cash_value: float
    reserve: float
    paid_up: float


class IndexedContract(Contract[IndexedTerms, BenefitIndexed]):
    year_type = BenefitIndexed

    @abstractmethod
    def figures(self, duration: int, benefit: float, face: float) -> Figures: ...

    @abstractmethod
    def floor(self, duration: int, face: float) -> float:
        """The least benefit that the values already promise for the year ahead."""

    def premium_scale(self, duration: int, benefit: float, face: float) -> float:
        """The premium for the year ahead over the first."""
        return 1.0 if duration < self.periods[1] else 0.0

    def follows_index(self, duration: int) -> bool:
        return True

    def payable_on_death(self, duration: int, benefit: Decimal) -> dict[str, Any]:
        return {"death_benefit": benefit}

    @cached_property
    def written_plan(self) -> valuation.Plan:
        plan = self.settings
        if plan.cover == "rider":
            return valuation.Plan.whole_life()
        kind: valuation.PlanKind = "term" if plan.cover == "income" else plan.cover
        return valuation.Plan(
            kind, plan.years, plan.to_age, plan.premium_years, plan.premium_to_age
        )

    @cached_property
    def rule(self) -> BenefitRule:
        plan = self.settings
        multiple = None if plan.multiple == "none" else plan.multiple
        return BenefitRule(multiple, plan.ratchet, plan.yearly_limit)

    def open_year(self, policy: Policy, duration: int, market: Market) -> BenefitIndexed:
        terms, anniversary = policy.terms, self.anniversary(policy, duration)
        before = policy.this_year if duration else None
        previous = before.benefit if before else terms.face_amount
        benefit, working = (
            self._index(terms.face_amount, before, anniversary, market)
            if self.follows_index(duration)
            else (terms.face_amount, {})
        )
        amounts = (float(benefit), float(terms.face_amount))
        now = self.figures(duration, *amounts)
        ahead = self.figures(min(duration + 1, self.periods[0]), *amounts)
        premium = float(self.first_premium(terms)) * self.premium_scale(duration, *amounts)
        return BenefitIndexed(
            duration=duration,
            anniversary=anniversary,
            next_anniversary=self.anniversary(policy, duration + 1),
            cash_value=cents(now.cash_value),
            reserve=cents(now.reserve),
            annual_premium=cents(premium),
            next_cash_value=cents(ahead.cash_value),
            benefit=benefit,
            previous_benefit=previous,
            paid_up_amount=cents(now.paid_up),
            **self.payable_on_death(duration, benefit),
            **working,
        )

    def _index(
        self, face: Decimal, before: BenefitIndexed | None, anniversary: date, market: Market
    ) -> tuple[Decimal, dict[str, Any]]:
        series = self.settings.series
        reading = market.index(series, self.settings.month_for(anniversary))
        working = {
            "series": series,
            "issue_month": before.issue_month if before else reading.month,
            "issue_index": before.issue_index if before else reading.value,
            "index_month": reading.month,
            "index_value": reading.value,
            "index_origin": reading.origin,
            "indexed_amount": face,
        }
        if before is None:
            return face, working
        assert before.issue_index is not None
        floor = cents(self.floor(before.duration + 1, float(face)))
        benefit = indexed_benefit(
            self.rule, face, before.issue_index, reading.value, before.benefit, floor
        )
        working.update(indexed_amount=cents(benefit.indexed), decided_by=benefit.decided_by)
        return cents(benefit.amount), working

    def cash_value(self, policy: Policy, day: date, market: Market) -> Decimal:
        return straight_line(policy, day)

    def assumption(self) -> Assumption:
        return Assumption("inflation", self.settings.assumed_growth)
