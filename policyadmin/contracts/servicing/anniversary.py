"""Issue, and each anniversary after it."""

from collections.abc import Mapping
from copy import copy
from datetime import date, timedelta
from decimal import Decimal

from policyadmin.contracts.calendar import add_years, spelled
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import PolicyDelivered, PolicyWritten
from policyadmin.contracts.money import dollars
from policyadmin.contracts.policy import Policy, YearEnd
from policyadmin.contracts.rider import Rider, in_force
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.endings import end_plan
from policyadmin.contracts.servicing.loans import add_interest, pay_interest
from policyadmin.contracts.servicing.riders import RiderAttached, value_riders
from policyadmin.contracts.servicing.status import review_status
from policyadmin.contracts.servicing.values import cover_reserve, cover_values
from policyadmin.contracts.terms import Status
from policyadmin.refusal import Refusal


class PolicyIssued(Consequence, frozen=True, kw_only=True):
    notice = "schedule"

    issue_age: int
    annual_premium: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        terms = policy.terms
        policy.mode = terms.premium_mode
        policy.delivered_on = terms.delivered_on
        policy.automatic_premium_loan = terms.automatic_premium_loan
        policy.nonforfeiture_option = terms.nonforfeiture_option
        if terms.conversion and terms.conversion.status is Status.PAID_UP:
            policy.nonforfeiture_option = "paid_up"

    def sentence(self) -> str:
        return (
            f"The policy was issued at age {self.issue_age}, "
            f"for {dollars(self.annual_premium)} a year."
        )


class DeliveryRecorded(Consequence, frozen=True, kw_only=True):
    free_look_ends: date

    def apply(self, policy: Policy, day: date) -> None:
        policy.delivered_on = day

    def sentence(self) -> str:
        return f"The policy may be returned for a refund through {spelled(self.free_look_ends)}."


class CoverContinued(YearEnd, frozen=True, kw_only=True):
    """An anniversary of paid-up or extended term insurance."""

    formula = "cash value and reserve = the net single premium for the coverage that remains"

    def sentence(self) -> str:
        return (
            f"On {spelled(self.anniversary)} coverage of {dollars(self.death_benefit)} continued "
            f"without premiums, worth {dollars(self.cash_value)}."
        )


def issue(run: Run, written: PolicyWritten, riders: Mapping[type[Rider], dict[str, str]]) -> None:
    if written != run.policy.terms:
        raise Refusal(f"The policy was already written, by {run.policy.terms.reference}.")
    year = run.contract.open_year(run.policy, 0, run.market)
    run.emit(PolicyIssued(issue_age=run.contract.age, annual_premium=year.annual_premium))
    run.emit(year)
    for kind, terms in riders.items():
        run.emit(RiderAttached(rider=kind.name, terms=terms))
    value_riders(run)


def deliver(run: Run, delivery: PolicyDelivered) -> None:
    run.require_plan_as_written("Delivery")
    if delivered := run.policy.delivered_on:
        raise Refusal(f"The policy was already delivered, on {delivered}.")
    if run.day >= add_years(run.policy.terms.on, 1):
        raise Refusal("Delivery is not possible: the policy's first year is over.")
    ends = run.day + timedelta(days=run.servicing.free_look_days)
    run.emit(DeliveryRecorded(free_look_ends=ends))


def keep_anniversary(run: Run) -> None:
    """On its own day. One that is made up later takes no money for loan interest."""
    pass_anniversary(run)
    if run.policy.loan:
        pay_interest(run)


def pass_anniversary(run: Run) -> None:
    policy, duration = run.policy, run.policy.duration + 1
    before = copy(policy) if policy.riders else policy
    year: YearEnd
    if policy.cover:
        year = continued_year(run, duration)
    else:
        year = run.contract.open_year(policy, duration, run.market)
    run.emit(year)
    if policy.loan:
        add_interest(run, year.anniversary)
    closing_value = year.cash_value
    if policy.riders:
        for rider in in_force(policy):
            rider.at_anniversary(run, before)
        closing_value += value_riders(run)
    if duration == run.contract.term(policy):
        end_plan(run, closing_value)
    elif not policy.cover:
        review_status(run)


def continued_year(run: Run, duration: int) -> CoverContinued:
    anniversary = run.contract.anniversary(run.policy, duration)
    values = cover_values(run.policy, run.contract, run.market, anniversary)
    reserve = values.cash_value
    if run.contract.has_two_rates:
        reserve = max(reserve, cover_reserve(run.policy, run.contract, run.market, anniversary))
    return CoverContinued(
        duration=duration,
        anniversary=anniversary,
        next_anniversary=run.contract.anniversary(run.policy, duration + 1),
        death_benefit=values.death_benefit,
        cash_value=values.cash_value,
        reserve=reserve,
    )
