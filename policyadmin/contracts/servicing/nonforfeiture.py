"""When grace runs out: an automatic loan, extended term or paid-up insurance, or lapse."""

from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.calendar import DAY, spelled
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import NonforfeitureElected, OptionsChosen
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Cover, Default, Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.anniversary import continued_year, pass_anniversary
from policyadmin.contracts.servicing.endings import LoanForeclosed, cancel_for_refund, settle
from policyadmin.contracts.servicing.grace import is_loaded_history, unwarned
from policyadmin.contracts.servicing.loans import PremiumBorrowed, add_interest
from policyadmin.contracts.servicing.premiums import prepaid
from policyadmin.contracts.servicing.riders import value_riders
from policyadmin.contracts.servicing.status import ClerkAlerted, change_status, review_status
from policyadmin.contracts.servicing.suspense import (
    SuspenseRefunded,
    keep_after_default,
    refund_suspense,
)
from policyadmin.contracts.servicing.values import debt_on
from policyadmin.contracts.terms import OPTION_NAMES, Option, Status
from policyadmin.refusal import Refusal


class OptionsRecorded(Consequence, frozen=True, kw_only=True):
    notice = "change"

    automatic_premium_loan: bool
    nonforfeiture_option: Option

    def apply(self, policy: Policy, day: date) -> None:
        policy.automatic_premium_loan = self.automatic_premium_loan
        policy.nonforfeiture_option = self.nonforfeiture_option

    def sentence(self) -> str:
        loan = "it will be borrowed, or failing that " if self.automatic_premium_loan else ""
        option = OPTION_NAMES[self.nonforfeiture_option]
        return f"If a premium is left unpaid, {loan}the cash value will buy {option}."


class PremiumNotLent(Consequence, frozen=True, kw_only=True):
    """Recorded only where grace goes on, since a default otherwise says as much."""

    due: date

    def apply(self, policy: Policy, day: date) -> None:
        policy.grace = replace(policy.grace, not_lent=self.due)

    def sentence(self) -> str:
        return f"The cash value cannot carry a loan of the premium due on {spelled(self.due)}."


class PremiumsStopped(Consequence, frozen=True, kw_only=True):
    notice = "lapse"
    formula = "value left = cash value − debt, both on the day from which this has effect"

    effective: date
    cash_value: Decimal
    debt: Decimal = ZERO
    term_amount: Decimal
    # The day of the cash value, where it followed a fund after `effective`.
    valued_on: date | None = None
    # The part of the term amount that the riders' cash value had added.
    rider_benefit: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        policy.default = Default(
            self.effective,
            self.cash_value,
            self.debt,
            self.term_amount,
            policy.unpaid,
            self.valued_on or self.effective,
            policy.change,
            self.rider_benefit,
        )
        policy.premium_credit = ZERO
        policy.loan = policy.change = None
        policy.unpaid = ()

    def transfers(self) -> list[Transfer]:
        return transfer(Account.SURRENDERS, Account.LOANS, self.debt)

    def sentence(self) -> str:
        debt = f" and a debt of {dollars(self.debt)}" if self.debt else ""
        return (
            f"Premiums stopped with effect from {spelled(self.effective)}, with a cash value of "
            f"{dollars(self.cash_value)}{debt}."
        )


class CoverBought(Consequence, frozen=True, kw_only=True):
    notice = "lapse"
    formula = "the value left is the net single premium for this coverage"

    value: Decimal
    cover: Cover

    def apply(self, policy: Policy, day: date) -> None:
        policy.cover = self.cover

    def sentence(self) -> str:
        cover = self.cover
        bought = f"{dollars(self.value)} bought {dollars(cover.amount)} of"
        until = f" until {spelled(cover.expires)}" if cover.expires else ""
        extra = f", and {dollars(cover.pure_endowment)} at maturity" if cover.pure_endowment else ""
        return f"{bought} {OPTION_NAMES[cover.option]}{until}{extra}."


