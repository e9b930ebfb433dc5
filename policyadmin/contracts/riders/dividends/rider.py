"""When a dividend is credited, what the holdings are worth, and what becomes of them."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, cast

from policyadmin.contracts import fields
from policyadmin.contracts.abilities import Participating
from policyadmin.contracts.accounts import Account, Extra
from policyadmin.contracts.calendar import exact_years, fraction, spelled, whole_years
from policyadmin.contracts.contract import Contract
from policyadmin.contracts.dividend_scales import dividend_feed
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.money import ZERO, cents, dollars, scaled
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.rider import Refund, Rider, RiderReserve
from policyadmin.contracts.riders.dividends import events
from policyadmin.contracts.riders.dividends.events import DividendCredited, DividendsSpent, Holdings
from policyadmin.contracts.riders.dividends.options import USES
from policyadmin.contracts.riders.dividends.scale import (
    OPTION_NAMES,
    DividendSettings,
    Option,
    Scale,
)
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.loans import debt_is_secured, mean_loan, repay_from_suspense
from policyadmin.contracts.servicing.riders import value_riders
from policyadmin.contracts.servicing.status import review_status
from policyadmin.contracts.servicing.values import dollar_years
from policyadmin.contracts.transaction_type import Hint, Menu, Situation, TransactionType
from policyadmin.refusal import Refusal


def _choose(run: Run, chosen: events.DividendOptionChosen) -> None:
    rider = Dividends.of(run.policy)
    run.require_cover("A change of dividend option")
    _require_offered(run.contract, chosen.option)
    if chosen.option == rider.option(run.contract):
        raise Refusal(f"Dividends are already {OPTION_NAMES[chosen.option].lower()}.")
    run.emit(events.DividendOptionRecorded(option=chosen.option))


def _require_offered(contract: Contract, option: Option) -> None:
    if option not in (options := Dividends.settings(contract.version).options):
        code = contract.product.code
        raise Refusal(f"{code} has no dividend option {option}. It has {', '.join(options)}.")


def _withdraw(run: Run, request: events.DividendWithdrawalRequested) -> None:
    rider, day = Dividends.of(run.policy), run.day
    run.require_cover("A withdrawal of dividends")
    if request.amount > (worth := rider.cash_value(run, day)):
        raise Refusal(
            f"{dollars(request.amount)} cannot be withdrawn: the accumulations and additions are "
            f"worth {dollars(worth)} on {day}."
        )
    saved, additions = rider.accumulations_on(run, day), rider.held.additions
    rest, emptied = max(ZERO, request.amount - saved), request.amount >= saved
    given_up = additions if request.amount == worth else ZERO
    if rest and not given_up:
        given_up = min(additions, scaled(rest, 1 / rider.price_on(run, day)))
    run.emit(
        events.DividendsWithdrawn(
            from_accumulations=request.amount - rest,
            interest=saved - rider.held.accumulated if emptied else ZERO,
            from_additions=rest,
            additions_surrendered=given_up,
            closes_accumulations=emptied,
        )
    )
    if not debt_is_secured(run):
        raise Refusal(
            f"{dollars(request.amount)} cannot be withdrawn: the value left would not secure the "
            "policy's loan."
        )
    value_riders(run, for_the_year=False)


def _has_dividends(at: Situation) -> bool:
    return at.policy.covered and Dividends.on(at.policy) is not None


def _has_holdings(at: Situation) -> bool:
    rider = Dividends.on(at.policy)
    return bool(at.policy.covered and rider and (rider.held.additions or rider.held.accumulations))


def _option_hints(at: Situation, on: date) -> Mapping[str, Hint]:
    rider = Dividends.on(at.policy)
    return {"option": Hint(initial=rider.option(at.contract))} if rider else {}


def _withdrawal_hints(at: Situation, on: date) -> Mapping[str, Hint]:
    if (rider := Dividends.on(at.policy)) is None:
        return {}
    run, now = Run(at.policy, at.contract, at.market), at.standing
    worth, saved = rider.cash_value(run, now.as_of), rider.accumulations_on(run, now.as_of)
    told = (
        f"On {spelled(now.as_of)} there is {dollars(worth)}: {dollars(saved)} of accumulations, "
        f"which go first, and {dollars(worth - saved)} in the cash value of paid-up additions."
    )
    limit = " Enough value must be left to secure the loan." if now.loan_balance else ""
    return {"amount": Hint(told + limit)}


class Dividends(Rider, frozen=True, kw_only=True):
    name, label, settings_type = events.NAME, "Dividends", DividendSettings
    automatic = outlives_default = is_unguaranteed = True
    terms = (
        fields.Choice("dividend_option", OPTION_NAMES, blank="The product's own", default=None),
    )
    balances = (
        fields.Money("additions", label="Paid-up additions", default=None, may_be_zero=True),
        fields.Money("accumulations", default=None, may_be_zero=True),
    )
    figures = {
        "dividend": "Dividend",
        "dividend_paid": "Paid in cash",
        "premium_credit": "Applied to premiums",
        "additions": "Paid-up additions",
        "accumulations": "Accumulations",
        "one_year_term": "One-year term",
    }
    illustrated, received_in_cash = ("dividend",), ("dividend_paid", "premium_credit")
    accounts = (Account.ACCUMULATIONS,)
    explained_by = (DividendCredited, events.DividendsWithdrawn, events.DividendsTakenOn)
    rules = {events.DividendOptionChosen: _choose, events.DividendWithdrawalRequested: _withdraw}
    consequences = (
        events.DividendOptionRecorded,
        events.DividendDeferred,
        DividendCredited,
        events.DividendsWithdrawn,
        DividendsSpent,
        events.DividendsRestored,
    )
    transactions = (
        TransactionType(
            "dividend_option",
            events.DividendOptionChosen,
            "Changes what is done with future dividends.",
            (fields.Choice("option", OPTION_NAMES, label="Dividends will be"),),
            menu=Menu.CHANGES,
            label="Change the dividend option",
            offered=_has_dividends,
            hints=_option_hints,
        ),
        TransactionType(
            "withdraw_dividends",
            events.DividendWithdrawalRequested,
            "Makes accumulations payable, and then the cash value of paid-up additions.",
            (fields.Money("amount"),),
            menu=Menu.MONEY,
            label="Withdraw dividends",
            offered=_has_holdings,
            hints=_withdrawal_hints,
        ),
    )

    dividend_option: Option | None = None
    held: Holdings = Holdings()
    last: DividendCredited | None = None
    # From a default until any reinstatement: what was held, and how it was spent.
    at_default_held: Holdings | None = None
    spent: DividendsSpent | None = None
    # Dividends that the owner has had since a default, and that a reinstatement takes back.
    received: Decimal = ZERO

    @classmethod
    def feeds(cls, product: str) -> frozenset[str]:
        return frozenset({dividend_feed(product)})

    @classmethod
    def check_product(cls, contract: Contract) -> None:
        if not isinstance(contract, Participating):
            raise Refusal(f"A plan of the {contract.product.family} family cannot earn dividends.")

    def check(self, contract: Contract, terms: PolicyWritten) -> None:
        _require_offered(contract, self.option(contract))

    def option(self, contract: Contract) -> Option:
        return self.dividend_option or self.settings(contract.version).default_option

    def describe(self, run: Run) -> str:
        return OPTION_NAMES[self.option(run.contract)]

    def current_terms(self, run: Run) -> dict[str, Any]:
        return {"dividend_option": self.option(run.contract)}

    def letter_details(self, run: Run, day: date) -> dict[str, Any]:
        scale, accumulations = self._scale(run, day), self.accumulations_on(run, day)
        return {
            "option": self.option(run.contract),
            "additions": self.held.additions,
            "additions_value": self.cash_value(run, day) - accumulations,
            "accumulations": accumulations,
            "one_year_term": self.one_year_term(run, day),
            "by_table": bool(scale.loaded and scale.loaded.table),
            "interest": scale.factor("interest"),
            "accumulation_rate": scale.factor("accumulation_rate"),
        }

    def expected_refund(self, run: Run, year: int) -> Refund:
        scale = self._scale(run, run.contract.anniversary(run.policy, year))
        return Refund(scale.dividend(year, ZERO, ZERO).amount, scale.terminal(year))

    # Values

    def price_on(self, run: Run, day: date) -> float:
        return run.contract.paid_up_price(run.policy, exact_years(run.policy.terms.on, day))

    def accumulations_on(self, run: Run, day: date) -> Decimal:
        if not self.held.accumulations:
            return ZERO
        return self.held.accumulated + self._interest_to(run, day)

    def one_year_term(self, run: Run, day: date) -> Decimal:
        last = self.last
        if last and last.one_year_term and whole_years(run.policy.terms.on, day) == last.duration:
            return last.one_year_term
        return ZERO

    def carried_benefit(self, run: Run, day: date) -> Decimal:
        return self.held.additions + self.accumulations_on(run, day)

    def death_benefit(self, run: Run, day: date) -> Decimal:
        return self.carried_benefit(run, day) + self.one_year_term(run, day)

    def cash_value(self, run: Run, day: date) -> Decimal:
        additions = self.held.additions and scaled(self.held.additions, self.price_on(run, day))
        return additions + self.accumulations_on(run, day)

    def reserve(self, run: Run) -> Decimal:
        return self._additions_reserve(run, run.policy.duration)

    def reserving(self, run: Run) -> RiderReserve:
        t, last = run.policy.duration, self.last
        cost = last.term_cost if last and last.duration == t else ZERO
        return RiderReserve(self.reserve(run), cost, self._additions_reserve(run, t + 1))

    def liabilities(self) -> dict[Account, Decimal]:
        return {Account.ACCUMULATIONS: self.held.accumulated}

    def holdings(self, run: Run, day: date) -> dict[str, Decimal]:
        return {
            "additions": self.held.additions,
            "accumulations": self.accumulations_on(run, day),
            "one_year_term": self.one_year_term(run, day),
        }

    def year_figures(self, run: Run) -> dict[str, Decimal]:
        held = self.holdings(run, run.contract.anniversary(run.policy, run.policy.duration))
        if (last := self.last) is None or last.duration != run.policy.duration:
            return held
        credit = last.premium_credit
        return held | {
            "dividend": last.amount,
            "dividend_paid": last.paid,
            "premium_credit": credit,
        }

    def _additions_reserve(self, run: Run, duration: int) -> Decimal:
        contract = run.contract
        if not self.held.additions:
            return ZERO
        year = cast(Participating, contract).dividend_basis(run.policy, max(1, duration))
        insurance = year.closing_insurance if duration else year.opening_insurance
        if contract.has_two_rates:
            insurance = max(insurance, contract.paid_up_price(run.policy, duration))
        return scaled(self.held.additions, insurance)

    def _interest_to(self, run: Run, day: date) -> Decimal:
        if not self.held.accumulations:
            return ZERO
        year_began = run.contract.anniversary(run.policy, self.held.duration)
        rate = self._scale(run, year_began).factor("accumulation_rate")
        return cents(rate * dollar_years(run.policy, self.held.accumulations, day))

    def _scale(self, run: Run, day: date) -> Scale:
        return Scale(run, self.settings(run.contract.version), day)

    # Crediting

    def at_anniversary(self, run: Run, before: Policy) -> None:
        policy = run.policy
        if not self._earns(run):
            return
        loan = mean_loan(before, run.contract.anniversary(policy, policy.duration - 1))
        if self._awaits_premiums(run) and policy.duration < run.contract.term(policy):
            run.emit(events.DividendDeferred(duration=policy.duration, mean_loan=loan))
        else:
            _credit_all(run, {policy.duration: loan})

    def next_step(self, run: Run) -> date | None:
        """A late premium, or a choice of paid-up insurance, can bring a dividend after its day."""
        behind = self.held.duration < run.policy.duration and run.policy.covered
        return date.min if behind and self._earns(run) and not self._awaits_premiums(run) else None

    def take_step(self, run: Run) -> None:
        _credit_all(run, {})
        value_riders(run)
        if run.policy.as_written and run.policy.suspense:
            run.contract.billing.collect(run)
            review_status(run)

    def _earns(self, run: Run) -> bool:
        policy, first_year = run.policy, self.settings(run.contract.version).first_year
        if policy.duration < first_year or (policy.terms.conversion and not policy.converted):
            return False
        return policy.cover is None or policy.cover.option == "paid_up"

    def _awaits_premiums(self, run: Run) -> bool:
        policy = run.policy
        return bool(policy.unpaid) and policy.paid_to < policy.this_year.anniversary

    def credit(self, run: Run, year: int, loan: Decimal) -> None:
        policy, contract = run.policy, run.contract
        anniversary = contract.anniversary(policy, year)
        scale = self._scale(run, anniversary)
        dividend = scale.dividend(year, self.held.additions, loan)
        option = "cash" if year == contract.term(policy) else self.option(contract)
        amount = dividend.amount
        recovered = ZERO if policy.default else min(self.received, amount)
        uses = USES[option](run, year, amount - recovered)
        working: dict[str, Any] = {use: part for use, part in uses.items() if part}
        for name, part in zip(dividend._fields, dividend, strict=True):
            if part:
                working[name] = round(part, 6)
        run.emit(
            DividendCredited(
                duration=year,
                anniversary=anniversary,
                option=option,
                amount=amount,
                scale_from=scale.loaded.effective if scale.loaded else None,
                mean_loan=loan,
                interest=self._interest_to(run, anniversary),
                recovered=recovered,
                taken_on=not policy.converted and policy.terms.is_history(anniversary),
                **working,
            )
        )
        if "to_loan" in working:
            repay_from_suspense(run, working["to_loan"])

    def take_on(self, run: Run, balances: Mapping[str, Decimal]) -> None:
        given = {field.name: balances.get(field.name, ZERO) for field in self.balances}
        run.emit(events.DividendsTakenOn(duration=run.policy.duration, **given))

    # Defaults, claims and endings

    def at_default(self, run: Run, effective: date) -> None:
        duration = whole_years(run.policy.terms.on, effective)
        self._spend(run, effective, Account.SURRENDERS, duration)

    def at_reinstatement(self, run: Run) -> None:
        if spent := self.spent:
            run.emit(
                events.DividendsRestored(
                    additions=spent.additions,
                    accumulations=spent.accumulations,
                    interest=spent.interest,
                    released=self.held.accumulated,
                )
            )

    def at_death(self, run: Run) -> None:
        """The unpaid premiums come off the claim, and so have earned their dividend."""
        if self.held.deferred:
            _credit_all(run, {})

    def death_extras(self, run: Run, day: date) -> Iterator[Extra]:
        policy = run.policy
        if policy.cover is None or policy.cover.option == "paid_up":
            began = run.contract.anniversary(policy, policy.duration)
            assert policy.next_anniversary is not None
            if part := fraction(began, policy.next_anniversary, day):
                year = self._scale(run, day).dividend(
                    policy.duration + 1, self.held.additions, ZERO
                )
                if amount := scaled(year.amount, part):
                    yield Extra("final_dividend", amount, Account.DIVIDENDS)
        yield from self.surrender_extras(run, day)

    def surrender_extras(self, run: Run, day: date) -> Iterator[Extra]:
        policy = run.policy
        if not policy.default and (amount := self._scale(run, day).terminal(policy.duration)):
            yield Extra("terminal_dividend", amount, Account.DIVIDENDS)

    def at_end(self, run: Run, account: Account) -> None:
        if self.held.additions or self.held.accumulations:
            self._spend(run, run.day, account, None)

    def _spend(self, run: Run, day: date, account: Account, duration: int | None) -> None:
        run.emit(
            DividendsSpent(
                additions=self.held.additions,
                accumulations=self.held.accumulated,
                interest=self._interest_to(run, day),
                account=account,
                default_duration=duration,
            )
        )


def _credit_all(run: Run, loans: dict[int, Decimal]) -> None:
    """Every dividend up to the last anniversary. `loans` has any mean loan not yet recorded."""
    rider = Dividends.of(run.policy)
    first = max(rider.held.duration + 1, rider.settings(run.contract.version).first_year)
    loans = dict(rider.held.deferred) | loans
    for year in range(first, run.policy.duration + 1):
        Dividends.of(run.policy).credit(run, year, loans.get(year, ZERO))
