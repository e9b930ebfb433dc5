"""Riders' terms and requests, made up from their declarations, so a new rider needs no code."""

from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

from msgspec.structs import replace

from policyadmin.contracts import fields
from policyadmin.contracts.money import CENT
from policyadmin.contracts.riders import registry
from policyadmin.contracts.terms import COVERED
from policyadmin.refusal import Refusal


def attach_some(terms, contract, random):
    """Half of all policies have only what their product always gives them."""
    share = random.choice((0, 0.6))
    for kind in registry.offered(contract):
        if kind.automatic or random.random() < share:
            given = registry.as_text(_made_up(kind.terms, terms, terms.on, random))
            trial = replace(terms, riders=terms.riders | given)
            if old := terms.conversion:
                held = registry.as_text(_made_up(kind.balances, terms, terms.on, random))
                held = held if old.status in COVERED else {}
                trial = replace(trial, conversion=replace(old, balances=old.balances | held))
            with suppress(Refusal):
                registry.check(contract, trial)
                terms = trial
    return terms


def requests(policy):
    return [request for rider in policy.riders for request in rider.transactions]


def filled_in(request, terms, day, random):
    return {**_made_up(request.fields, terms, day, random), **request.fixed}


def _made_up(declared, terms, day, random):
    return {field.name: _value(field, terms, day, random) for field in declared}


def _value(field, terms, day, random):
    match field:
        case fields.Money():
            return (terms.face_amount / random.choice((1, 10, 100, 1000))).quantize(CENT)
        case fields.Number():
            return Decimal(random.randint(1, 100)) / 4
        case fields.Whole() | fields.Years():
            return random.randint(1, 8)
        case fields.Flag():
            return True
        case fields.Choice():
            return random.choice(list(field.options))
        case fields.Day():
            return day - timedelta(days=random.choice((0, 60, 200, 500)))
    raise NotImplementedError(f"The simulation cannot make up a {type(field).__name__} yet.")
