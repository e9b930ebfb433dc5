"""A policy's status, and the change from one status to the next.

Amounts are for the whole policy, not per 1. Changes fall on anniversaries, before the premium.
On a select table the life stays selected at its issue age: a "new issue at the attained age" has
the plan of a new policy but this life's rates, for the allowance as for the reserve.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from valuation.basis import Basis
from valuation.errors import (
    ValuationError,
    check_amount,
    check_between,
    check_positive,
    check_rate,
    check_whole,
)
from valuation.net_premium import crvm_allowance
from valuation.plans import Plan, PlanKind
from valuation.present_values import CACHE_SIZE, Factors, factors

# A premium rounded to the cent must still buy the plan that it was quoted for.
HALF_CENT = 0.005
_NOISE = 1e-7


@dataclass(frozen=True, slots=True)
class Status:
    """A policy from one change to the next. Its plans are given to ages, never in years."""

    issue_age: int
    age: int
    """The attained age at which this status began."""
    face: float
    plan: Plan
    net_premium: float
    """Π: yearly, in advance, until the plan is paid up."""
    allowance: float
    """The expense allowance that the change earned; never negative."""
    benchmark_face: float
    benchmark_plan: Plan
    """With `benchmark_face`, the latest status whose allowance was not negative."""


class ImpossibleChange(ValuationError):
    """A change that cannot be made. The attributes that are not None give the nearest that can."""

    def __init__(
        self, message: str, least_face: float | None = None, least_net_premium: float | None = None
    ) -> None:
        super().__init__(message)
        self.least_face = least_face
        self.least_net_premium = least_net_premium


def issue(basis: Basis, age: int, face: float, plan: Plan) -> Status:
    """The first status: a change with no old plan and no reserve."""
    return rebase(basis, None, age, face, plan)


def rebase(basis: Basis, old: Status | None, age: int, face: float, plan: Plan) -> Status:
    """The status after a change to this face and plan, solving for the net premium."""
    check_positive("face", face)
    position = _position(basis, old, age)
    status = position.change_to(face, plan)
    if status.net_premium < -_NOISE:
        raise position.face_too_small(plan)
    return replace(status, net_premium=max(0.0, status.net_premium))


def solve_face(
    basis: Basis, old: Status | None, age: int, net_premium: float, plan: Plan
) -> Status:
    """The status in which this net premium buys this plan, solving for the face."""
    check_amount("net premium", net_premium)
    position = _position(basis, old, age)
    face = position.face_for(net_premium, plan)
    if face <= 0:
        least = _next_cent(HALF_CENT - position.reserve / position.factors(plan).annuity[0])
        raise ImpossibleChange(
            f"That premium buys no insurance. The minimum net premium is {least:,.2f}.",
            least_net_premium=least,
        )
    return rebase(basis, old, age, face, plan)


def solve_plan(
    basis: Basis,
    old: Status | None,
    age: int,
    face: float,
    net_premium: float,
    kind: PlanKind | None = None,
) -> Status:
    """The status with the best plan that this net premium pays for.

    Plans run from the shortest term, through whole life, to life paid up soonest; or through the
    one `kind` given. They end at whole ages, so the status's own net premium may be a little less.
    """
    check_positive("face", face)
    check_amount("net premium", net_premium)
    position = _position(basis, old, age)
    statuses = [position.change_to(face, plan) for plan in _ladder(basis, age, kind)]
    if not statuses:
        raise ValuationError(f"No {kind} plan can start at age {age}.")
    possible = [status for status in statuses if status.net_premium >= 0]
    if not possible:
        raise position.face_too_small(statuses[-1].plan)
    return _best_for(net_premium, possible)


def reserve(basis: Basis, status: Status, age: int) -> float:
    """face × A − Π ä at an attained age, before the premium, even if negative.

    At the status's own age this is the reserve brought in, less the allowance.
    """
    life = factors(life_basis(basis, status.issue_age), status.plan, status.age)
    check_whole("age", age)
    check_between("age", age, status.age, status.age + life.years)
    t = age - status.age
    return float(status.face * life.insurance[t] - status.net_premium * life.annuity[t])


def gross_premium(net: float, policy_fee: float, load: float) -> float:
    """(net premium + policy fee)/(1 − load)."""
    check_amount("net premium", net)
    check_amount("policy fee", policy_fee)
    check_rate("load", load)
    return (net + policy_fee) / (1 - load)


def net_premium(gross: float, policy_fee: float, load: float) -> float:
    """What a gross premium leaves after the load and the policy fee."""
    check_amount("gross premium", gross)
    least = gross_premium(0.0, policy_fee, load)
    if gross < least:
        raise ImpossibleChange(
            f"That premium does not cover the policy fee. The minimum is {_next_cent(least):,.2f}.",
            least_net_premium=0.0,
        )
    return max(0.0, gross * (1 - load) - policy_fee)


@lru_cache(CACHE_SIZE, typed=True)
def life_basis(basis: Basis, issue_age: int) -> Basis:
    """The basis with one life's rates by attained age."""
    return replace(basis, table=basis.table.selected_at(issue_age))


