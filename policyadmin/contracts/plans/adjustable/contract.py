"""The anniversary of an adjustable policy, at which a change re-bases its reserve."""

from datetime import date
from decimal import Decimal
from functools import cached_property

from msgspec.structs import replace

import valuation
from policyadmin.contracts.calendar import whole_years
from policyadmin.contracts.contract import (
    Contract,
    PlanSettings,
    Ratebook,
    Reserving,
    per_thousand,
    straight_line,
)
from policyadmin.contracts.facts import AdjustmentRequested, PolicyWritten
from policyadmin.contracts.market import Market
from policyadmin.contracts.misstatement import Misstatement
from policyadmin.contracts.money import ZERO, cents, scaled
from policyadmin.contracts.plans.adjustable.events import (
    AdjustableYear,
    AdjustmentScheduled,
    ReserveAdvanced,
    ReserveRebased,
    Shape,
)
from policyadmin.contracts.plans.adjustable.solving import Solver
from policyadmin.contracts.policy import Change, Increase, Policy, Values
from policyadmin.contracts.product import Life, ProductVersion
from policyadmin.contracts.run import Run
from policyadmin.refusal import Refusal
from valuation import adjustable


class AdjustablePlan(PlanSettings, frozen=True, kw_only=True, tag="adjustable"):
    """Reserves are always CRVM, and the cash value is the reserve."""

    takes_premium_rates = False

    def one_rate_because(self) -> str:
        return "its cash value is its reserve, which each adjustment carries forward"

    def contract(self, version: ProductVersion, life: Life) -> Contract:
        return AdjustableContract(version, life)

    def warnings(self, version: ProductVersion) -> list[str]:
        return self.overruled(version, "crvm")


