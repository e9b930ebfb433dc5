"""Fixed premium variable life: each anniversary the face is adjusted to what the fund earned."""

from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Literal

import valuation
from policyadmin.contracts.calendar import exact_years, fraction, spelled
from policyadmin.contracts.contract import (
    Assumption,
    Contract,
    PlanSettings,
    Ratebook,
    Reserving,
    earned_to,
    per_thousand,
)
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.holds import StepBlocked
from policyadmin.contracts.market import PRICE_WINDOW, Market, Revision, price_feed
from policyadmin.contracts.money import ZERO, cents, dollars, percent, scaled
from policyadmin.contracts.policy import Policy, Values, Year
from policyadmin.contracts.product import Life, ProductVersion
from policyadmin.contracts.settings import Age, Code, Rate, Years
from valuation.variable import Design, Step, VariableLife, variable_life

_AT_ISSUE = Step(face=1.0, y=1.0, z=1.0, reserve=0.0, cash_value=0.0, overdrawn=False)


class VariablePlan(PlanSettings, frozen=True, kw_only=True, tag="variable"):
    servicing_defaults = {"lendable_share": "0.75"}

    design: Design = "ratio"
    fund: Code
    premium_years: Years | None = None
    premium_to_age: Age | None = None
    guaranteed_death_benefit: bool = False
    asset_charge: Rate = 0.0
    nonforfeiture_cover: Literal["level", "variable"] = "level"

    def one_rate_because(self) -> str:
        return "its cash value follows the fund from the same assumed rate as its reserve"

    def contract(self, version: ProductVersion, life: Life) -> Contract:
        return VariableContract(version, life)

    def feeds(self, code: str) -> frozenset[str]:
        return frozenset({price_feed(self.fund)})

    def reach(self, revision: Revision, issued: date) -> date | None:
        return revision.on - PRICE_WINDOW if revision.on >= issued else None

    def needs(self, issued: date, anniversary: date) -> date:
        return anniversary


class FaceAdjusted(Year, frozen=True, kw_only=True):
    shown = ("face_amount", "y_factor", "z_factor")
    formula = (
        "face = last year's face × Y × Z, where Z = (1 + return) ÷ (1 + assumed rate), and Y "
        "allows for a premium that stays fixed while the face moves"
    )

    fund: str
    priced_on: date
    price: Decimal
    previous_price: Decimal | None = None
    # Over the year just closed, after any asset charge.
    fund_return: float = 0.0
    y_factor: float = 1.0
    z_factor: float = 1.0
    # The face over the initial face, carried unrounded.
    face_factor: float = 1.0
    face_amount: Decimal
    # The return over the year ahead that would leave the face as it is.
    level_return: float | None = None

    @property
    def followed_figure(self) -> Decimal:
        return self.price

    def sentence(self) -> str:
        if self.duration == 0:
            return (
                f"The face is {dollars(self.face_amount)} at issue, with {self.fund} priced at "
                f"{self.price} on {spelled(self.priced_on)}."
            )
        guarantee = f" The guarantee keeps the death benefit at {dollars(self.death_benefit)}."
        return (
            f"The face became {dollars(self.face_amount)} on {spelled(self.anniversary)}: "
            f"{self.fund} returned {percent(round(self.fund_return, 4))}, so Z is "
            f"{self.z_factor:.4f}, and Y is {self.y_factor:.4f}."
            f"{guarantee if self.death_benefit > self.face_amount else ''}"
        )


