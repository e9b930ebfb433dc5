"""The policy schedule: the terms of issue, twenty years of values, and the cost indexes."""

from contextlib import suppress
from copy import copy

import valuation
from policyadmin.contracts.figures.illustration import project
from policyadmin.contracts.holds import StepBlocked
from policyadmin.contracts.money import ZERO, cents
from policyadmin.contracts.policy import Policy, Values
from policyadmin.contracts.rider import Refund
from policyadmin.notices.frozen import Fields, in_full
from policyadmin.notices.letters import riders
from policyadmin.notices.letters.parts import (
    Letter,
    beneficiaries,
    fields_of,
    first_premium,
    numbers_of,
    option_on_default,
    plan_terms,
)
from policyadmin.notices.occasions import Occasion, Story

YEARS = 20
COST_INTEREST = 0.05


def schedule(story: Story, occasion: Occasion) -> Letter:
    policy, contract = story.policy_after(story.with_riders(story.years[0])), story.contract
    terms, year, assumption = policy.terms, policy.this_year, contract.assumption()
    rules = story.rules.on(terms.on)
    guaranteed = _rows(story, policy, None)
    illustrated = _rows(story, policy, assumption.rate) if assumption else None
    # A policy that follows a fund guarantees too little to be compared on.
    on_guarantees = not (illustrated and contract.follows_market)
    compared = illustrated if illustrated and not on_guarantees else guaranteed
    if policy.riders:
        rate = assumption.rate if assumption and not on_guarantees else None
        compared = _rows(story, _plan_alone(story, policy), rate)
    attached = riders.sections(story, policy, terms.on)
    figures = {
        "insured": terms.people.insured.name,
        "birth_date": terms.birth_date,
        "sex": terms.sex,
        "issue_age": contract.age,
        "risk_class": terms.risk_class,
        "face_amount": terms.face_amount,
        "death_benefit": year.death_benefit + policy.rider_benefit,
        "annual_premium": policy.annual_premium,
        "mode": policy.mode,
        "premium": rules.modal_premium(policy.annual_premium, policy.mode),
        "ends": contract.anniversary(policy, contract.term(policy)),
        "guaranteed": guaranteed,
        "costs": _costs(story, compared),
        "costs_guaranteed": on_guarantees,
        "working": numbers_of(year),
        "riders": riders.vouched_for(attached),
    }
    background = {
        "year": fields_of(year),
        "illustrated": illustrated,
        "assumption": assumption and assumption._asdict(),
        "cost_interest": COST_INTEREST,
        "beneficiaries": beneficiaries(story.policy.people),
        "rules": in_full(rules),
        "first": first_premium(story),
        "automatic_premium_loan": policy.automatic_premium_loan,
        "option": option_on_default(policy, rules.nonforfeiture_option),
        **plan_terms(story, policy),
        "riders": attached,
        "current_scale": _current_scale(story, policy, compared),
        "assumed_rate": contract.basis.interest,
    }
    return Letter(figures, background)


def _plan_alone(story: Story, policy: Policy) -> Policy:
    """At its rating. Cost indexes leave out what riders cost, so that plans can be compared."""
    alone = copy(policy)
    alone.riders = tuple(rider for rider in policy.riders if rider.is_rating)
    return riders.revalued(story, alone)


def _current_scale(story: Story, policy: Policy, compared: list[Fields]) -> Fields | None:
    """As far as the scale goes, since a table of dividends may stop short."""
    if not any(rider.is_unguaranteed for rider in policy.riders):
        return None
    run, refunds = story.run(policy), list[Refund]()
    with suppress(StepBlocked):
        for row in compared:
            each = [rider.expected_refund(run, row["year"]) for rider in policy.riders]
            refunds.append(Refund(*(sum(amounts, ZERO) for amounts in zip(*each, strict=True))))
    rows = zip(_rows(story, policy, 0.0), refunds, strict=False)
    return {
        "rows": [row | {"refund": refund.yearly} for row, refund in rows],
        "costs": _costs(story, compared[: len(refunds)], refunds),
    }


def _rows(story: Story, policy: Policy, rate: float | None) -> list[Fields]:
    """Each year's premiums, the death benefit with which it opens, and its closing cash value."""
    opening = Values(policy.this_year.death_benefit + policy.rider_benefit, ZERO)
    if rate is None:
        opening = story.contract.guaranteed(policy, opening)
    years = project(policy, story.data, policy.terms.on, rate, YEARS).years
    benefits = [opening.death_benefit, *(year.death_benefit for year in years)]
    return [
        {
            "year": year.duration,
            "age": year.age,
            "premiums": year.premiums,
            "death_benefit": benefit,
            "cash_value": year.cash_value,
        }
        for year, benefit in zip(years, benefits, strict=False)
    ]


def _costs(story: Story, rows: list[Fields], refunds: list[Refund] | None = None) -> list[Fields]:
    """Empty for a plan of under ten years."""
    basis = valuation.Basis(story.contract.basis.table, COST_INTEREST)
    premiums, benefits, cash_values = (
        [float(row[name]) for row in rows] for name in ("premiums", "death_benefit", "cash_value")
    )
    refunds = refunds or [Refund()] * len(rows)
    yearly, terminal = [float(r.yearly) for r in refunds], [float(r.on_surrender) for r in refunds]
    with suppress(valuation.ValuationError):
        costs = valuation.compare_costs(
            basis, story.contract.age, premiums, benefits, cash_values, yearly, terminal
        )
        return [
            {
                "years": cost.years,
                "net_payment": cents(cost.net_payment_index),
                "surrender_cost": cents(cost.surrender_cost_index),
                "mortality_adjusted": cents(cost.mortality_adjusted_index),
            }
            for cost in costs
        ]
    return []