class AdjustableContract(Contract[AdjustablePlan, AdjustableYear]):
    takes = frozenset({"premium_to_age", "plan"})
    own_reserve_method = "CRVM"
    year_type = AdjustableYear

    @cached_property
    def written_plan(self) -> valuation.Plan:
        return valuation.Plan.whole_life()

    def plan(self, policy: Policy) -> valuation.Plan:
        return _in_effect(policy).plan

    def face(self, policy: Policy) -> Decimal:
        return _in_effect(policy).face

    def term(self, policy: Policy) -> int:
        return self._end_age(_in_effect(policy)) - self.age

    def net_rate(self, terms: PolicyWritten | None) -> float:
        plan = _written(terms).plan if terms else self.written_plan
        return adjustable.issue(self.basis, self.age, 1.0, plan).net_premium

    def extra_premium(self, policy: Policy, rating: float) -> Decimal:
        """After an adjustment, each layer of the face is rated at the age when it was bought."""
        year = policy.this_year
        if year.based_at_age == self.age or not year.annual_premium:
            return super().extra_premium(policy, rating)
        rated = self.version.basis(replace(self.life, rating=rating))
        layers = [(whole_years(policy.terms.on, up.on), up.amount) for up in policy.increases]
        layers.append((0, year.shape.face - sum(amount for _, amount in layers)))

        def net_premium(basis: valuation.Basis) -> float:
            return sum(
                adjustable.issue(basis, self.age + t, float(amount), year.shape.plan).net_premium
                for t, amount in layers
                if amount
            )

        more = net_premium(rated) - net_premium(self.basis)
        return cents(more / (1 - self.product.premiums.load))

    def open_year(self, policy: Policy, duration: int, market: Market) -> AdjustableYear:
        age, change = self.age + duration, policy.change
        if duration == 0:
            shape, premium, old = _written(policy.terms), self.first_premium(policy.terms), None
            held, benchmark = ZERO, None
        else:
            year = policy.this_year
            shape, premium, old = year.shape, year.annual_premium, self._status(year)
            held, benchmark = year.next_cash_value, year.benchmark
        if change:
            shape, premium = _scheduled(change), change.annual_premium
        if old and not change:
            status = old
        else:
            status = adjustable.rebase(self.basis, old, age, float(shape.face), shape.plan)
            benchmark = Shape.of(status.benchmark_face, status.benchmark_plan)
        end_age = self._end_age(shape)
        paying = age < min(shape.to_age or end_age, end_age)
        return (ReserveAdvanced if status is old else ReserveRebased)(
            duration=duration,
            anniversary=self.anniversary(policy, duration),
            next_anniversary=self.anniversary(policy, duration + 1),
            death_benefit=shape.face,
            cash_value=held,
            reserve=held,
            annual_premium=premium if paying else ZERO,
            next_cash_value=self._reserve(status, min(age + 1, end_age)),
            shape=shape,
            based_at_age=status.age,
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
        age = self.age + year.duration + 1
        if age == self._end_age(year.shape):
            raise Refusal(
                f"An adjustment is not possible: the plan ends on {year.next_anniversary}, "
                "the day on which it would take effect."
            )
        solver = Solver(self.product, self.basis, self._status(year), age, run.servicing.tolerance)
        shape, premium, status = solver.solve(_scheduled(change) if change else year.shape, request)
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

    def benefit_if_misstated(
        self, policy: Policy, at_death: Values, truth: Misstatement
    ) -> Decimal:
        """Each increase is scaled at the age when it was bought."""
        face = _in_effect(policy).face - sum(up.amount for up in truth.void)
        layers = [up for up in policy.standing_increases if up not in truth.void]
        bought = sum(float(up.amount) * self._share_of(up, policy, truth) for up in layers)
        original = face - sum(up.amount for up in layers)
        bought += float(original) * self.share_bought(policy, truth)
        return scaled(at_death.death_benefit, bought / float(face))

    def _share_of(self, increase: Increase, policy: Policy, truth: Misstatement) -> float:
        plan = Shape(increase.amount, increase.plan, increase.premium_to_age).plan
        years = whole_years(policy.terms.on, increase.on)

        def gross_rate(life: Life) -> float:
            basis = self.version.basis(replace(life, rating=truth.rating))
            issued = adjustable.issue(basis, life.age + years, 1.0, plan)
            return issued.net_premium / (1 - self.product.premiums.load)

        true_life = self.version.life(truth.terms)
        return truth.share_bought(gross_rate(self.life), lambda: gross_rate(true_life))

    def reserving(self, policy: Policy) -> Reserving:
        """The net premium of a year of change is less the allowance that the change earned."""
        year = policy.this_year
        annuity = valuation.factors(self.basis, year.shape.plan, self.age).annuity[year.duration]
        net_premium = max(ZERO, year.net_premium - year.expense_allowance)
        later, renewal = max(0.0, float(annuity) - 1), float(year.net_premium)
        return Reserving(float(net_premium), float(year.next_cash_value), later, renewal)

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
            age=year.based_at_age,
            face=float(shape.face),
            plan=shape.plan,
            net_premium=year.exact_net_premium,
            allowance=0.0,
            benchmark_face=float(benchmark.face),
            benchmark_plan=benchmark.plan,
        )

    def _reserve(self, status: adjustable.Status, age: int) -> Decimal:
        return cents(max(0.0, adjustable.reserve(self.basis, status, age)))

    def _end_age(self, shape: Shape) -> int:
        return shape.to_age if shape.to_age and shape.kind != "life" else self.age + self.periods[0]


def _in_effect(policy: Policy) -> Shape:
    """A default can reach back past an anniversary, and then undoes the change made on it."""
    year = policy.year_holding(policy.default.on) if policy.default else policy.this_year
    return year.shape


def _written(terms: PolicyWritten) -> Shape:
    return Shape(terms.face_amount, terms.plan or "life", terms.premium_to_age)


def _scheduled(change: Change) -> Shape:
    return Shape(change.face_amount, change.plan, change.premium_to_age)
