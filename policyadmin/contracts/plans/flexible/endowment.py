"""The endowment of a flexible premium policy: its yearly credit, and its value in between."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from msgspec.structs import replace

import valuation
from policyadmin.contracts.calendar import fraction, spelled
from policyadmin.contracts.contract import Assumption, Contract, Ratebook, Reserving
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.market import Market
from policyadmin.contracts.misstatement import Misstatement
from policyadmin.contracts.money import ZERO, cents, dollars, percent, scaled
from policyadmin.contracts.plans.flexible.outlays import FlexiblePremiums
from policyadmin.contracts.plans.flexible.settings import FlexibleTerms
from policyadmin.contracts.policy import Movement, Policy, Values, Year
from policyadmin.contracts.run import Run
from valuation import flexible


class EndowmentCredited(Year, frozen=True, kw_only=True):
    """`annual_premium` is only the owner's plan; `least_outlay` is what must be paid."""

    shown = ("least_outlay", "interest_rate")
    formula = (
        "endowment = opening value + payments − load − term charge − set-up charge "
        "+ interest + survivorship"
    )

    # The year just closed.
    opening_value: Decimal = ZERO
    payments: Decimal = ZERO
    load: Decimal = ZERO
    term_charge: Decimal = ZERO
    set_up_charge: Decimal = ZERO
    interest: Decimal = ZERO
    survivorship: Decimal = ZERO
    credited_rate: float | None = None
    past_face: bool = False
    # The year ahead.
    declared_rate: float | None = None
    guaranteed_rate: float = 0.0
    interest_rate: float = 0.0
    term_rate: float = 0.0
    least_outlay: Decimal = ZERO
    # Stands for the cash value as the year's opening value, after a take-on within the year.
    reopening_value: Decimal | None = None

    def sentence(self) -> str:
        ahead = f"The year ahead earns {percent(self.interest_rate)}."
        if self.credited_rate is None:
            return f"The endowment opened at {dollars(self.cash_value)}. {ahead}"
        return (
            f"The endowment became {dollars(self.cash_value)} on {spelled(self.anniversary)}: "
            f"{dollars(self.opening_value)} plus payments of {dollars(self.payments)}, less load "
            f"of {dollars(self.load)} and charges of "
            f"{dollars(self.term_charge + self.set_up_charge)}, plus {dollars(self.interest)} "
            f"of interest at {percent(self.credited_rate)} and {dollars(self.survivorship)} of "
            "survivorship."
        )


class EndowmentTakenOn(Consequence, frozen=True, kw_only=True):
    formula = "the opening value that, with no payments, gives this endowment on this day"

    endowment: Decimal
    opening_value: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        policy.year = replace(policy.this_year, reopening_value=self.opening_value)
        policy.deposits = policy.closed_loans = ()

    def sentence(self) -> str:
        return f"The old system's endowment of {dollars(self.endowment)} was taken on."


