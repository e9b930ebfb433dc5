"""Level term insurance added to a base plan."""

from datetime import date
from decimal import Decimal
from functools import cache
from math import prod
from typing import Annotated

from msgspec import Meta

import valuation
from policyadmin.contracts import fields
from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.contract import Contract
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.misstatement import Misstatement
from policyadmin.contracts.money import ZERO, cents, dollars, scaled
from policyadmin.contracts.product import Life
from policyadmin.contracts.rider import Rider, RiderReserve, RiderSettings
from policyadmin.contracts.run import Run
from policyadmin.contracts.settings import Age, Rate
from policyadmin.refusal import Refusal


class TermRiderSettings(RiderSettings, frozen=True, kw_only=True, cache_hash=True):
    min_age: Age = 18
    max_age: Age = 50
    years: Annotated[int, Meta(ge=1, le=100)] = 20
    most_times_face: Annotated[float, Meta(gt=0)] = 5.0
    load: Rate = 0.20
    # Its own basis, on bundled tables, whatever the base plan's.
    interest: Rate = 0.035
    male_table: int = 3287
    female_table: int = 3288


@cache
def _reserves(terms: TermRiderSettings, life: Life, multiple: float) -> valuation.Reserves:
    table = valuation.table(terms.male_table if life.sex == "M" else terms.female_table).ultimate()
    basis = valuation.Basis(table if multiple == 1 else table.times(multiple), terms.interest)
    return valuation.reserves(basis, valuation.Plan.term(terms.years), life.age, "crvm")


class TermRider(Rider, frozen=True, kw_only=True):
    name, label, settings_type = "term_rider", "Term rider", TermRiderSettings
    terms = (
        fields.Money("term_rider", help="Its amount of insurance.", default=None, may_be_zero=True),
    )
    standard = True

    term_rider: Decimal

    def check(self, contract: Contract, terms: PolicyWritten) -> None:
        settings = self.settings(contract.version)
        if self.term_rider > (most := scaled(terms.face_amount, settings.most_times_face)):
            raise Refusal(
                f"A term rider may be at most {settings.most_times_face:g} times the face amount, "
                f"which is {dollars(most)}."
            )
        self._factors(contract, contract.life)

    def describe(self, run: Run) -> str:
        years = min(self.settings(run.contract.version).years, run.contract.term(run.policy))
        ends = run.contract.anniversary(run.policy, years)
        return f"{dollars(self.term_rider)} until {spelled(ends)}"

    def annual_premium(self, run: Run, others: Decimal) -> Decimal:
        if not self.is_running(run):
            return ZERO
        return scaled(self.term_rider, self._rate(run, run.contract.life))

    def death_benefit(self, run: Run, day: date) -> Decimal:
        ends = run.contract.anniversary(run.policy, self.settings(run.contract.version).years)
        return self.term_rider if day < ends else ZERO

    def underwritten_amount(self, run: Run) -> Decimal:
        return self.term_rider if self.is_running(run) else ZERO

    def reserve(self, run: Run) -> Decimal:
        if not self.is_running(run):
            return ZERO
        held = self._factors(run.contract, run.contract.life)
        return scaled(self.term_rider, float(held.terminal[run.policy.duration]))

    def reserving(self, run: Run) -> RiderReserve:
        if not self.is_running(run):
            return RiderReserve()
        held, t = self._factors(run.contract, run.contract.life), run.policy.duration
        rates = (held.terminal[t], held.net_premium[t], held.terminal[t + 1])
        return RiderReserve(*(cents(float(self.term_rider) * float(rate)) for rate in rates))

    def benefit_if_misstated(self, run: Run, day: date, truth: Misstatement) -> Decimal:
        if not (benefit := self.death_benefit(run, day)):
            return ZERO
        stated, true_life = (
            self._rate(run, run.contract.life),
            run.contract.version.life(truth.terms),
        )
        return scaled(benefit, truth.share_bought(stated, lambda: self._rate(run, true_life)))

    def is_running(self, run: Run) -> bool:
        return run.policy.duration < self.settings(run.contract.version).years

    def _rate(self, run: Run, life: Life) -> float:
        rating = prod(rider.mortality_multiple(run) for rider in run.policy.riders)
        net = self._factors(run.contract, life, rating).factors.net_level_premium
        return net / (1 - self.settings(run.contract.version).load)

    def _factors(self, contract: Contract, life: Life, rating: float = 1.0) -> valuation.Reserves:
        risk = contract.product.classes.get(life.risk_class)
        return _reserves(
            self.settings(contract.version), life, rating * (risk.multiple if risk else 1)
        )
