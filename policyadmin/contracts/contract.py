"""The interface between a base plan and everything else."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from msgspec.structs import replace

import valuation
from policyadmin.contracts.billing import Billing, FixedPremiums
from policyadmin.contracts.calendar import add_months, add_years, exact_years, fraction
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.law import Rules
from policyadmin.contracts.market import Market, Revision
from policyadmin.contracts.misstatement import Misstatement
from policyadmin.contracts.money import ZERO, cents, dollars, scaled
from policyadmin.contracts.policy import Cover, Policy, Values, Year
from policyadmin.contracts.product import Life, ProductVersion
from policyadmin.contracts.settings import Settings
from policyadmin.contracts.terms import Option
from policyadmin.refusal import Refusal
from valuation import ReserveMethod
from valuation.arrays import Array


class PlanSettings(Settings, frozen=True, kw_only=True, tag_field="family"):
    """A family's section of a product file. Its tag is the family's name."""

    # Where the family's servicing differs from the usual, unless the file says otherwise.
    servicing_defaults: ClassVar[dict[str, Any]] = {}
    # False where the owner chooses the plan, which a rate by age alone cannot price.
    takes_premium_rates: ClassVar[bool] = True

    def one_rate_because(self) -> str:
        """Why its cash values cannot have a rate of interest of their own, if they cannot."""
        return ""

    def contract(self, version: ProductVersion, life: Life) -> Contract:
        raise NotImplementedError

    def feeds(self, code: str) -> frozenset[str]:
        """The streams of reference data that policies of the product `code` read."""
        return frozenset()

    def reach(self, revision: Revision, issued: date) -> date | None:
        """The first day on which a policy issued then could have used the figure, if any."""
        return revision.on

    def needs(self, issued: date, anniversary: date) -> date | None:
        """The month or day for which an anniversary must have a figure in the product's feed."""
        return None

    def warnings(self, version: ProductVersion) -> list[str]:
        """What is doubtful about a product that can still be administered."""
        return []

    def abridged(self) -> Self:
        """For a page or a notice, without any long table."""
        return self

    def overruled(self, version: ProductVersion, reserve_method: ReserveMethod) -> list[str]:
        """A warning, for a plan that has only the one reserve method, if its file names another."""
        if version.product.basis.reserve_method == reserve_method:
            return []
        return [
            f"{version.product.code} holds {reserve_method} reserves, as its plan has no other "
            "method. Set basis.reserve_method to that."
        ]


P = TypeVar("P", bound=PlanSettings)
Y = TypeVar("Y", bound=Year)

# Columns of figures per 1,000 of face, each by duration from 0: `cash_value`, `paid_up_amount`,
# `reserve`, and any others. `term_amount` is the extended term insurance, where that is not 1,000.
# A column whose name ends in `_interest` holds rates.
Ratebook = dict[str, Sequence[float]]


class Reserving(NamedTuple):
    """What a valuation needs for the policy year under way."""

    net_premium: float
    closing_reserve: float
    # The value of 1 a year for as long as premiums are due, after this year's.
    later_premiums: float = 0.0
    # Next year's net premium, which under CRVM is more than the first year's.
    renewal_premium: float = 0.0
    # Only where it is not the reserve recorded on the anniversary.
    opening_reserve: float | None = None


class Purchase(NamedTuple):
    """What the value left at a default buys, and how much of it is not needed."""

    cover: Cover | None
    surplus: Decimal


class Assumption(NamedTuple):
    """The unknown on which a family's future values depend, and the rate its design assumes."""

    name: str
    rate: float