class VariableContract(Contract[VariablePlan, FaceAdjusted]):
    follows_market = True
    year_type = FaceAdjusted

    @cached_property
    def written_plan(self) -> valuation.Plan:
        years, to_age = self.settings.premium_years, self.settings.premium_to_age
        return valuation.Plan("life", premium_years=years, premium_to_age=to_age)

    @cached_property
    def design(self) -> VariableLife:
        method, law = self.product.basis.reserve_method, self.product.basis.nonforfeiture_law
        plan, design = self.written_plan, self.settings.design
        return variable_life(self.basis, plan, self.age, design, method, law)

    @cached_property
    def factors(self) -> valuation.Factors:
        return valuation.factors(self.basis, self.written_plan, self.age)

    def net_rate(self, terms: PolicyWritten | None) -> float:
        return self.factors.net_level_premium

    def open_year(self, policy: Policy, duration: int, market: Market) -> FaceAdjusted:
        anniversary, face = self.anniversary(policy, duration), float(policy.terms.face_amount)
        price = market.price(self.settings.fund, anniversary)
        step, earned, before = _AT_ISSUE, 0.0, policy.year
        if duration and before:
            earned = self._return(before.price, price.value, 1.0, anniversary)
            step = self.design.step(before.face_factor, duration, earned)
        if step.overdrawn:
            raise StepBlocked(
                "impossible_price",
                f"The fund's return of {percent(round(earned, 4))} would take the face or reserve "
                f"below zero on {anniversary}. Correct the price if it is wrong; otherwise "
                "surrender the policy or make it paid-up, dated before that day.",
                self.settings.fund,
                price.on,
            )
        years, premium_years = self.periods
        multiple = self.design.premium_multiple(step.face) if duration < premium_years else 0.0
        level = self.design.level_return(step.face, duration + 1) if duration < years else None
        return FaceAdjusted(
            duration=duration,
            anniversary=anniversary,
            next_anniversary=self.anniversary(policy, duration + 1),
            death_benefit=self._benefit(face, step),
            cash_value=cents(face * step.cash_value),
            reserve=cents(face * max(0.0, step.reserve)),
            annual_premium=scaled(self.first_premium(policy.terms), multiple),
            fund=self.settings.fund,
            priced_on=price.on,
            price=price.value,
            previous_price=before.price if duration and before else None,
            fund_return=earned,
            y_factor=step.y,
            z_factor=step.z,
            face_factor=step.face,
            face_amount=cents(face * step.face),
            level_return=None if level is None else round(level + self.settings.asset_charge, 6),
        )

    def death_benefit(self, policy: Policy, day: date, market: Market) -> Decimal:
        year = policy.year_holding(day)
        if day == year.anniversary:
            return year.death_benefit
        return self._benefit(float(policy.terms.face_amount), self._within(year, day, market))

    def cash_value(self, policy: Policy, day: date, market: Market) -> Decimal:
        """In grace it is the value on the due date, moved by the fund since."""
        earned, fund = earned_to(policy, day), self.settings.fund
        year = policy.year_holding(earned)
        value = year.cash_value
        if earned != year.anniversary:
            value = scaled(policy.terms.face_amount, self._within(year, earned, market).cash_value)
        if earned == day or not value:
            return value
        years = exact_years(policy.terms.on, day) - exact_years(policy.terms.on, earned)
        opening, closing = market.price(fund, earned).value, market.price(fund, day).value
        return scaled(value, 1 + self._return(opening, closing, years, day))

    def cover_growth(self, policy: Policy, since: date, day: date, market: Market) -> float:
        if self.settings.nonforfeiture_cover == "level":
            return 1.0
        fund, issued = self.settings.fund, policy.terms.on
        years = exact_years(issued, day) - exact_years(issued, since)
        growth = float(market.price(fund, day).value / market.price(fund, since).value)
        return growth * ((1 - self.settings.asset_charge) / (1 + self.basis.interest)) ** years

    def assumption(self) -> Assumption:
        return Assumption("fund return", self.basis.interest)

    def guaranteed(self, policy: Policy, illustrated: Values) -> Values:
        if policy.cover:
            level = self.settings.nonforfeiture_cover == "level"
            return illustrated if level else Values(ZERO, ZERO)
        promised = self.settings.guaranteed_death_benefit and policy.covered
        return Values(policy.terms.face_amount if promised else ZERO, ZERO)

    def reserving(self, policy: Policy) -> Reserving:
        """The closing reserve supposes that the fund earns the assumed rate."""
        face, factor, t = policy.terms.face_amount, policy.this_year.face_factor, policy.duration
        units = float(face) * self.design.premium_multiple(factor)
        net_premium, renewal = (units * rate for rate in self.design.net_premium[t : t + 2])
        closing = max(0.0, self.design.step(factor, t + 1, self.basis.interest).reserve)
        later = max(0.0, float(self.factors.annuity[t]) - 1)
        return Reserving(net_premium, float(face) * closing, later, renewal)

    def ratebook(self) -> Ratebook:
        """The fixed plan's, which is this one's while the fund earns the assumed rate."""
        settings, plan = self.product.basis, self.written_plan
        cash = valuation.cash_values(self.basis, plan, self.age, settings.nonforfeiture_law)
        held = valuation.reserves(self.basis, plan, self.age, settings.reserve_method)
        return {
            "cash_value": per_thousand(cash.cash_value),
            "paid_up_amount": per_thousand(cash.paid_up),
            "reserve": per_thousand(held.terminal),
            "net_premium": per_thousand(held.net_premium),
        }

    def _within(self, year: FaceAdjusted, day: date, market: Market) -> Step:
        run = fraction(year.anniversary, year.next_anniversary, day)
        earned = self._return(year.price, market.price(self.settings.fund, day).value, run, day)
        return self.design.within_year(year.face_factor, year.duration + 1, run, earned)

    def _return(self, opening: Decimal, closing: Decimal, years: float, day: date) -> float:
        earned = float(closing / opening - 1) - self.settings.asset_charge * years
        if earned <= -1:
            reason = f"The price of {self.settings.fund} for {day} leaves no fund at all."
            raise StepBlocked("impossible_price", reason, self.settings.fund, day)
        return earned

    def _benefit(self, face: float, step: Step) -> Decimal:
        return cents(face * max(step.face, 1.0 if self.settings.guaranteed_death_benefit else 0.0))