class FlexibleContract(Contract[FlexibleTerms, EndowmentCredited]):
    billing = FlexiblePremiums()
    takes = frozenset({"endowment"})
    own_reserve_method = "the policy's endowment"
    year_type = EndowmentCredited

    @cached_property
    def written_plan(self) -> valuation.Plan:
        """Paid-up and extended term keep a value at expiry, as the policy itself would."""
        return valuation.Plan.endowment(to_age=self.settings.to_age)

    @cached_property
    def term_rates(self) -> list[float]:
        """T for each policy year, and 0 at expiry."""
        plan, net = self.settings, self._term_plan.term_cost.tolist()
        if plan.form == "milgrom":
            return net
        rates = [flexible.MARGIN * rate for rate in net]
        for t in range(self.periods[0]):
            scale = plan.renewal_rates if t else plan.first_year_rates or plan.renewal_rates
            rates[t] = self._scale(scale, t, "term rate") / 1000 if scale else rates[t]
        return rates

    @cached_property
    def guaranteed_rates(self) -> list[float]:
        scale, interest = self.settings.guaranteed_rates, self.basis.interest
        margin = flexible.MARGIN if self.settings.form == "polk" else 1.0
        return [
            self._scale(scale, t, "guaranteed rate")
            if scale
            else max(0.0, round(flexible.guaranteed_rate(interest, q, margin), 5))
            for t, q in enumerate(self._term_plan.mortality.tolist()[:-1])
        ] + [0.0]

    def compliance(self) -> flexible.Compliance:
        rate, to_age = self.term_rates[0] + self.settings.set_up_charge, self.settings.to_age
        margin = flexible.MARGIN if self.settings.form == "polk" else 1.0
        return flexible.compliance(self.basis, self.age, to_age, rate, margin)

    def net_rate(self, terms: PolicyWritten | None) -> float:
        """The planned premium is enough for the first year, and for level term to expiry."""
        first = flexible.least_outlay(self._terms(1.0, 0.0, 0, self.guaranteed_rates[0]))
        return max(first * (1 - self.product.premiums.load), self._term_plan.net_level_premium)

    def open_year(self, policy: Policy, duration: int, market: Market) -> EndowmentCredited:
        closed = self._close_year(policy) if duration else {"cash_value": ZERO}
        return self._opened(policy, duration, market, closed)

    def _opened(
        self, policy: Policy, duration: int, market: Market, closed: dict[str, Any]
    ) -> EndowmentCredited:
        anniversary, endowment = self.anniversary(policy, duration), closed["cash_value"]
        face, expired = policy.terms.face_amount, duration == self.periods[0]
        declared = None if expired else market.declared_rate(self.product.code, anniversary)
        rate = max(float(declared or 0), self.guaranteed_rates[duration])
        ahead = self._terms(float(face), float(endowment), duration, rate)
        return EndowmentCredited(
            duration=duration,
            anniversary=anniversary,
            next_anniversary=self.anniversary(policy, duration + 1),
            death_benefit=max(face, endowment),
            reserve=endowment,
            annual_premium=ZERO if expired else self.first_premium(policy.terms),
            declared_rate=None if declared is None else float(declared),
            guaranteed_rate=self.guaranteed_rates[duration],
            interest_rate=rate,
            term_rate=ahead.term_rate,
            least_outlay=cents(flexible.least_outlay(ahead)),
            **closed,
        )

    def _close_year(self, policy: Policy) -> dict[str, Any]:
        account = self._account(policy)
        closing = cents(max(0.0, account.closing))
        opening, payments, load, term_charge, set_up, interest = map(cents, account[:6])
        earned = closing - (opening + payments - load - term_charge - set_up)
        # One line takes up the rounding of the others, so that they add up to the cent.
        if account.past_face:
            interest = min(interest, earned) if account.survivorship else earned
        elif earned < interest:
            term_charge, earned = term_charge + interest - earned, interest
        return {
            "cash_value": closing,
            "opening_value": opening,
            "payments": payments,
            "load": load,
            "term_charge": term_charge,
            "set_up_charge": set_up,
            "interest": interest,
            "survivorship": earned - interest,
            "credited_rate": policy.this_year.interest_rate,
            "past_face": account.past_face,
        }

    def cash_value(self, policy: Policy, day: date, market: Market) -> Decimal:
        for past in policy.past_years:
            if day < past.year.next_anniversary:
                policy = replace(policy, year=past.year, deposits=past.deposits)
                break
        year = policy.this_year
        left = 1 - fraction(year.anniversary, year.next_anniversary, day)
        payments, loans = self._flows(policy)
        return cents(flexible.cash_value(self._this_year(policy), payments, left, loans))

    def death_benefit(self, policy: Policy, day: date, market: Market) -> Decimal:
        return max(policy.terms.face_amount, self.cash_value(policy, day, market))

    def take_on_value(self, run: Run, endowment: Decimal) -> None:
        policy, year = run.policy, run.policy.this_year
        if run.day == year.anniversary:
            closed = {"cash_value": endowment, "opening_value": endowment}
            run.emit(self._opened(policy, year.duration, run.market, closed))
            return
        terms = self._this_year(policy)
        gone = fraction(year.anniversary, year.next_anniversary, run.day)
        opening = endowment if policy.unpaid else _opening_for(terms, float(endowment), gone)
        run.emit(EndowmentTakenOn(endowment=endowment, opening_value=cents(opening)))

    def benefit_if_misstated(
        self, policy: Policy, at_death: Values, truth: Misstatement
    ) -> Decimal:
        """The cash value is the owner's own; the year's term charge buys the rest."""
        t, own = policy.this_year.duration, min(at_death)
        if own == at_death.death_benefit:
            return own

        def true_rate() -> float | None:
            rates = FlexibleContract(self.version, self.version.life(truth.terms)).term_rates
            return rates[t] if t < len(rates) else None

        share = truth.share_bought(self.term_rates[t], true_rate)
        return own + scaled(at_death.death_benefit - own, share)

    def assumption(self) -> Assumption:
        return Assumption("declared rate", self.basis.interest)

    def reserving(self, policy: Policy) -> Reserving:
        """The year's net premium is what has been paid so far, less the load."""
        account = self._account(policy)
        paid, closing = account.payments - account.load, max(0.0, account.closing)
        return Reserving(paid, closing, opening_reserve=account.opening)

    def ratebook(self) -> Ratebook:
        """On guaranteed rates, paying the planned premium, or the minimum if that is more."""
        planned, outlays, endowments = 1000 * self.gross_rate(None), [], [0.0]
        for t, rate in enumerate(self.guaranteed_rates[:-1]):
            year = self._terms(1000.0, endowments[t], t, rate)
            outlays.append(max(planned, flexible.least_outlay(year)))
            endowments.append(max(0.0, flexible.close_year(year, [(outlays[t], 1.0)]).closing))
        prices = valuation.factors(self.basis, self.written_plan, self.age).insurance
        return {
            "cash_value": endowments,
            "paid_up_amount": (endowments / prices).tolist(),
            "reserve": endowments,
            "outlay": [*outlays, 0.0],
            "term_rate": [1000 * rate for rate in self.term_rates],
            "guaranteed_interest": self.guaranteed_rates,
        }

    @cached_property
    def _term_plan(self) -> valuation.Factors:
        plan = valuation.Plan.term(to_age=self.settings.to_age)
        return valuation.factors(self.basis, plan, self.age)

    def _scale(self, scale: dict[int, float], duration: int, name: str) -> float:
        if self.age + duration not in scale:
            raise valuation.ValuationError(f"There is no {name} for age {self.age + duration}.")
        return scale[self.age + duration]

    def _terms(self, face: float, opening: float, duration: int, rate: float) -> flexible.Year:
        return flexible.Year(
            face,
            opening,
            self.term_rates[duration],
            rate,
            self.product.premiums.load,
            first=duration == 0,
            form=self.settings.form,
            set_up=self.settings.set_up_charge,
            loan_rate=float(self.rules.loan_rate),
        )

    def _this_year(self, policy: Policy) -> flexible.Year:
        year, face = policy.this_year, float(policy.terms.face_amount)
        opening = year.cash_value if year.reopening_value is None else year.reopening_value
        return self._terms(face, float(opening), year.duration, year.interest_rate)

    def _account(self, policy: Policy) -> flexible.Account:
        return flexible.close_year(self._this_year(policy), *self._flows(policy))

    def _flows(self, policy: Policy) -> tuple[flexible.Flows, flexible.Flows]:
        year, loan = policy.this_year, policy.loan
        lent = policy.closed_loans + (loan.movements if loan else ())
        return _timed(policy.deposits, year), _timed(lent, year) if lent else ()


def _timed(movements: Iterable[Movement], year: Year) -> flexible.Flows:
    start, end = year.anniversary, year.next_anniversary
    return [
        (float(move.amount), 1 - fraction(start, end, max(start, move.on)))
        for move in movements
        if move.on <= end
    ]


def _opening_for(year: flexible.Year, value: float, gone: float) -> float:
    """The opening endowment that alone gives this cash value, a fraction `gone` into the year."""
    unexpired = 0.0 if year.first else (1 - gone) * year.term_charge
    growth = flexible.growth_factor(year.interest, year.term_rate) ** gone
    insured = max(0.0, value - unexpired) / growth + year.term_charge
    uninsured = value / (1 + year.interest) ** gone if value > year.face else 0.0
    # The cash value is the lesser of the two ways of carrying it, so both must reach the value.
    return max(insured, uninsured) + year.set_up_charge
