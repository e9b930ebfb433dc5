"""In-force illustrations: the real contract run forward, with every premium paid when due."""

from collections.abc import Mapping
from copy import copy
from datetime import date
from decimal import Decimal
from itertools import zip_longest
from typing import Any, NamedTuple

from msgspec.structs import replace

from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.engine import Progress, advance
from policyadmin.contracts.events import Fact
from policyadmin.contracts.facts import PaymentReceived
from policyadmin.contracts.figures.assumed import LatestKnown, Projected
from policyadmin.contracts.figures.riders import year_figures
from policyadmin.contracts.history import rider_years_of, whole_years_of
from policyadmin.contracts.money import percent
from policyadmin.contracts.policy import Policy, Values
from policyadmin.contracts.riders.registry import RIDERS
from policyadmin.contracts.terms import Status
from policyadmin.refusal import Refusal

CURRENT_SCALE = "Current dividend scale"


class IllustratedYear(NamedTuple):
    duration: int
    date: date
    age: int
    # Paid since the row before.
    premiums: Decimal
    death_benefit: Decimal
    cash_value: Decimal
    debt: Decimal
    status: Status
    # What its riders add to a row of `years`, such as the dividend.
    figures: Mapping[str, Decimal] = {}

    def as_json(self) -> dict[str, Any]:
        row = self._asdict()
        del row["figures"]
        return row | dict(self.figures)


class Scenario(NamedTuple):
    title: str
    # None on guarantees.
    rate: float | None
    years: list[IllustratedYear]
    # Why the years stop short of the plan's end, if they do.
    ending: str | None

    def as_json(self) -> dict[str, Any]:
        return self._asdict() | {"years": [year.as_json() for year in self.years]}


def illustrate(
    policy: Policy, data: ReferenceData, start: date, rates: list[float] | None = None
) -> list[Scenario]:
    """On guarantees, then at each rate: by default 0, the rate the plan assumes, and twice it."""
    if policy.year is None or not policy.covered:
        why = policy.status.phrase if policy.year else "has not been through its issue"
        raise Refusal(f"There is nothing to illustrate: the policy {why}.")
    if any(not -0.5 <= rate <= 0.5 for rate in rates or ()):
        raise Refusal("An illustrated rate must be from -50% to 50%.")
    scenarios = [project(policy, data, start, None)]
    if assumption := data.contract(policy.terms).assumption():
        for rate in rates or [0.0, assumption.rate, 2 * assumption.rate]:
            scenarios.append(project(policy, data, start, rate))
    elif any(rider.is_unguaranteed for rider in policy.riders):
        scenarios.append(project(policy, data, start, 0.0)._replace(title=CURRENT_SCALE))
    return scenarios


def side_by_side(scenarios: list[Scenario]) -> list[dict[str, Any]]:
    """The guarantees beside the current scale, in one table. Empty for any other scenarios."""
    if [scenario.title for scenario in scenarios[1:]] != [CURRENT_SCALE]:
        return []
    indebted = any(year.debt for scenario in scenarios for year in scenario.years)
    values = ("death_benefit", "cash_value", *(["debt"] if indebted else []))
    rows = []
    for guaranteed, current in zip_longest(*(scenario.years for scenario in scenarios)):
        year, figures = current or guaranteed, current.figures if current else {}
        shown = [name for kind in RIDERS for name in kind.illustrated]
        rows.append(
            {name: getattr(year, name) for name in ("duration", "date", "age", "premiums")}
            | {f"guaranteed_{name}": getattr(guaranteed, name, None) for name in values}
            | {f"current_{name}": figures.get(name) for name in shown}
            | {f"current_{name}": getattr(current, name, None) for name in values}
        )
    return rows


def project(
    policy: Policy, data: ReferenceData, start: date, rate: float | None, years: int = 200
) -> Scenario:
    contract, policy = data.contract(policy.terms), copy(policy)
    assumption = contract.assumption()
    title = (
        f"{percent(rate)} {assumption.name}" if assumption and rate is not None else "Guaranteed"
    )
    # A fund guarantees nothing, so its assumed rate serves only to carry the policy to its end.
    carried = assumption.rate if rate is None and assumption and contract.follows_market else rate
    market = Projected(data.market, policy.terms.on, start, carried)
    market.with_dividends = rate is not None
    facts = _assume_premiums(policy, start)
    rows: list[IllustratedYear] = []
    assumed, counted = data._replace(market=market), policy.premiums_paid
    while policy.covered and policy.next_anniversary and len(rows) < years:
        anniversary = policy.next_anniversary
        # The eve is taken apart because a premium due on the anniversary belongs to the next row.
        eve = advance(policy, facts, assumed, anniversary - DAY)
        day = advance(copy(eve.policy), eve.waiting, assumed, anniversary)
        policy, facts = day.policy, day.waiting
        row = whole_years_of(day.entries).get(eve.policy.duration + 1)
        if row is None:
            return Scenario(title, rate, rows, _ending(day, anniversary))
        values = Values(row.death_benefit, row.cash_value)
        values = contract.guaranteed(eve.policy, values) if rate is None else values
        paid, counted = eve.policy.premiums_paid - counted, eve.policy.premiums_paid
        age, debt = contract.age + row.duration, policy.loan_balance
        figures = year_figures(policy, rider_years_of(day.entries).get(row.duration))
        rows.append(
            IllustratedYear(
                row.duration, anniversary, age, paid, *values, debt, policy.status, figures
            )
        )
    return Scenario(title, rate, rows, None)


def run_ahead(policy: Policy, data: ReferenceData, start: date, through: date) -> Progress:
    """On the latest figures known."""
    policy, assumed = copy(policy), data._replace(market=LatestKnown(data.market))
    return advance(policy, _assume_premiums(policy, start), assumed, through)


def _assume_premiums(policy: Policy, start: date) -> list[Fact]:
    """Count every premium to come as paid, and give the payment of any that is overdue."""
    policy.terms = replace(policy.terms, paid_to_date=date.max)
    arrears = PaymentReceived(reference="illustration", on=start, amount=policy.overdue)
    return [arrears] if policy.unpaid else []


def _ending(last: Progress, anniversary: date) -> str:
    if last.stall:
        return f"On {last.stall.day} the policy would be held, as follows. {last.stall.reason}"
    return f"By {anniversary} the policy {last.policy.status.phrase}."
