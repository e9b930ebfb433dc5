"""What a policy is worth, and what it owes, on any day of the year that it is in."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from policyadmin.contracts.calendar import add_years, whole_years
from policyadmin.contracts.contract import Contract
from policyadmin.contracts.law import Rules
from policyadmin.contracts.market import Market
from policyadmin.contracts.money import ZERO, cents, scaled
from policyadmin.contracts.policy import Movement, Policy, Values
from policyadmin.contracts.rider import in_force
from policyadmin.contracts.run import Run


def values_on(policy: Policy, contract: Contract, market: Market, day: date) -> Values:
    if policy.claim:
        return Values(policy.claim.death_benefit, ZERO)
    if not policy.covered:
        return Values(ZERO, ZERO)
    if policy.year is None:
        return Values(policy.terms.face_amount, ZERO)
    values = base_values(policy, contract, market, day)
    if not policy.riders:
        return values
    run, riders = Run(policy, contract, market), in_force(policy)
    return Values(
        sum((rider.death_benefit(run, day) for rider in riders), values.death_benefit),
        sum((rider.cash_value(run, day) for rider in riders), values.cash_value),
    )


def base_values(policy: Policy, contract: Contract, market: Market, day: date) -> Values:
    """Of a policy that has coverage, without its riders."""
    if policy.cover:
        return cover_values(policy, contract, market, day)
    cash_value = contract.cash_value(policy, day, market)
    if contract.has_cash_values:
        cash_value += contract.billing.unearned(policy, day)
    return Values(contract.death_benefit(policy, day, market), cash_value)


def cover_values(policy: Policy, contract: Contract, market: Market, day: date) -> Values:
    """Paid-up or extended term insurance is worth its net single premium."""
    assert policy.cover and policy.default
    default = policy.default
    growth = contract.cover_growth(policy, default.valued_on, day, market)
    cash_value = cents(contract.cover_cost(policy, policy.cover, day) * growth)
    election_days = contract.rules_for(policy, market).on(day).election_days
    may_choose = (day - default.on).days <= election_days
    if may_choose and day < contract.anniversary(policy, contract.term(policy)):
        # The owner may still take the cash that bought the coverage.
        cash_value = max(cash_value, default.value_left)
    return Values(scaled(policy.cover.amount, growth), cash_value)


def cover_reserve(policy: Policy, contract: Contract, market: Market, day: date) -> Decimal:
    assert policy.cover and policy.default
    growth = contract.cover_growth(policy, policy.default.valued_on, day, market)
    return cents(contract.cover_reserve(policy, policy.cover, day) * growth)


def accrued_interest(policy: Policy, rules: Rules, day: date) -> Decimal:
    """Loan interest from when it was last added to the day; negative if it was added beyond it."""
    loan = policy.loan
    if loan is None:
        return ZERO
    movements, added_since = loan.movements, ZERO
    for accrual in reversed(loan.earlier):
        if day >= movements[0].on:
            break
        # A premium borrowed since then bears interest from its due date, which may be earlier.
        movements = accrual.movements + movements[1:]
        added_since += accrual.interest
    return loan.accrued + simple_interest(policy, movements, rules, day) - added_since


def debt_on(policy: Policy, rules: Rules, day: date) -> Decimal:
    return policy.loan_balance + accrued_interest(policy, rules, day)


def simple_interest(
    policy: Policy, movements: Iterable[Movement], rules: Rules, day: date
) -> Decimal:
    by_rate: dict[Decimal, Decimal] = defaultdict(Decimal)
    for move in movements:
        for start, end, rate in rules.loan_rates(move.on, day) if move.on < day else ():
            years = _policy_years(policy, end) - _policy_years(policy, start)
            by_rate[rate] += move.amount * years
    return cents(sum((rate * owed for rate, owed in by_rate.items()), ZERO))


def dollar_years(policy: Policy, movements: Iterable[Movement], day: date) -> Decimal:
    """Each sum, times the policy years from its date to the day."""
    until, earlier = _policy_years(policy, day), (move for move in movements if move.on < day)
    return sum((move.amount * (until - _policy_years(policy, move.on)) for move in earlier), ZERO)


def _policy_years(policy: Policy, day: date) -> Decimal:
    years = whole_years(policy.terms.on, day)
    start, end = add_years(policy.terms.on, years), add_years(policy.terms.on, years + 1)
    return years + Decimal((day - start).days) / (end - start).days
