"""What an adjustable policy records: its years, and the changes scheduled for them."""

from datetime import date
from decimal import Decimal
from functools import cache

from msgspec import Struct
from msgspec.structs import replace

import valuation
from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.contract import TabularYear
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.money import ZERO, cents, dollars
from policyadmin.contracts.policy import Change, Increase, Policy
from policyadmin.contracts.terms import PlanKind


@cache
def _plan(kind: PlanKind, to_age: int | None) -> valuation.Plan:
    if kind == "life":
        return valuation.Plan("life", premium_to_age=to_age)
    return valuation.Plan(kind, to_age=to_age)


class Shape(Struct, frozen=True, omit_defaults=True):
    """A face and a plan. The age ends the premiums, and on term or endowment the coverage too."""

    face: Decimal
    kind: PlanKind = "life"
    to_age: int | None = None

    @classmethod
    def of(cls, face: float, plan: valuation.Plan) -> "Shape":
        return cls(cents(face), plan.kind, plan.to_age or plan.premium_to_age)

    @property
    def plan(self) -> valuation.Plan:
        return _plan(self.kind, self.to_age)

    @property
    def plan_name(self) -> str:
        if self.kind == "life":
            return f"life paid up at {self.to_age}" if self.to_age else "whole life"
        return f"{self.kind} {'to' if self.kind == 'term' else 'at'} age {self.to_age}"


class AdjustableYear(TabularYear, frozen=True, kw_only=True):
    shown = ("net_premium", "expense_allowance")

    shape: Shape
    # The attained age at the last re-basing, and the net premium that it gave, unrounded.
    based_at_age: int
    exact_net_premium: float
    # What the next allowance is measured against, where a cut has left that behind `shape`.
    benchmark: Shape | None = None
    net_premium: Decimal
    expense_allowance: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        if policy.year and (policy.increases or self.shape.face > policy.year.shape.face):
            policy.increases = self._increases(policy, policy.year)
        super().apply(policy, day)

    def _increases(self, policy: Policy, before: "AdjustableYear") -> tuple[Increase, ...]:
        """The layers of the face in the year ahead, each with what has been paid for it so far."""
        shape, paid, layers = self.shape, policy.premiums_paid, list[Increase]()
        cut = max(ZERO, before.shape.face - shape.face)
        for layer in reversed(policy.increases):
            left, cut = layer.amount - cut, max(ZERO, cut - layer.amount)
            if left > 0:
                carried = {"paid": layer.paid_by(policy), "counted_to": paid}
                premium = cents(layer.annual_premium * left / layer.amount)
                layers.insert(0, replace(layer, amount=left, annual_premium=premium, **carried))
        if (rise := shape.face - before.shape.face) > 0:
            premium = self.annual_premium - before.annual_premium
            if premium <= 0 or shape.plan != before.shape.plan:
                premium = cents(self.annual_premium * rise / shape.face)
            layers.append(
                Increase(self.anniversary, rise, shape.kind, shape.to_age, premium, ZERO, paid)
            )
        return tuple(layers)


class ReserveRebased(AdjustableYear, frozen=True, kw_only=True):
    formula = (
        "allowance = new face × E(new plan) − old face × E(old plan), at the attained age; "
        "net premium = (new face × A + allowance − reserve) ÷ ä"
    )

    def sentence(self) -> str:
        return (
            f"From {spelled(self.anniversary)} the policy is {dollars(self.shape.face)} of "
            f"{self.shape.plan_name}, for {dollars(self.annual_premium)} a year. Its reserve was "
            f"based on a net premium of {dollars(self.net_premium)} and an expense allowance of "
            f"{dollars(self.expense_allowance)}."
        )


class ReserveAdvanced(AdjustableYear, frozen=True, kw_only=True):
    formula = "cash value = reserve = face × A − net premium × ä, and never below zero"

    def sentence(self) -> str:
        return (
            f"On {spelled(self.anniversary)} the policy stayed {dollars(self.shape.face)} of "
            f"{self.shape.plan_name}, and its cash value became {dollars(self.cash_value)}."
        )


class AdjustmentScheduled(Consequence, frozen=True, kw_only=True):
    notice = "change"

    effective: date
    was: Shape
    shape: Shape
    previous_premium: Decimal
    annual_premium: Decimal
    net_premium: Decimal
    expense_allowance: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        shape = self.shape
        policy.change = Change(shape.face, self.annual_premium, shape.kind, shape.to_age)

    def needs_evidence(self) -> bool:
        return self.shape.face > self.was.face

    def sentence(self) -> str:
        return (
            f"On {spelled(self.effective)} the policy will become {dollars(self.shape.face)} of "
            f"{self.shape.plan_name}, for {dollars(self.annual_premium)} a year."
        )
