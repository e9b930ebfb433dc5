"""The values of indexed plans: fixed at issue by change of state, or by index accumulation."""

from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, get_args

import numpy as np

import valuation
from policyadmin.contracts.calendar import whole_years
from policyadmin.contracts.contract import Ratebook, Reserving, per_thousand
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.market import Market
from policyadmin.contracts.money import cents, scaled
from policyadmin.contracts.plans.indexed.benefit import Figures, IndexedContract
from policyadmin.contracts.policy import Policy
from valuation import indexed
from valuation.arrays import Array, amount_bought

# On income protection, each 1,000 of face is an income of 10 a month.
INCOME_PER_FACE = 0.01

_RESERVE_METHODS = get_args(valuation.ReserveMethod)


class FixedAtIssue(IndexedContract):
    """Change of state. Every column here is for 1,000 of face."""

    def values_on(self, basis: valuation.Basis) -> indexed.ChangeOfState:
        law, greatest = self.product.basis.nonforfeiture_law, indexed.greatest_benefits(self.rule)
        return indexed.change_of_state(basis, self.written_plan, self.age, law, greatest)

    @cached_property
    def values(self) -> indexed.ChangeOfState:
        """For reserves and premiums."""
        return self.values_on(self.basis)

    @cached_property
    def cash(self) -> indexed.ChangeOfState:
        return self.values_on(self.cash_basis)

    def columns(self) -> dict[str, Array]:
        values, method = self.values, self.product.basis.reserve_method
        return {
            "cash_value": self.cash.ratebook_cash_value,
            "paid_up_amount": self.cash.ratebook_paid_up,
            "reserve": values.ratebook_unit * values.reserve(method),
            "net_level_reserve": values.ratebook_unit * values.net_level_reserve,
            "crvm_reserve": values.ratebook_unit * values.crvm_reserve,
            "net_premium": values.ratebook_unit * values.net_premium(method),
        }

    @cached_property
    def table(self) -> dict[str, list[float]]:
        columns = self.columns()
        if self.has_two_rates:
            columns["reserve"] = np.maximum(columns["reserve"], columns["cash_value"])
        return {name: column.tolist() for name, column in columns.items()}

    def ratebook(self) -> Ratebook:
        return {name: per_thousand(np.array(column) / 1000) for name, column in self.table.items()}

    def net_rate(self, terms: PolicyWritten | None) -> float:
        return self.values.issue_premium * self.values.ratebook_unit / 1000

    def figures(self, duration: int, benefit: float, face: float) -> Figures:
        table, units = self.table, face / 1000
        return Figures(
            units * table["cash_value"][duration],
            units * table["reserve"][duration],
            units * table["paid_up_amount"][duration],
        )

    def floor(self, duration: int, face: float) -> float:
        return face / 1000 * self.table["paid_up_amount"][duration]

    def term_amount(self, policy: Policy, day: date, market: Market) -> Decimal:
        return policy.terms.face_amount

    def paid_up_amount(self, policy: Policy, on: date, value: Decimal) -> Decimal:
        year = policy.year_holding(on)
        if on == year.anniversary and year.cash_value:
            return cents(year.paid_up_amount * value / year.cash_value)
        return super().paid_up_amount(policy, on, value)

    def reserving(self, policy: Policy) -> Reserving:
        units, t = float(policy.terms.face_amount) / 1000, policy.duration
        annuity = valuation.factors(self.basis, self.written_plan, self.age).annuity[t]
        net_premium, renewal = (units * rate for rate in self.table["net_premium"][t : t + 2])
        closing = units * self.table["reserve"][t + 1]
        return Reserving(net_premium, closing, max(0.0, float(annuity) - 1), renewal)


class Income(FixedAtIssue):
    """A monthly income from death to the plan's end. Its death benefit is the commuted value."""

    def values_on(self, basis: valuation.Basis) -> indexed.ChangeOfState:
        law, greatest = self.product.basis.nonforfeiture_law, indexed.greatest_benefits(self.rule)
        return indexed.income_protection(basis, self.periods[0], self.age, law, greatest)

    def columns(self) -> dict[str, Array]:
        columns, income = super().columns(), self.values.ratebook_paid_up
        return columns | {
            "paid_up_amount": income * self.values.weights,
            "paid_up_income": income,
            "term_amount": self.values.ratebook_unit * self.values.weights,
        }

    def floor(self, duration: int, face: float) -> float:
        return face / 1000 * self.table["paid_up_income"][duration] / INCOME_PER_FACE

    def payable_on_death(self, duration: int, benefit: Decimal) -> dict[str, Any]:
        income = scaled(benefit, INCOME_PER_FACE)
        return {"monthly_income": income, "death_benefit": scaled(income, self._weight(duration))}

    def term_amount(self, policy: Policy, day: date, market: Market) -> Decimal:
        weight = self._weight(whole_years(policy.terms.on, day))
        return scaled(policy.terms.face_amount, INCOME_PER_FACE * weight)

    def cover_growth(self, policy: Policy, since: date, day: date, market: Market) -> float:
        issued = policy.terms.on
        return self._weight(whole_years(issued, day)) / self._weight(whole_years(issued, since))

    def cover_weights(self, duration: float) -> Array:
        return self.values.weights / (self._weight(duration) or 1.0)

    def paid_up_value(self, policy: Policy, duration: float, basis: valuation.Basis) -> float:
        price = valuation.interpolate(self.values_on(basis).paid_up_price, duration)
        return price / (self._weight(duration) or 1.0)

    def _weight(self, duration: float) -> float:
        return float(self.values.weights[int(duration)])


