"""From two of face, premium and plan to the third, or to the nearest change that can be made."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import valuation
from policyadmin.contracts.facts import AdjustmentRequested
from policyadmin.contracts.money import CENT, cents, dollars
from policyadmin.contracts.plans.adjustable.events import Shape
from policyadmin.contracts.product import Product
from policyadmin.contracts.terms import PlanKind
from policyadmin.refusal import Refusal
from valuation import adjustable


class Solution(NamedTuple):
    shape: Shape
    annual_premium: Decimal
    status: adjustable.Status


@dataclass(frozen=True)
class Solver:
    """For a policy in the status `old`, to be changed at the attained `age`."""

    product: Product
    basis: valuation.Basis
    old: adjustable.Status
    age: int
    tolerance: Decimal

    def solve(self, now: Shape, asked: AdjustmentRequested) -> Solution:
        """What is not given stays as it is; a premium alone keeps the face and moves the plan."""
        to_age = asked.premium_to_age or (now.to_age if asked.plan is None else None)
        shape = Shape(asked.face_amount or now.face, asked.plan or now.kind, to_age)
        premium = asked.annual_premium
        try:
            if premium is None or (asked.face_amount and asked.premium_to_age):
                return self._for_premium(shape, premium)
            if asked.premium_to_age or (asked.plan == "life" and not asked.face_amount):
                return self._for_face(shape.plan, premium)
            return self._for_plan(shape.face, premium, asked.plan)
        except adjustable.ImpossibleChange as error:
            raise self._face_too_small(cents(error.least_face or 0.0)) from None
        except valuation.ValuationError as error:
            raise Refusal(
                f"{error} The change would start at age {self.age}, so its plan must end at an "
                f"age from {self.age + 1} to {self.basis.table.last_age + 1}."
            ) from None

    def _for_premium(self, shape: Shape, offered: Decimal | None = None) -> Solution:
        status = self._rebase(shape.face, shape.plan)
        if shape.face < self.product.least_face:
            raise self._face_too_small(shape.face)
        premium = self._gross(status.net_premium)
        if offered and abs(offered - premium) > self.tolerance:
            raise Refusal(
                f"That face and plan cost {dollars(premium)} a year, not {dollars(offered)}. "
                "Give any two of face, premium and plan."
            )
        return Solution(shape, premium, status)

    def _for_face(self, plan: valuation.Plan, premium: Decimal) -> Solution:
        try:
            least = self._rebase(self.product.least_face, plan).net_premium
        except adjustable.ImpossibleChange:
            least = 0.0  # The reserve alone pays for the minimum face.
        if self._net(premium) < least:
            raise self._premium_too_small(least)
        face = adjustable.solve_face(self.basis, self.old, self.age, self._net(premium), plan).face
        shape = Shape.of(face, plan)
        return Solution(shape, premium, self._rebase(shape.face, plan))

    def _for_plan(self, face: Decimal, premium: Decimal, kind: PlanKind | None) -> Solution:
        """Plans end at whole ages, so the premium billed may be a little under the one offered."""
        net = max(0.0, self._net(premium))
        try:
            status = adjustable.solve_plan(self.basis, self.old, self.age, float(face), net, kind)
        except adjustable.ImpossibleChange as error:
            if error.least_net_premium is None:
                raise
            raise self._premium_too_small(error.least_net_premium) from None
        return self._for_premium(Shape.of(status.face, status.plan))

    def _face_too_small(self, least_for_reserve: Decimal) -> Refusal:
        if least_for_reserve < self.product.least_face:
            return Refusal(f"The minimum face allowed is {dollars(self.product.least_face)}.")
        return Refusal(
            "The reserve already pays for more than that face, so the net premium would be "
            f"negative. The minimum face allowed is {dollars(least_for_reserve)}."
        )

    def _premium_too_small(self, least_net: float) -> Refusal:
        least = self._gross(least_net)
        least += CENT if self._net(least) < least_net else 0
        return Refusal(f"That premium is too small. The minimum premium is {dollars(least)}.")

    def _rebase(self, face: Decimal, plan: valuation.Plan) -> adjustable.Status:
        return adjustable.rebase(self.basis, self.old, self.age, float(face), plan)

    def _gross(self, net: float) -> Decimal:
        premiums = self.product.premiums
        return cents(adjustable.gross_premium(net, float(premiums.policy_fee), premiums.load))

    def _net(self, gross: Decimal) -> float:
        """Negative where the premium does not cover the policy fee."""
        premiums = self.product.premiums
        return float(gross) * (1 - premiums.load) - float(premiums.policy_fee)
