"""The anniversary of an ordinary policy, whose values are all fixed at issue."""

from datetime import date
from decimal import Decimal
from functools import cached_property

from msgspec.structs import replace

import valuation
from policyadmin.contracts.abilities import DividendBasis
from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.contract import (
    Contract,
    Ratebook,
    Reserving,
    TabularYear,
    per_thousand,
    straight_line,
)
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.market import Market
from policyadmin.contracts.money import ZERO, cents, dollars
from policyadmin.contracts.plans.ordinary.settings import OrdinaryTerms
from policyadmin.contracts.policy import Policy


class ValuesAdvanced(TabularYear, frozen=True, kw_only=True):
    formula = "cash value = face × A − adjusted premium × ä; reserve = face × A − net premium × ä"

    # Whether the year ahead is a yearly renewal, after the level years.
    renewed: bool = False

    def sentence(self) -> str:
        face, day = dollars(self.death_benefit), spelled(self.anniversary)
        if self.duration == 0:
            return f"The death benefit is a level {face}."
        if self.renewed:
            return f"On {day} the policy renewed for a year, for {dollars(self.annual_premium)}."
        return f"On {day} the base plan of {face} had a cash value of {dollars(self.cash_value)}."


class OrdinaryContract(Contract[OrdinaryTerms, ValuesAdvanced]):
    year_type = ValuesAdvanced

    @cached_property
    def written_plan(self) -> valuation.Plan:
        plan = self.settings
        periods = (plan.years, plan.to_age, plan.premium_years, plan.premium_to_age)
        return valuation.Plan(plan.cover, *periods)

    @cached_property
    def level_years(self) -> int:
        return self.written_plan.periods(self.basis.table, self.age)[0]

    @cached_property
    def periods(self) -> tuple[int, int]:
        if renewal := self.settings.renewal:
            years = max(self.level_years, renewal.to_age - self.age)
            return valuation.Plan.term(years).periods(self.basis.table, self.age)
        return self.written_plan.periods(self.basis.table, self.age)

    def premium_years(self, policy: Policy) -> int:
        return self.periods[1]

    @cached_property
    def reserves(self) -> valuation.Reserves:
        method = self.product.basis.reserve_method
        return valuation.reserves(self.basis, self.written_plan, self.age, method)

    @cached_property
    def lifetime(self) -> valuation.Factors:
        return valuation.factors(self.basis, valuation.Plan.term(self.periods[0]), self.age)

    @cached_property
    def table(self) -> dict[str, list[float]]:
        """For 1 of face, by duration to the plan's end. The yearly renewals have no values."""
        law, renewals = self.product.basis.nonforfeiture_law, self.periods[0] - self.level_years
        cash = valuation.cash_values(self.basis, self.written_plan, self.age, law)
        has_values = float(self.settings.cash_values)
        costs = self.lifetime.term_cost[self.level_years :].tolist()
        level = {
            "cash_value": cash.cash_value * has_values,
            "paid_up_amount": cash.paid_up * has_values,
            "reserve": self.reserves.terminal,
            "insurance": self.reserves.factors.insurance,
        }
        columns = {name: [*column.tolist(), *[0.0] * renewals] for name, column in level.items()}
        return columns | {"net_premium": [*self.reserves.net_premium[:-1].tolist(), *costs]}

    def net_rate(self, terms: PolicyWritten | None) -> float:
        return self.reserves.factors.net_level_premium

    def open_year(self, policy: Policy, duration: int, market: Market) -> ValuesAdvanced:
        terms, table = policy.terms, self.table
        face, cash_values = float(terms.face_amount), table["cash_value"]
        renewed = self.level_years <= duration < self.periods[0]
        premium = self.first_premium(terms) if duration < self.periods[1] else ZERO
        return ValuesAdvanced(
            duration=duration,
            anniversary=self.anniversary(policy, duration),
            next_anniversary=self.anniversary(policy, duration + 1),
            death_benefit=terms.face_amount,
            cash_value=cents(face * cash_values[duration]),
            reserve=cents(face * table["reserve"][duration]),
            annual_premium=self.renewal_premium(face, duration) if renewed else premium,
            next_cash_value=cents(face * cash_values[min(duration + 1, self.periods[0])]),
            renewed=renewed,
        )

    def renewal_premium(self, face: float, duration: int, rating: float = 1.0) -> Decimal:
        assert self.settings.renewal is not None
        life = replace(self.life, rating=rating * self.settings.renewal.multiple)
        basis, premiums = self.version.basis(life), self.product.premiums
        mortality = (*basis.table.rates_from(self.age), *[1.0] * duration)[duration]
        net = face * mortality * basis.discount * basis.claim_factor
        return cents((net + float(premiums.policy_fee)) / (1 - premiums.load))

    def extra_premium(self, policy: Policy, rating: float) -> Decimal:
        year, face = policy.this_year, float(policy.terms.face_amount)
        if year.renewed:
            return self.renewal_premium(face, year.duration, rating) - year.annual_premium
        return super().extra_premium(policy, rating)

    def cash_value(self, policy: Policy, day: date, market: Market) -> Decimal:
        return straight_line(policy, day)

    def dividend_basis(self, policy: Policy, year: int) -> DividendBasis:
        return self.dividend_bases[year - 1]

    @cached_property
    def dividend_bases(self) -> list[DividendBasis]:
        table, life = self.table, self.lifetime
        return [
            DividendBasis(
                mortality=float(life.mortality[t]),
                term_cost=float(life.term_cost[t]),
                opening_reserve=table["reserve"][t],
                net_premium=table["net_premium"][t],
                closing_reserve=table["reserve"][t + 1],
                opening_insurance=table["insurance"][t],
                closing_insurance=table["insurance"][t + 1],
            )
            for t in range(self.periods[0])
        ]

    def reserving(self, policy: Policy) -> Reserving:
        face, t, table = float(policy.terms.face_amount), policy.duration, self.table
        net_premium, renewal = (face * rate for rate in table["net_premium"][t : t + 2])
        annuity = float(self.reserves.factors.annuity[t]) if t < self.level_years else 1.0
        return Reserving(
            net_premium, face * table["reserve"][t + 1], max(0.0, annuity - 1), renewal
        )

    def ratebook(self) -> Ratebook:
        names = ("cash_value", "paid_up_amount", "reserve", "net_premium")
        return {name: per_thousand(self.table[name]) for name in names}