class SurplusPaidOut(Consequence, frozen=True, kw_only=True):
    formula = "surplus = value left − the net single premium for the death benefit less debt"

    amount: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        assert policy.default is not None
        policy.default = replace(policy.default, paid_out=policy.default.paid_out + self.amount)
        policy.payable += self.amount

    def transfers(self) -> list[Transfer]:
        return transfer(Account.SURRENDERS, Account.PAYABLE, self.amount)

    def sentence(self) -> str:
        return f"{dollars(self.amount)} of the value could buy no more coverage, and is payable."


class TermExpired(Consequence, frozen=True, kw_only=True):
    notice = "ending"

    expired: date

    def sentence(self) -> str:
        return f"The extended term insurance ran out on {spelled(self.expired)}."


def choose_options(run: Run, chosen: OptionsChosen) -> None:
    run.require_plan_as_written("A choice of options")
    if not run.contract.has_cash_values:
        code = run.policy.terms.product
        raise Refusal(f"{code} has no cash value, so an unpaid premium can only end the policy.")
    run.emit(
        OptionsRecorded(
            automatic_premium_loan=chosen.automatic_premium_loan,
            nonforfeiture_option=chosen.nonforfeiture_option,
        )
    )


def end_grace(run: Run) -> None:
    policy, last_day = run.policy, run.day - DAY
    due, was_warned = policy.unpaid[0].due, "owner" not in unwarned(policy)
    if due == policy.terms.on:
        cancel_for_refund(run, "the first premium was not paid in full")
        return
    if policy.automatic_premium_loan and _borrowed(run):
        return
    option = run.policy.nonforfeiture_option or run.servicing.nonforfeiture_option
    if policy.rider_premium and not policy.year_holding(due).annual_premium:
        # Only riders went unpaid, which must not turn a fully paid plan into term insurance.
        option = "paid_up"
    reason = f"the premium due on {due} was not paid within its grace"
    stop_premiums(run, due, last_day, option, reason)
    if not (was_warned or is_loaded_history(policy, run.rules, last_day)):
        run.emit(
            ClerkAlerted(
                matter=f"Grace ran out on the premium due on {spelled(due)}, but no warning had "
                "been sent to the owner. A supervisor can extend grace, which undoes the lapse."
            )
        )


def lend_premium(run: Run) -> None:
    """An automatic loan keeps the policy going, so it does not wait for longer grace to end."""
    if not _borrowed(run):
        run.emit(PremiumNotLent(due=run.policy.unpaid[0].due))


def _borrowed(run: Run) -> bool:
    with suppress(Refusal):
        run.attempt(_borrow_premium)
        return True
    return False


def _borrow_premium(run: Run) -> None:
    """Affordable means secured by the value at the end of the time that the premium buys."""
    policy, contract, bill = run.policy, run.contract, run.policy.unpaid[0]
    amount = bill.amount - policy.suspense
    run.emit(PremiumBorrowed(due=bill.due, amount=amount, rate=run.rules.on(bill.due).loan_rate))
    contract.billing.collect(run)
    # A market value cannot be known ahead, so there it is the value on the due date.
    valued_on = bill.due if contract.follows_market else bill.until
    share = run.rules.on(bill.due).lendable_share
    value = contract.cash_value(policy, valued_on, run.market)
    security = sum((rider.cash_value(run, valued_on) for rider in policy.riders), value) * share
    if debt_on(policy, run.rules, policy.year_holding(bill.due).next_anniversary) > security:
        raise Refusal("The cash value cannot carry the loan.")
    review_status(run)


