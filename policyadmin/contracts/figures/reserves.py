"""What the company holds for a policy in force, for the policy year under way."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

import valuation
from policyadmin.contracts.contract import Contract
from policyadmin.contracts.figures.assumed import LatestKnown, Projected
from policyadmin.contracts.market import Market
from policyadmin.contracts.money import ZERO, cents, percent
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.rider import in_force, premiums
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.values import cover_values
from policyadmin.contracts.terms import OPTION_NAMES

_METHODS = {"crvm": "CRVM", "net_level": "net level"}


class Reserves(NamedTuple):
    """The two terminal reserves are those at the year's start and end."""

    basis: str
    gross_premium: Decimal
    net_premium: Decimal
    opening: Decimal
    closing: Decimal
    mean: Decimal
    deficiency: Decimal


def rider_reserves(policy: Policy, contract: Contract, market: Market) -> list[Reserves]:
    """One for each rider that costs or holds anything, named as its basis."""
    run, found = Run(policy, contract, market), []
    charged = premiums(run)
    for rider in in_force(policy):
        held, gross = rider.reserving(run), charged.get(rider.name, ZERO)
        if gross or any(held):
            figures = (held.net_premium, held.opening, held.closing, _mean(*held), ZERO)
            found.append(Reserves(rider.label, gross, *figures))
    return found


def reserves(policy: Policy, contract: Contract, market: Market) -> Reserves:
    """Of the base plan alone."""
    if policy.cover:
        return _cover_reserves(policy, contract, market)
    year, ahead = policy.this_year, contract.reserving(policy)
    method = contract.own_reserve_method or _METHODS[contract.product.basis.reserve_method]
    opening = year.reserve if ahead.opening_reserve is None else cents(ahead.opening_reserve)
    net_premium, closing = cents(ahead.net_premium), cents(ahead.closing_reserve)
    # The mean reserve counts this year's net premium whole, so only later ones can fall short.
    deficiency = valuation.deficiency_reserve(
        ahead.renewal_premium, float(year.annual_premium), ahead.later_premiums
    )
    return Reserves(
        _named(contract.basis, method),
        year.annual_premium,
        net_premium,
        opening,
        closing,
        _mean(opening, net_premium, closing),
        cents(deficiency),
    )


def amount_in_force(policy: Policy, contract: Contract, market: Market) -> Decimal:
    """The death benefit as last set: on an anniversary, or when premiums stopped."""
    if policy.cover is None:
        return policy.this_year.death_benefit + policy.rider_benefit
    since = _cover_year_began(policy, contract)
    return (
        cover_values(policy, contract, LatestKnown(market), since).death_benefit
        + policy.rider_benefit
    )


def _cover_reserves(policy: Policy, contract: Contract, market: Market) -> Reserves:
    """Coverage that moves with a fund is supposed to earn the assumed rate for the year."""
    cover, default = policy.cover, policy.default
    assert cover and default and policy.next_anniversary
    began = _cover_year_began(policy, contract)
    ended = min(policy.next_anniversary, cover.expires or date.max)
    assumed = Projected(market, policy.terms.on, began, contract.basis.interest)
    opening, closing = (
        cents(
            contract.cover_reserve(policy, cover, day)
            * contract.cover_growth(policy, default.valued_on, day, assumed)
        )
        for day in (began, ended)
    )
    basis = contract.cover_reserve_basis(cover)
    name = _named(basis, f"single premium for {OPTION_NAMES[cover.option]}")
    return Reserves(name, ZERO, ZERO, opening, closing, _mean(opening, ZERO, closing), ZERO)


def _cover_year_began(policy: Policy, contract: Contract) -> date:
    assert policy.default is not None
    return max(policy.default.on, contract.anniversary(policy, policy.duration))


def _mean(opening: Decimal, net_premium: Decimal, closing: Decimal) -> Decimal:
    """From the rounded figures, so that a reader can check it."""
    return cents(valuation.mean_reserve(float(opening), float(net_premium), float(closing)))


def _named(basis: valuation.Basis, method: str) -> str:
    claims = "; claims at death" if basis.immediate_claims else ""
    return f"{basis.table.name}; {percent(basis.interest)}{claims}; {method}"
