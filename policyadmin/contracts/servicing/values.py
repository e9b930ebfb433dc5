"""What a policy is worth, and what it owes, on any day of the year that it is in."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from policyadmin.contracts.calendar import add_years, whole_years
from policyadmin.contracts.families.base import Contract
from policyadmin.contracts.market import Market
from policyadmin.contracts.money import ZERO, cents, scaled
from policyadmin.contracts.policy import Movement, Policy, Values
from policyadmin.contracts.settings import Servicing


def values_on(policy: Policy, contract: Contract, market: Market, day: date) -> Values:
    if policy.claim:
        return Values(policy.claim.death_benefit, ZERO)
    if not policy.covered:
        return Values(ZERO, ZERO)
    if policy.year is None:
        return Values(policy.terms.face_amount, ZERO)
    if policy.cover:
        return cover_values(policy, contract, market, day)
    cash_value = contract.cash_value(policy, day, market) + contract.billing.unearned(policy, day)
    return Values(contract.death_benefit(policy, day, market), cash_value)


def cover_values(policy: Policy, contract: Contract, market: Market, day: date) -> Values:
    """Paid-up or extended term insurance is worth its net single premium."""
    assert policy.cover and policy.default
    growth = contract.cover_growth(policy, policy.default.on, day, market)
    cash_value = cents(contract.cover_cost(policy, policy.cover, day) * growth)
    may_choose = (day - policy.default.on).days <= contract.rules.election_days
    if may_choose and day < contract.anniversary(policy, contract.term(policy)):
        # The owner may still take the cash that bought the cover.
        cash_value = max(cash_value, policy.default.cash_value - policy.default.debt)
    return Values(scaled(policy.cover.amount, growth), cash_value)


def accrued_interest(policy: Policy, rules: Servicing, day: date) -> Decimal:
    """Loan interest from when it was last added to the day; negative if it was added beyond it."""
    loan = policy.loan
    if loan is None:
        return ZERO
    if loan.earlier and day < loan.movements[0].on:
        # A premium borrowed since then bears interest from its due date, which may be earlier.
        movements = loan.earlier + loan.movements[1:]
        return simple_interest(policy, movements, rules, day) - loan.added_since
    return simple_interest(policy, loan.movements, rules, day)


def debt_on(policy: Policy, rules: Servicing, day: date) -> Decimal:
    return policy.loan_balance + accrued_interest(policy, rules, day)


def simple_interest(
    policy: Policy, movements: Iterable[Movement], rules: Servicing, day: date
) -> Decimal:
    until = _policy_years(policy, day)
    dollar_years = sum(
        (
            move.amount * (until - _policy_years(policy, move.on))
            for move in movements
            if move.on < day
        ),
        ZERO,
    )
    return cents(dollar_years * rules.loan_rate)


def _policy_years(policy: Policy, day: date) -> Decimal:
    years = whole_years(policy.terms.on, day)
    start, end = add_years(policy.terms.on, years), add_years(policy.terms.on, years + 1)
    return years + Decimal((day - start).days) / (end - start).days