@dataclass(frozen=True)
class _Position:
    """What a policy brings to a change: its reserve V, and old face × E(old plan, y)."""

    basis: Basis
    old: Status | None
    age: int
    reserve: float
    old_allowance: float

    def factors(self, plan: Plan) -> Factors:
        return factors(self.basis, plan, self.age)

    def change_to(self, face: float, plan: Plan) -> Status:
        plan = _to_ages(plan, self.age)
        life = self.factors(plan)
        earned = face * crvm_allowance(self.basis, plan, self.age) - self.old_allowance
        allowance = max(0.0, earned)
        premium = float((face * life.insurance[0] + allowance - self.reserve) / life.annuity[0])
        benchmark = (float(face), plan)
        if self.old and earned < -_NOISE:
            benchmark = (self.old.benchmark_face, self.old.benchmark_plan)
        issue_age = self.old.issue_age if self.old else self.age
        return Status(issue_age, self.age, float(face), plan, premium, allowance, *benchmark)

    def face_for(self, premium: float, plan: Plan) -> float:
        """The lesser of the faces that the funds buy with an allowance and without one."""
        life = self.factors(plan)
        if life.insurance[0] == 0:
            raise ValuationError("The table has no deaths in the plan's years.")
        funds = premium * life.annuity[0] + self.reserve
        price = life.insurance[0] + crvm_allowance(self.basis, plan, self.age)
        return float(min(funds / life.insurance[0], (funds + self.old_allowance) / price))

    def face_too_small(self, plan: Plan) -> ImpossibleChange:
        least = _next_cent(self.face_for(0.0, plan))
        return ImpossibleChange(
            f"The reserve already pays for more than that face, so the net premium would be "
            f"negative. The minimum face for the plan ({plan}) is {least:,.2f}.",
            least_face=least,
        )


def _position(basis: Basis, old: Status | None, age: int) -> _Position:
    if old is None:
        return _Position(life_basis(basis, age), None, age, 0.0, 0.0)
    own_basis, plan = life_basis(basis, old.issue_age), old.benchmark_plan
    held = reserve(basis, old, age)
    if age == old.plan.to_age:
        raise ValuationError(f"The plan ({old.plan}) has ended, so it cannot be changed.")
    still_paying = age < (plan.premium_to_age or plan.to_age or math.inf)
    unit_allowance = crvm_allowance(own_basis, plan, age) if still_paying else 0.0
    return _Position(own_basis, old, age, held, old.benchmark_face * unit_allowance)


def _to_ages(plan: Plan, age: int) -> Plan:
    """The same plan with its periods given to ages, so that it means the same at a later age."""
    to_age = age + plan.years if plan.years else plan.to_age
    paid_up_age = age + plan.premium_years if plan.premium_years else plan.premium_to_age
    return Plan(plan.kind, to_age=to_age, premium_to_age=paid_up_age)


def _ladder(basis: Basis, age: int, kind: PlanKind | None) -> Iterator[Plan]:
    """The plans open at an age, from the least that a premium can buy to the most."""
    ages = range(age + 1, basis.table.last_age + 1)
    if kind in (None, "term"):
        yield from (Plan.term(to_age=end) for end in ages)
    if kind in (None, "life"):
        yield Plan.whole_life()
        yield from (Plan.limited_pay(to_age=end) for end in reversed(ages))
    if kind == "endowment":
        yield from (Plan.endowment(to_age=end) for end in reversed(ages))


def _best_for(premium: float, statuses: list[Status]) -> Status:
    """The status whose own premium this is, or else the last that it pays for."""
    quoted = [status for status in statuses if abs(status.net_premium - premium) <= HALF_CENT]
    if quoted:
        # Plans that end in extreme old age can cost the same as whole life, to the cent.
        return min(
            quoted, key=lambda s: (s.plan != Plan.whole_life(), abs(s.net_premium - premium))
        )
    affordable = [status for status in statuses if status.net_premium < premium]
    if not affordable:
        least = _next_cent(min(status.net_premium for status in statuses))
        raise ImpossibleChange(
            f"That premium buys no plan with this face. The minimum net premium is {least:,.2f}.",
            least_net_premium=least,
        )
    return affordable[-1]


def _next_cent(amount: float) -> float:
    return math.ceil(round(amount * 100, 6)) / 100
