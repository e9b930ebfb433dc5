"""What each of a policy's riders is, costs and is worth on a day."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from msgspec.structs import replace

from policyadmin.contracts.contract import Contract
from policyadmin.contracts.market import Market
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.rider import in_force, premiums
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.riders import RidersValued


class RiderStanding(NamedTuple):
    name: str
    label: str
    # As they now stand, under the names of the policies file's columns.
    terms: dict[str, Any]
    description: str
    in_force: bool
    annual_premium: Decimal = ZERO
    death_benefit: Decimal = ZERO
    contingent_benefit: Decimal = ZERO
    cash_value: Decimal = ZERO
    holdings: dict[str, Decimal] = {}


def rider_standings(
    policy: Policy, contract: Contract, market: Market, day: date
) -> list[RiderStanding]:
    run = Run(policy, contract, market)
    active = in_force(policy) if policy.covered else ()
    charged = premiums(run) if policy.as_written else {}
    found = []
    for rider in policy.riders:
        running = rider in active and rider.is_running(run)
        shown = RiderStanding(
            rider.name, rider.label, rider.current_terms(run), rider.describe(run), running
        )
        if running:
            shown = shown._replace(
                annual_premium=charged.get(rider.name, ZERO) or ZERO,
                death_benefit=rider.death_benefit(run, day) or ZERO,
                contingent_benefit=rider.contingent_benefit(run, day),
                cash_value=rider.cash_value(run, day) or ZERO,
                holdings=rider.holdings(run, day),
            )
        found.append(shown)
    return found


def year_figures(policy: Policy, valued: RidersValued | None) -> dict[str, Decimal]:
    """For a row of years: every figure that the policy's riders have, with the zeros put back."""
    blanks = {name: ZERO for rider in policy.riders for name in rider.figures}
    parts = valued.parts if valued else ()
    return blanks | {name: amount for part in parts for name, amount in part.figures.items()}


def riders_at_death(policy: Policy, contract: Contract, market: Market) -> list[RiderStanding]:
    """As they stood on the day of death, if the policy has a claim."""
    if (claim := policy.claim) is None:
        return []
    living = replace(policy, riders=policy.riders_at_death, status=claim.status, claim=None)
    return rider_standings(living, contract, market, claim.died_on)