def stop_premiums(run: Run, effective: date, last_day: date, option: Option, reason: str) -> None:
    """`last_day` is the last on which the plan stood, and so the last on which a fund moved it."""
    policy, contract = run.policy, run.contract
    valued_on = last_day if contract.follows_market else effective
    cash_value = contract.cash_value(policy, valued_on, run.market)
    cash_value += contract.billing.unearned(policy, effective) + prepaid(run)
    riders, credit = policy.riders, policy.premium_credit
    cash_value += sum(rider.cash_value(run, valued_on) for rider in riders)
    carried = sum((rider.carried_benefit(run, effective) for rider in riders), ZERO)
    add_interest(run, effective)
    run.emit(
        PremiumsStopped(
            effective=effective,
            cash_value=cash_value,
            debt=policy.loan_balance,
            term_amount=contract.term_amount(policy, effective, run.market) + carried,
            rider_benefit=carried,
            valued_on=None if valued_on == effective else valued_on,
        )
    )
    for rider in riders:
        rider.at_default(run, effective)
    if credit:
        run.emit(SuspenseRefunded(amount=credit))
    _buy_cover(run, option, reason)
    if policy.suspense:
        keep_after_default(run, policy.suspense)


def _buy_cover(run: Run, option: Option, reason: str) -> None:
    policy, default = run.policy, run.policy.default
    assert default is not None
    cover, surplus = run.contract.buy_cover(policy, option, run.market)
    if cover:
        run.emit(CoverBought(value=default.value_left - surplus, cover=cover))
    if surplus:
        run.emit(SurplusPaidOut(amount=surplus))
    if cover is None:
        change_status(run, Status.LAPSED, reason)
        refund_suspense(run)
        return
    change_status(run, Status(cover.option), reason)
    if default.on < run.contract.anniversary(policy, policy.duration):
        # An anniversary passed in grace, on terms that the default has now undone.
        run.emit(continued_year(run, policy.duration))
        value_riders(run)
    else:
        value_riders(run, for_the_year=False)
    if cover.expires and cover.expires <= run.day:
        expire_term(run)


def expire_term(run: Run) -> None:
    assert run.policy.cover and run.policy.cover.expires
    run.emit(TermExpired(expired=run.policy.cover.expires))
    reason = "the extended term insurance ran out"
    if run.policy.loan:
        # Only an old system can have lent on extended term.
        settle(run, LoanForeclosed, ZERO, Status.EXPIRED, reason)
        return
    change_status(run, Status.EXPIRED, reason)
    refund_suspense(run)


def elect(run: Run, election: NonforfeitureElected) -> None:
    """Stop premiums now, or change what an unpaid premium led to."""
    policy, name = run.policy, OPTION_NAMES[election.option]
    reason = f"the owner chose {name}"
    barring = next((rider for rider in policy.riders if not rider.allows_extended_term), None)
    if barring and election.option == "extended_term":
        raise Refusal(f"Extended term insurance is not possible with a {barring.label.lower()}.")
    if policy.cover and (policy.covered or policy.status is Status.EXPIRED):
        _require_open_election(run, election.option)
        _buy_cover(run, election.option, reason)
        if policy.covered and run.contract.anniversary(policy, policy.duration + 1) <= run.day:
            # It passed while the first choice had run out.
            pass_anniversary(run)
        return
    run.require_cover(name.capitalize())
    if run.contract.billing.finished(policy) and not policy.unpaid:
        raise Refusal(f"{name.capitalize()} is not possible: every premium has been paid.")
    effective = policy.unpaid[0].due if policy.unpaid else run.day
    stop_premiums(run, effective, run.day, election.option, reason)
    if policy.cover is None:
        raise Refusal(f"{name.capitalize()} is not possible: there is no cash value to buy it.")


def _require_open_election(run: Run, option: Option) -> None:
    policy = run.policy
    assert policy.cover and policy.default
    closed = policy.default.on + timedelta(days=run.servicing.election_days)
    if died_on := policy.default.died_on:
        raise Refusal(f"The option cannot be changed: the insured died on {died_on}.")
    if policy.cover.option == option:
        raise Refusal(f"The cash value has already bought {OPTION_NAMES[option]}.")
    if run.day > closed:
        raise Refusal(
            f"The {run.servicing.election_days} days for choosing another option ended on {closed}."
        )
    if policy.loan:
        raise Refusal("The option cannot be changed while there is a loan on the policy.")
