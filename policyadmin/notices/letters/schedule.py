"""The policy schedule: the terms of issue, twenty years of values, and the cost indexes."""

from contextlib import suppress

import valuation
from policyadmin.contracts.figures.illustration import project
from policyadmin.contracts.money import ZERO, cents
from policyadmin.contracts.policy import Policy, Values
from policyadmin.notices.frozen import Fields, in_full
from policyadmin.notices.letters.parts import (
    Letter,
    beneficiaries,
    fields_of,
    first_premium,
    numbers_of,
)
from policyadmin.notices.occasions import Occasion, Story

YEARS = 20
COST_INTEREST = 0.05


def schedule(story: Story, occasion: Occasion) -> Letter:
    policy, contract = story.policy_after(story.years[0]), story.contract
    terms, year, assumption = policy.terms, policy.this_year, contract.assumption()
    rules = story.rules.on(terms.on)
    guaranteed = _rows(story, policy, None)
    illustrated = _rows(story, policy, assumption.rate) if assumption else None
    # A policy that follows a fund guarantees too little to be compared on.
    compared = illustrated if illustrated and contract.follows_market else guaranteed
    figures = {
        "insured": terms.people.insured.name,
        "birth_date": terms.birth_date,
        "sex": terms.sex,
        "issue_age": contract.age,
        "risk_class": terms.risk_class,
        "face_amount": terms.face_amount,
        "death_benefit": year.death_benefit,
        "annual_premium": year.annual_premium,
        "mode": policy.mode,
        "premium": rules.modal_premium(year.annual_premium, policy.mode),
        "ends": contract.anniversary(policy, contract.term(policy)),
        "guaranteed": guaranteed,
        "costs": _costs(story, compared),
        "costs_guaranteed": compared is guaranteed,
        "working": numbers_of(year),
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
        "option": policy.nonforfeiture_option or rules.nonforfeiture_option,
        "plan": in_full(contract.settings.abridged()),
        "assumed_rate": contract.basis.interest,
    }
    return Letter(figures, background)


def _rows(story: Story, policy: Policy, rate: float | None) -> list[Fields]:
    """Each year's premiums, the death benefit with which it opens, and its closing cash value."""
    opening = Values(policy.this_year.death_benefit, ZERO)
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


def _costs(story: Story, rows: list[Fields]) -> list[Fields]:
    """Empty for a plan of under ten years."""
    basis = valuation.Basis(story.contract.basis.table, COST_INTEREST)
    premiums, benefits, cash_values = (
        [float(row[name]) for row in rows] for name in ("premiums", "death_benefit", "cash_value")
    )
    with suppress(valuation.ValuationError):
        costs = valuation.compare_costs(basis, story.contract.age, premiums, benefits, cash_values)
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
