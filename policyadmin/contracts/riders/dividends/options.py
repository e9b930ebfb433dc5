"""What each option does with a dividend, as the fields of `DividendCredited` that say so."""

from collections.abc import Callable
from decimal import Decimal
from typing import cast

from policyadmin.contracts.abilities import Participating
from policyadmin.contracts.money import ZERO, cents, scaled
from policyadmin.contracts.rider import premiums
from policyadmin.contracts.riders.dividends.scale import Option
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.values import base_values, debt_on

Uses = dict[str, Decimal]


def _cash(run: Run, year: int, amount: Decimal) -> Uses:
    return {"paid": amount}


def _accumulate(run: Run, year: int, amount: Decimal) -> Uses:
    return {"accumulated": amount}


def _additions(run: Run, year: int, amount: Decimal) -> Uses:
    price = run.contract.paid_up_price(run.policy, year)
    if not (amount and price):
        return {"paid": amount}
    return {"additions_cost": amount, "additions_bought": scaled(amount, 1 / price)}


def _reduce_premium(run: Run, year: int, amount: Decimal) -> Uses:
    policy = run.policy
    annual = (
        ZERO if policy.default else sum(premiums(run).values(), policy.this_year.annual_premium)
    )
    credit = min(amount, annual)
    return {"premium_credit": credit, "paid": amount - credit}


def _term(run: Run, year: int, amount: Decimal) -> Uses:
    policy, contract = run.policy, run.contract
    if year < policy.duration:
        return _additions(run, year, amount)  # The year that it would have covered is over.
    rate = cast(Participating, contract).dividend_basis(policy, year + 1).term_cost
    anniversary = contract.anniversary(policy, year)
    if policy.cover:
        value = base_values(policy, contract, run.market, anniversary).cash_value
    else:
        value = policy.this_year.cash_value
    bought = min(value, cents(float(amount) / rate))
    cost = min(amount, scaled(bought, rate))
    return {"one_year_term": bought, "term_cost": cost} | _additions(run, year, amount - cost)


def _repay_loan(run: Run, year: int, amount: Decimal) -> Uses:
    repaid = min(amount, debt_on(run.policy, run.rules, run.day))
    return {"to_loan": repaid} | _additions(run, year, amount - repaid)


USES: dict[Option, Callable[[Run, int, Decimal], Uses]] = {
    "cash": _cash,
    "reduce_premium": _reduce_premium,
    "accumulate": _accumulate,
    "additions": _additions,
    "term": _term,
    "repay_loan": _repay_loan,
}
