"""Adjustable life: on an anniversary the owner may change face, premium or plan."""

from datetime import date
from decimal import Decimal
from functools import cached_property

from msgspec import Struct

import valuation
from policyadmin.contracts.calendar import spelt
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import AdjustmentRequested, PolicyWritten
from policyadmin.contracts.families.base import (
    Contract,
    Ratebook,
    Reserving,
    TabularYear,
    per_thousand,
    straight_line,
)
from policyadmin.contracts.market import Market
from policyadmin.contracts.money import CENT, ZERO, cents, dollars
from policyadmin.contracts.policy import Change, Policy
from policyadmin.contracts.product import Life, PlanSettings, ProductVersion
from policyadmin.contracts.run import Run
from policyadmin.contracts.terms import PlanKind
from policyadmin.refusal import Refusal
from valuation import adjustable


class AdjustablePlan(PlanSettings, frozen=True, kw_only=True, tag="adjustable"):
    """Reserves are always CRVM, and the cash value is the reserve."""

    def contract(self, version: ProductVersion, life: Life) -> Contract:
        return AdjustableContract(version, life)


class Shape(Struct, frozen=True, omit_defaults=True):
    """A face and a plan. The age ends the premiums, and on term or endowment the cover too."""

    face: Decimal
    kind: PlanKind = "life"
    to_age: int | None = None

    @classmethod
    def of(cls, face: float, plan: valuation.Plan) -> "Shape":
        return cls(cents(face), plan.kind, plan.to_age or plan.premium_to_age)

    @property
    def plan(self) -> valuation.Plan:
        if self.kind == "life":
            return valuation.Plan("life", premium_to_age=self.to_age)
        return valuation.Plan(self.kind, to_age=self.to_age)

    @property
    def plan_name(self) -> str:
        if self.kind == "life":
            return f"life paid up at {self.to_age}" if self.to_age else "whole life"
        return f"{self.kind} {'to' if self.kind == 'term' else 'at'} age {self.to_age}"


class AdjustableYear(TabularYear, frozen=True, kw_only=True):
    shown = ("net_premium", "expense_allowance")

    shape: Shape
    # The attained age at the last re-basing, and the net premium that it gave, unrounded.
    based_at: int
    exact_net_premium: float
    # What the next allowance is measured against, where a cut has left that behind `shape`.
    benchmark: Shape | None = None
    net_premium: Decimal
    expense_allowance: Decimal = ZERO


class ReserveRebased(AdjustableYear, frozen=True, kw_only=True):
    formula = (
        "allowance = new face × E(new plan) − old face × E(old plan), at the attained age; "
        "net premium = (new face × A + allowance − reserve) ÷ ä"
    )

    def sentence(self) -> str:
        return (
            f"From {spelt(self.anniversary)} the policy is {dollars(self.shape.face)} of "
            f"{self.shape.plan_name}, for {dollars(self.annual_premium)} a year. Its reserve was "
            f"based on a net premium of {dollars(self.net_premium)} and an expense allowance of "
            f"{dollars(self.expense_allowance)}."
        )


class ReserveAdvanced(AdjustableYear, frozen=True, kw_only=True):
    formula = "cash value = reserve = face × A − net premium × ä, and never below zero"

    def sentence(self) -> str:
        return (
            f"On {spelt(self.anniversary)} the policy stayed {dollars(self.shape.face)} of "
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
            f"On {spelt(self.effective)} the policy will become {dollars(self.shape.face)} of "
            f"{self.shape.plan_name}, for {dollars(self.annual_premium)} a year."
        )