class Contract(ABC, Generic[P, Y]):
    """One product version for one kind of life. It holds factors, and never a policy's state."""

    billing: ClassVar[Billing] = FixedPremiums()
    # Whether a value between anniversaries needs that day's price.
    follows_market: ClassVar[bool] = False
    # The optional terms of issue that this family can use.
    takes: ClassVar[frozenset[str]] = frozenset()
    # The name of the family's reserve method, where the product has no choice of it.
    own_reserve_method: ClassVar[str | None] = None
    year_type: ClassVar[type[Year]]

    def __init__(self, version: ProductVersion, life: Life) -> None:
        self.version = version
        self.product = version.product
        self.settings: P = version.product.plan
        self.life = life
        self.age = life.age
        self.rules = version.product.rules_in(life.state)
        self.basis = version.basis(life)
        self.cash_basis = version.nonforfeiture_basis(life)
        # On anniversaries, where every policy of this kind asks for the same few.
        self._paid_up_prices: dict[tuple[valuation.Plan, float], float] = {}

    # What every family provides

    @cached_property
    @abstractmethod
    def written_plan(self) -> valuation.Plan:
        """The level plan on which the product is built."""

    @abstractmethod
    def net_rate(self, terms: PolicyWritten | None) -> float:
        """The net annual premium for 1 of face. With no terms it is for the ratebook's plan."""

    @abstractmethod
    def open_year(self, policy: Policy[Y], duration: int, market: Market) -> Y:
        """The issue (duration 0) or an anniversary, from the year before it and nothing older."""

    @abstractmethod
    def cash_value(self, policy: Policy[Y], day: date, market: Market) -> Decimal:
        """On a day of this policy year, leaving out premium paid for time not yet run."""

    @abstractmethod
    def reserving(self, policy: Policy[Y]) -> Reserving: ...

    @abstractmethod
    def ratebook(self) -> Ratebook: ...

    # What a family may change

    @property
    def has_cash_values(self) -> bool:
        return True

    def death_benefit(self, policy: Policy[Y], day: date, market: Market) -> Decimal:
        return policy.year_holding(day).death_benefit

    def term_amount(self, policy: Policy[Y], day: date, market: Market) -> Decimal:
        """The amount of extended term insurance, if premiums stop with effect from the day."""
        return self.death_benefit(policy, day, market)

    def face(self, policy: Policy[Y]) -> Decimal:
        """The amount that the premium is for."""
        return policy.terms.face_amount

    def extra_premium(self, policy: Policy[Y], rating: float) -> Decimal:
        """What this year's premium would be more by on that multiple of the table."""
        terms, year = policy.terms, policy.this_year
        if not year.annual_premium:
            return ZERO
        face = float(terms.face_amount)
        standard = face * self.gross_rate(terms) + self.gross_fee
        more = face * self.extra_rate(terms, rating)
        at_issue = cents(standard + more) - cents(standard)
        # Where the plan's own premium moves, the extra moves with it.
        return cents(at_issue * year.annual_premium / self.first_premium(terms))

    def plan(self, policy: Policy[Y]) -> valuation.Plan:
        return self.written_plan

    def term(self, policy: Policy[Y]) -> int:
        """The duration at which the plan ends."""
        return self.periods[0]

    def premium_years(self, policy: Policy[Y]) -> int:
        """The duration at which premiums end."""
        return self.plan(policy).periods(self.basis.table, self.age)[1]

    def assumption(self) -> Assumption | None:
        return None

    def guaranteed(self, policy: Policy[Y], illustrated: Values) -> Values:
        """What is promised, given the values that the worst index and declared rates would give."""
        return illustrated

    def benefit_if_misstated(
        self, policy: Policy[Y], at_death: Values, truth: Misstatement
    ) -> Decimal:
        """What the premium would have bought."""
        return scaled(at_death.death_benefit, self.share_bought(policy, truth))

    def cover_growth(self, policy: Policy[Y], since: date, day: date, market: Market) -> float:
        """Paid-up or extended term insurance on the day, over what was bought."""
        return 1.0

    def cover_weights(self, duration: float) -> Array | None:
        """Each year's coverage over that at `duration`, where the plan's is not level."""
        return None

    def paid_up_price(self, policy: Policy[Y], duration: float) -> float:
        """For 1 of paid-up insurance. It is also that insurance's cash value."""
        key = (self.plan(policy), duration)
        if (price := self._paid_up_prices.get(key)) is None:
            price = self.paid_up_value(policy, duration, self.cash_basis)
            if duration % 1 == 0:
                self._paid_up_prices[key] = price
        return price

    def paid_up_value(self, policy: Policy[Y], duration: float, basis: valuation.Basis) -> float:
        return valuation.paid_up_value(basis, self.plan(policy), self.age, duration)

    def buying_power(self, policy: Policy[Y], option: Option) -> Decimal:
        """The net single premium of the coverage that the value left at a default is owed."""
        assert policy.default is not None
        return policy.default.value_left

    def printed_term(self, duration: int) -> tuple[int, int, Decimal | None] | None:
        """The years, days and any pure endowment of extended term, where a form prints them."""
        return None

    def paid_up_amount(self, policy: Policy[Y], on: date, value: Decimal) -> Decimal:
        return scaled(value, 1 / self.paid_up_price(policy, exact_years(policy.terms.on, on)))

    # What is the same for all

    @cached_property
    def periods(self) -> tuple[int, int]:
        """The years of coverage, and of premiums, on the plan as written."""
        return self.written_plan.periods(self.basis.table, self.age)

    @cached_property
    def term_basis(self) -> valuation.Basis:
        return self.version.nonforfeiture_basis(self.life, extended_term=True)

    @property
    def has_two_rates(self) -> bool:
        return self.cash_basis.interest != self.basis.interest

    def cover_reserve_basis(self, cover: Cover) -> valuation.Basis:
        return self.version.basis(self.life, extended_term=cover.option == "extended_term")

    def rules_for(self, policy: Policy[Y], market: Market) -> Rules:
        """`rules`, as the state rules improve on them from day to day."""
        return market.law.rules(self.rules, policy.terms.governing_state)

    def anniversary(self, policy: Policy[Y], duration: int) -> date:
        return add_months(policy.terms.on, 12 * duration)

    def anniversary_at(self, policy: Policy[Y], age: int) -> date:
        """The anniversary at that age, or the plan's end if that is sooner."""
        return self.anniversary(policy, min(age - self.age, self.term(policy)))

    def gross_rate(self, terms: PolicyWritten | None) -> float:
        """The annual premium for 1 of face, before the policy fee."""
        return self.printed_rate or self.net_rate(terms) / (1 - self.product.premiums.load)

    @cached_property
    def printed_rate(self) -> float | None:
        rates = self.product.premiums.rates.get(self.life.risk_class, {}).get(self.life.sex, {})
        return rates[self.age] / 1000 if self.age in rates else None

    def share_bought(self, policy: Policy[Y], truth: Misstatement) -> float:
        """The rate at issue for the stated life, over that for the true one."""

        def true_rate() -> float | None:
            contract = contract_for(self.version, self.version.life(truth.terms))
            rate = contract.printed_rate if self.printed_rate else contract.gross_rate(truth.terms)
            return rate and rate + contract.extra_rate(truth.terms, truth.rating)

        stated = self.gross_rate(policy.terms) + self.extra_rate(policy.terms, truth.rating)
        return truth.share_bought(stated, true_rate)

    def extra_rate(self, terms: PolicyWritten, rating: float) -> float:
        """What that multiple of the table adds to the gross rate."""
        if rating == 1:
            return 0.0
        rated = contract_for(self.version, replace(self.life, rating=rating))
        return (rated.net_rate(terms) - self.net_rate(terms)) / (1 - self.product.premiums.load)

    def first_premium(self, terms: PolicyWritten) -> Decimal:
        """Face × table rate + fee; with no table, (net premium + fee)/(1 − load)."""
        if terms.annual_premium is not None:
            return terms.annual_premium
        return cents(float(terms.face_amount) * self.gross_rate(terms) + self.gross_fee)

    @cached_property
    def gross_fee(self) -> float:
        premiums = self.product.premiums
        tabled = self.life.risk_class in premiums.rates
        return float(premiums.policy_fee) / (1 if tabled else 1 - premiums.load)

    def check(self, terms: PolicyWritten) -> None:
        """Refuse terms of issue that this family cannot carry out."""
        given = {
            "premium_to_age": terms.premium_to_age,
            "plan": terms.plan,
            "endowment": terms.conversion and terms.conversion.endowment,
        }
        for name, value in given.items():
            if value and name not in self.takes:
                raise Refusal(f"{name} does not apply to {self.product.code}; leave it blank.")
        try:
            self.net_rate(terms)
        except valuation.ValuationError as error:
            raise Refusal(str(error)) from None
        if terms.face_amount < self.product.least_face:
            raise Refusal(
                f"A face amount of {dollars(terms.face_amount)} is below the minimum for "
                f"{self.product.code}, {dollars(self.product.least_face)}."
            )

    def most_cover(self, policy: Policy[Y], market: Market) -> Decimal:
        """The death benefit less debt at the default, so that stopping premiums gains nothing."""
        default = policy.default
        assert default is not None
        return self.death_benefit(policy, default.on, market) + default.rider_benefit - default.debt

    def buy_cover(self, policy: Policy[Y], option: Option, market: Market) -> Purchase:
        default = policy.default
        assert default is not None
        on, value = default.on, default.value_left
        most = self.most_cover(policy, market)
        if value < 0 or most <= 0:
            return Purchase(None, max(ZERO, value))
        duration = exact_years(policy.terms.on, on)
        if option == "extended_term" and all(r.allows_extended_term for r in policy.riders):
            amount = min(most, default.term_amount - default.debt)
            power, plan = float(self.buying_power(policy, option)), self.plan(policy)
            if power > 0 and (term := self.term_bought(plan, duration, power, float(amount))):
                expires = add_years(on, term.years) + timedelta(days=term.days)
                early = not term.outlasts_plan and expires < self._end(policy)
                endowment = cents(term.pure_endowment)
                return Purchase(Cover(option, amount, expires if early else None, endowment), ZERO)
        if (spent := self.buying_power(policy, "paid_up")) <= 0:
            return Purchase(None, value)
        amount = self.paid_up_amount(policy, on, spent)
        cost = spent if amount <= most else scaled(most, self.paid_up_price(policy, duration))
        surplus = min(value, max(ZERO, cents(spent - cost)))
        return Purchase(Cover("paid_up", min(amount, most)), surplus)

    def term_bought(
        self, plan: valuation.Plan, duration: float, value: float, amount: float
    ) -> valuation.ExtendedTerm | None:
        """None where the value would buy more than the whole plan, and so buys paid-up instead."""
        if amount <= 0:
            return None
        basis, weights = self.term_basis, self.cover_weights(duration)
        term = valuation.extended_term(basis, plan, self.age, duration, value, amount, weights)
        return term if not term.outlasts_plan or 0 < term.pure_endowment <= amount else None

    def cover_cost(self, policy: Policy[Y], cover: Cover, day: date) -> float:
        """The net single premium on a day for what remains of the coverage."""
        basis = self.cash_basis if cover.option == "paid_up" else self.term_basis
        return self._cover_value(policy, cover, day, basis)

    def cover_reserve(self, policy: Policy[Y], cover: Cover, day: date) -> float:
        """The same at the reserve's rate of interest, and never less."""
        held = self._cover_value(policy, cover, day, self.cover_reserve_basis(cover))
        return max(held, self.cover_cost(policy, cover, day)) if self.has_two_rates else held

    def _cover_value(
        self, policy: Policy[Y], cover: Cover, day: date, basis: valuation.Basis
    ) -> float:
        duration, end = exact_years(policy.terms.on, day), self.term(policy)
        if cover.option == "paid_up":
            return float(cover.amount) * self.paid_up_value(policy, duration, basis)
        expiry = exact_years(policy.terms.on, cover.expires) if cover.expires else end
        term = valuation.term_value(basis, self.age, duration, expiry, self.cover_weights(duration))
        cost = float(cover.amount) * term
        if cover.pure_endowment:
            survival = valuation.pure_endowment_value(basis, self.age, duration, end)
            cost += float(cover.pure_endowment) * survival
        return cost

    def _end(self, policy: Policy[Y]) -> date:
        return self.anniversary(policy, self.term(policy))


def contract_for(version: ProductVersion, life: Life) -> Contract:
    """One object for all policies of a kind, so that its factors are computed once."""
    if (contract := version.contracts.get(life)) is None:
        contract = version.contracts[life] = version.product.plan.contract(version, life)
    return contract


class TabularYear(Year, frozen=True, kw_only=True):
    """A year whose closing cash value is known at its start."""

    next_cash_value: Decimal = ZERO


def earned_to(policy: Policy, day: date) -> date:
    """A cash value grows no further than premiums are paid."""
    return min(day, policy.unpaid[0].due) if policy.unpaid else day


def straight_line(policy: Policy, day: date) -> Decimal:
    day = earned_to(policy, day)
    year: TabularYear = policy.year_holding(day)
    run = fraction(year.anniversary, year.next_anniversary, day)
    return cents(float(year.cash_value) * (1 - run) + float(year.next_cash_value) * run)


def per_thousand(per_one: Array | Sequence[float]) -> list[float]:
    return [round(1000 * float(figure), 2) for figure in per_one]