class Rider(FixedAtIssue):
    """Level whole life, with a rider that pays the increase for its first years."""

    def values_on(self, basis: valuation.Basis) -> indexed.ChangeOfState:
        increases = tuple(greatest - 1 for greatest in indexed.greatest_benefits(self.rule))
        law, years = self.product.basis.nonforfeiture_law, self.settings.years or 0
        return indexed.increase_rider(basis, years, self.age, law, increases)

    def columns(self) -> dict[str, Array]:
        settings, plan = self.product.basis, self.written_plan
        cash = valuation.cash_values(self.cash_basis, plan, self.age, settings.nonforfeiture_law)
        held = {m: valuation.reserves(self.basis, plan, self.age, m) for m in _RESERVE_METHODS}
        cash_value = valuation.raised(1000 * cash.cash_value)
        base = {
            "cash_value": cash_value,
            "paid_up_amount": np.minimum(
                1000, valuation.raised(cash_value / cash.factors.insurance)
            ),
            "reserve": 1000 * held[settings.reserve_method].terminal,
            **{f"{method}_reserve": 1000 * held[method].terminal for method in held},
            "net_premium": 1000 * held[settings.reserve_method].net_premium,
        }
        rider = {
            name: np.pad(column, (0, len(cash_value) - len(column)))
            for name, column in super().columns().items()
        }
        together = {name: base[name] + rider[name] for name in base}
        return together | {f"rider_{name}": column for name, column in rider.items()}

    def net_rate(self, terms: PolicyWritten | None) -> float:
        return self._base_rate + self.values.issue_premium

    def follows_index(self, duration: int) -> bool:
        return duration < self.values.factors.years

    def floor(self, duration: int, face: float) -> float:
        return face + face / 1000 * self.table["rider_paid_up_amount"][duration]

    def premium_scale(self, duration: int, benefit: float, face: float) -> float:
        """Once the rider is over, the premium keeps only the base policy's share."""
        share = self._base_rate / (self._base_rate + self.values.issue_premium)
        scale = 1.0 if self.follows_index(duration) else share
        return scale * super().premium_scale(duration, benefit, face)

    @cached_property
    def _base_rate(self) -> float:
        return valuation.factors(self.basis, self.written_plan, self.age).net_level_premium


class Accumulating(IndexedContract):
    """Index accumulation. Its reserves are always net level."""

    own_reserve_method = "net level, by index accumulation"

    @cached_property
    def values(self) -> indexed.Accumulation:
        """For reserves and premiums."""
        return self._values_on(self.basis)

    @cached_property
    def cash(self) -> indexed.Accumulation:
        return self._values_on(self.cash_basis)

    def _values_on(self, basis: valuation.Basis) -> indexed.Accumulation:
        return indexed.index_accumulation(
            basis,
            self.written_plan,
            self.age,
            self.product.basis.nonforfeiture_law,
            rising_premiums=self.settings.rising_premiums,
            growth=self.settings.assumed_growth,
            multiple=self.rule.multiple,
        )

    def ratebook(self) -> Ratebook:
        """The totals are for a benefit that has not risen. Component 1 rises with it."""
        values, cash = self.values, self.cash
        cash_value = cash.ratebook_first + cash.ratebook_second
        paid_up = amount_bought(cash_value / 1000, cash.factors.insurance)
        return {
            "cash_value": cash_value.tolist(),
            "paid_up_amount": per_thousand(paid_up),
            "reserve": per_thousand([self._reserve(t, 1.0, 1.0) for t in range(len(cash_value))]),
            "cash_component_1": cash.ratebook_first.tolist(),
            "cash_component_2": cash.ratebook_second.tolist(),
            "reserve_component_1": per_thousand(values.reserve.first),
            "reserve_component_2": per_thousand(values.reserve.second),
        }

    def net_rate(self, terms: PolicyWritten | None) -> float:
        return self.values.reserve.whole_premium

    def figures(self, duration: int, benefit: float, face: float) -> Figures:
        cash_value = self.cash.cash_value(duration, benefit, face)
        price = float(self.cash.factors.insurance[duration])
        paid_up = float(cents(cash_value)) / price if price else 0.0
        return Figures(cash_value, self._reserve(duration, benefit, face), paid_up)

    def _reserve(self, duration: int, benefit: float, face: float) -> float:
        held = self.values.reserve.value(duration, benefit, face)
        if self.has_two_rates:
            return max(held, self.cash.cash_value(duration, benefit, face))
        return held

    def floor(self, duration: int, face: float) -> float:
        return 0.0

    def premium_scale(self, duration: int, benefit: float, face: float) -> float:
        scale = benefit / face if self.settings.rising_premiums else 1.0
        return scale * super().premium_scale(duration, benefit, face)

    def reserving(self, policy: Policy) -> Reserving:
        amounts = (float(policy.this_year.benefit), float(policy.terms.face_amount))
        t, reserve = policy.duration, self.values.reserve
        net_premium = amounts[1] * reserve.whole_premium * self.premium_scale(t, *amounts)
        later = max(0.0, float(self.values.factors.annuity[t]) - 1)
        return Reserving(net_premium, self._reserve(t + 1, *amounts), later, net_premium)