class AdjustableContract(Contract[AdjustablePlan, AdjustableYear]):
    takes = frozenset({"premium_to_age", "plan"})
    year_type = AdjustableYear

    @cached_property
    def written_plan(self) -> valuation.Plan:
        return valuation.Plan.whole_life()

    def plan(self, policy: Policy) -> valuation.Plan:
        return policy.this_year.shape.plan

    def term(self, policy: Policy) -> int:
        return self._end_age(policy.this_year.shape) - self.age

    def net_rate(self, terms: PolicyWritten | None) -> float:
        plan = _written(terms).plan if terms else self.written_plan
        return adjustable.issue(self.basis, self.age, 1.0, plan).net_premium

    def open_year(self, policy: Policy, duration: int, market: Market) -> AdjustableYear:
        age, change = self.age + duration, policy.change
        if duration == 0:
            shape, premium, old = _written(policy.terms), self.first_premium(policy.terms), None
        else:
            year = policy.this_year
            shape, premium, old = year.shape, year.annual_premium, self._status(year)
        held = self._reserve(old, age) if old else ZERO
        if change:
            shape, premium = _scheduled(change), change.annual_premium
        status = old if old and not change else self._rebase(old, age, shape)
        paying = age < min(shape.to_age or self._end_age(shape), self._end_age(shape))
        benchmark = Shape.of(status.benchmark_face, status.benchmark_plan)
        return (ReserveAdvanced if status is old else ReserveRebased)(
            duration=duration,
            anniversary=self.anniversary(policy, duration),
            next_anniversary=self.anniversary(policy, duration + 1),
            death_benefit=shape.face,
            cash_value=held,
            reserve=held,
            annual_premium=premium if paying else ZERO,
            next_cash_value=self._reserve(status, min(age + 1, self._end_age(shape))),
            shape=shape,
            based_at=status.age,
            exact_net_premium=status.net_premium,
            benchmark=None if benchmark == shape else benchmark,
            net_premium=cents(status.net_premium) if paying else ZERO,
            expense_allowance=ZERO if status is old else cents(status.allowance),
        )

    def cash_value(self, policy: Policy, day: date, market: Market) -> Decimal:
        return straight_line(policy, day)

    def adjust(self, run: Run, request: AdjustmentRequested) -> None:
        """A second request before the same anniversary amends the first."""
        run.require_plan_as_written("An adjustment")
        year, change = run.policy.this_year, run.policy.change
        age, old = self.age + year.duration + 1, self._status(year)
        try:
            shape, given = self._solve(
                old, age, _scheduled(change) if change else year.shape, request
            )
            status = self._rebase(old, age, shape)
        except valuation.ValuationError as error:
            raise Refusal(self._nearest_possible(error, age)) from None
        premium = given or self._gross(status.net_premium)
        self._check_change(shape, premium, request)
        run.emit(
            AdjustmentScheduled(
                effective=year.next_anniversary,
                was=year.shape,
                shape=shape,
                previous_premium=year.annual_premium,
                annual_premium=premium,
                net_premium=cents(status.net_premium),
                expense_allowance=cents(status.allowance),
            )
        )

    def _solve(
        self, old: adjustable.Status, age: int, now: Shape, asked: AdjustmentRequested
    ) -> tuple[Shape, Decimal | None]:
        """The new face and plan, and the premium if the face was solved for it.

        What is not given stays as it is; a premium alone keeps the face and moves the plan.
        """
        kind = asked.plan or now.kind
        to_age = asked.premium_to_age or (now.to_age if asked.plan is None else None)
        shape = Shape(asked.face_amount or now.face, kind, to_age)
        plan_given = bool(asked.premium_to_age) or (asked.plan == "life" and not asked.face_amount)
        if asked.annual_premium is None or (plan_given and asked.face_amount):
            return shape, None
        fee, load = float(self.product.premiums.policy_fee), self.product.premiums.load
        net = adjustable.net_premium(float(asked.annual_premium), fee, load)
        if plan_given:
            status = adjustable.solve_face(self.basis, old, age, net, shape.plan)
            return Shape.of(status.face, status.plan), asked.annual_premium
        status = adjustable.solve_plan(self.basis, old, age, float(shape.face), net, asked.plan)
        return Shape.of(status.face, status.plan), None

    def _check_change(self, shape: Shape, premium: Decimal, asked: AdjustmentRequested) -> None:
        if shape.face < self.product.least_face:
            raise Refusal(
                f"That leaves a face of {dollars(shape.face)}. The least face allowed is "
                f"{dollars(self.product.least_face)}."
            )
        offered, all_three = asked.annual_premium, asked.face_amount and asked.premium_to_age
        if all_three and offered and abs(offered - premium) > self.rules.tolerance:
            raise Refusal(
                f"That face and plan cost {dollars(premium)} a year, not {dollars(offered)}. "
                "Give any two of face, premium and plan."
            )

    def _nearest_possible(self, error: valuation.ValuationError, age: int) -> str:
        if not isinstance(error, adjustable.ImpossibleChange):
            return (
                f"{error} The change would start at age {age}, so its plan must end at an age "
                f"from {age + 1} to {self.basis.table.last_age + 1}."
            )
        if error.least_net_premium is None:
            return str(error)
        least = self._gross(error.least_net_premium) + CENT
        return f"That premium is too small. The least annual premium is {dollars(least)}."

    def reserving(self, policy: Policy) -> Reserving:
        """The net premium of a year of change is less the allowance that the change earned."""
        year = policy.this_year
        annuity = valuation.factors(self.basis, year.shape.plan, self.age).annuity[year.duration]
        net_premium = max(ZERO, year.net_premium - year.expense_allowance)
        later = max(0.0, float(annuity) - 1)
        return Reserving(float(net_premium), float(year.next_cash_value), later)

    def ratebook(self) -> Ratebook:
        held = valuation.reserves(self.basis, self.written_plan, self.age, "crvm")
        return {
            "cash_value": per_thousand(held.terminal),
            "paid_up_amount": per_thousand(held.terminal / held.factors.insurance),
            "reserve": per_thousand(held.terminal),
            "net_premium": per_thousand(held.net_premium),
        }

    def _status(self, year: AdjustableYear) -> adjustable.Status:
        shape, benchmark = year.shape, year.benchmark or year.shape
        return adjustable.Status(
            issue_age=self.age,
            age=year.based_at,
            face=float(shape.face),
            plan=shape.plan,
            net_premium=year.exact_net_premium,
            allowance=0.0,
            benchmark_face=float(benchmark.face),
            benchmark_plan=benchmark.plan,
        )

    def _rebase(self, old: adjustable.Status | None, age: int, shape: Shape) -> adjustable.Status:
        return adjustable.rebase(self.basis, old, age, float(shape.face), shape.plan)

    def _reserve(self, status: adjustable.Status, age: int) -> Decimal:
        return cents(max(0.0, adjustable.reserve(self.basis, status, age)))

    def _gross(self, net_premium: float) -> Decimal:
        fee, load = float(self.product.premiums.policy_fee), self.product.premiums.load
        return cents(adjustable.gross_premium(net_premium, fee, load))

    def _end_age(self, shape: Shape) -> int:
        return shape.to_age if shape.to_age and shape.kind != "life" else self.age + self.periods[0]


def _written(terms: PolicyWritten) -> Shape:
    return Shape(terms.face_amount, terms.plan or "life", terms.premium_to_age)


def _scheduled(change: Change) -> Shape:
    return Shape(change.face_amount, change.plan, change.premium_to_age)
