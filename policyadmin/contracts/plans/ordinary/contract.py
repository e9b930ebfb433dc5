"""The anniversary of an ordinary policy, whose values are all fixed at issue."""

from datetime import date
from decimal import Decimal
from functools import cached_property

import numpy as np
from msgspec.structs import replace

import valuation
from policyadmin.contracts.abilities import ConversionRight, DividendBasis
from policyadmin.contracts.calendar import exact_years, spelled
from policyadmin.contracts.contract import (
    Contract,
    Purchase,
    Ratebook,
    Reserving,
    TabularYear,
    per_thousand,
    straight_line,
)
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.market import Market
from policyadmin.contracts.money import ZERO, cents, dollars
from policyadmin.contracts.plans.ordinary.printed import PrintedRow, by_life
from policyadmin.contracts.plans.ordinary.settings import OrdinaryTerms
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing import exchange
from policyadmin.contracts.terms import Option
from valuation.arrays import Array, amount_bought


class ValuesAdvanced(TabularYear, frozen=True, kw_only=True):
    formula = (
        "cash value, if the plan has one = as its form prints, or else face × A − adjusted premium "
        "× ä; reserve = as printed, or else face × A − net premium × ä, and at least the cash value"
    )

    # Whether the year ahead is a yearly renewal, after the level years.
    renewed: bool = False
    # Whether the cash value is the one that the form prints.
    printed: bool = False

    def sentence(self) -> str:
        face, day = dollars(self.death_benefit), spelled(self.anniversary)
        if self.duration == 0:
            return f"The death benefit is a level {face}."
        if self.renewed:
            return f"On {day} the policy renewed for a year, for {dollars(self.annual_premium)}."
        if not (self.cash_value or self.next_cash_value):
            return f"On {day} the base plan of {face} passed an anniversary, with no cash value."
        value = f"{dollars(self.cash_value)}{', as its form prints' if self.printed else ''}"
        return f"On {day} the base plan of {face} had a cash value of {value}."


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

    @property
    def has_cash_values(self) -> bool:
        return self.settings.cash_values

    @cached_property
    def minimum(self) -> valuation.CashValues:
        law = self.product.basis.nonforfeiture_law
        return valuation.cash_values(self.cash_basis, self.written_plan, self.age, law)

    @cached_property
    def printed(self) -> dict[int, PrintedRow]:
        life = (self.life.risk_class, self.life.sex, self.age)
        return by_life(self.settings.values).get(life, {}) if self.settings.values else {}

    @cached_property
    def table(self) -> dict[str, list[float]]:
        """For 1 of face, by duration to the plan's end. The yearly renewals have no values."""
        renewals = self.periods[0] - self.level_years
        computed = self.minimum.cash_value * float(self.has_cash_values)
        if self.written_plan.kind != "term":
            computed[-1] = 1.0  # Even with no cash values, a life plan matures for its face.
        cash = self._as_printed("cash_value", computed)
        paid_up = np.minimum(1.0, amount_bought(cash, self.minimum.factors.insurance))
        reserve = self._as_printed("reserve", self.reserves.terminal)
        costs = self.lifetime.term_cost[self.level_years :].tolist()
        level = {
            "cash_value": cash,
            "paid_up_amount": self._as_printed("paid_up_amount", paid_up),
            "reserve": np.maximum(reserve, cash),
            # A dividend is figured on the reserve alone, without any excess of cash value.
            "basic_reserve": reserve,
            "insurance": self.reserves.factors.insurance,
        }
        columns = {name: [*column.tolist(), *[0.0] * renewals] for name, column in level.items()}
        return columns | {"net_premium": [*self.reserves.net_premium[:-1].tolist(), *costs]}

    def _as_printed(self, name: str, computed: Array) -> Array:
        column = np.array(computed)
        for duration, row in self.printed.items():
            # A form prints a zero where it gives no paid-up amount, as once premiums are over.
            figure = getattr(row, name)
            if figure or (figure is not None and name != "paid_up_amount"):
                column[duration] = float(figure) / 1000
        return column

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
            printed=duration in self.printed,
        )

    def next_renewal(self, policy: Policy) -> int | None:
        duration = max(self.level_years, policy.duration + 1)
        return duration if duration < self.periods[0] else None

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
        return straight_line(policy, day) if self.has_cash_values else ZERO

    def paid_up_value(self, policy: Policy, duration: float, basis: valuation.Basis) -> float:
        return super().paid_up_value(policy, min(duration, self.level_years), basis)

    def buy_cover(self, policy: Policy, option: Option, market: Market) -> Purchase:
        """What a renewable plan's value buys ends with the level years."""
        assert policy.default is not None
        level_ends = self.anniversary(policy, self.level_years)
        if not self.has_cash_values or policy.default.on >= level_ends:
            return Purchase(None, max(ZERO, policy.default.value_left))
        cover, surplus = super().buy_cover(policy, option, market)
        if cover and self.level_years < self.periods[0]:
            cover = replace(cover, expires=min(cover.expires or level_ends, level_ends))
        return Purchase(cover, surplus)

    def buying_power(self, policy: Policy, option: Option) -> Decimal:
        """A form may print more or less coverage than its cash value would buy. That difference
        is on a straight line between anniversaries, and debt takes its share of it."""
        default = policy.default
        assert default is not None
        if not self.printed:
            return default.value_left
        face = float(policy.terms.face_amount)
        year, run = divmod(exact_years(policy.terms.on, default.on), 1)
        opening, closing = (self._bonus(option, int(year) + t, face) for t in (0, 1))
        share = default.value_left / default.cash_value if default.cash_value else 1
        return default.value_left + share * Decimal(opening * (1 - run) + closing * run)

    def _bonus(self, option: Option, duration: int, face: float) -> float:
        """The price of the coverage printed for an anniversary, less the cash value then."""
        row = self.printed.get(duration)
        if row is None:
            return 0.0
        cash = float(cents(face * self.table["cash_value"][duration]))
        if option == "paid_up" and row.paid_up_amount:
            price = float(self.minimum.factors.insurance[duration])
            return face * float(row.paid_up_amount) / 1000 * price - cash
        if option == "paid_up" or not row.term:
            return 0.0
        basis, expiry = self.term_basis, duration + row.term[0] + row.term[1] / 365
        cost = face * valuation.term_value(basis, self.age, duration, expiry)
        if expiry < self.level_years or self.written_plan.kind != "endowment":
            return cost - cash
        if row.pure_endowment is None:
            return max(0.0, cost - cash)
        price = valuation.pure_endowment_value(basis, self.age, duration, self.level_years)
        return cost + face * float(row.pure_endowment) / 1000 * price - cash

    def printed_term(self, duration: int) -> tuple[int, int, Decimal | None] | None:
        row = self.printed.get(duration)
        return (*row.term, row.pure_endowment) if row and row.term else None

    def conversion_right(self, policy: Policy) -> ConversionRight | None:
        if (right := self.settings.conversion) is None:
            return None
        years = self.level_years if right.years is None else right.years
        if right.to_age is not None:
            years = max(0, min(years, right.to_age - self.age))
        return ConversionRight(right.products, self.face(policy), self.anniversary(policy, years))

    def premiums_earned(self, run: Run) -> Decimal:
        return run.policy.premiums_paid - self.billing.unearned(run.policy, run.day)

    def give_up(self, run: Run) -> None:
        exchange.end_policy(run)

    def dividend_basis(self, policy: Policy, year: int) -> DividendBasis:
        return self.dividend_bases[year - 1]

    @cached_property
    def dividend_bases(self) -> list[DividendBasis]:
        table, life = self.table, self.lifetime
        return [
            DividendBasis(
                mortality=float(life.mortality[t]),
                term_cost=float(life.term_cost[t]),
                opening_reserve=table["basic_reserve"][t],
                net_premium=table["net_premium"][t],
                closing_reserve=table["basic_reserve"][t + 1],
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
