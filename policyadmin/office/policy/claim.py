"""A death claim as its examiner and its approver need to see it."""

from decimal import Decimal
from typing import Any

from django.http import HttpRequest

from policyadmin.contracts.figures.riders import riders_at_death
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.servicing.claims import ClaimAdmitted, ClaimOpened, ClaimSettled
from policyadmin.labels import label_of
from policyadmin.office.panels import panel
from policyadmin.office.parts.cells import Badge
from policyadmin.office.parts.tables import Details
from policyadmin.policies.viewing import PolicyView


def claim_details(view: PolicyView) -> Details | None:
    claim, people = view.policy.claim, view.policy.people
    if claim is None:
        return None
    consequences = [entry.consequence for entry in view.history.entries()]
    opened = next(each for each in consequences if isinstance(each, ClaimOpened))
    settled = [each for each in consequences if isinstance(each, ClaimSettled) and claim.paid]
    admitted = [each for each in consequences if isinstance(each, ClaimAdmitted)]
    taken = sum((each.overdue_premium for each in admitted), ZERO)
    found = sum((each.rider_benefit for each in admitted), ZERO)
    riders = riders_at_death(view.policy, view.contract, view.market) if opened.proceeds else []
    contingent_riders = [rider for rider in riders if rider.contingent_benefit]
    found_for = " and ".join(rider.label.lower() for rider in contingent_riders) or "riders"
    sums = {
        "Benefit at death": opened.death_benefit,
        **{f"Of which {rider.label.lower()}": rider.death_benefit for rider in riders},
        **{f"Plus {label_of(extra.kind).lower()}": extra.amount for extra in opened.extras},
        "Less debt": opened.debt,
        "Less premium unpaid at death": opened.overdue_premium + taken,
        "Plus premium unearned": opened.unearned_premium,
        "Plus top-up to the surrender value": opened.top_up,
        f"Plus {found_for}": found,
        "Changed on findings": claim.proceeds - opened.proceeds + taken - found,
    }
    unpaid = "not payable on the findings" if claim.approved else "if the examiner finds for it"
    primary = ", ".join(named.name for named in people.beneficiaries if not named.contingent)
    contingent = ", ".join(named.name for named in people.beneficiaries if named.contingent)
    return Details(
        [
            ("Insured", people.insured.name),
            ("Died", claim.died_on),
            ("Contestable", _contestable(opened)),
            ("First premium", Badge("Never paid", "bad") if opened.never_paid else None),
            ("Beneficiaries", primary or "None named"),
            ("Contingent", contingent),
            ("Did not survive", ", ".join(claim.predeceased)),
            *_amounts(sums),
            ("Proceeds", f"{dollars(claim.proceeds)}, before interest"),
            *(
                (rider.label, f"{dollars(rider.contingent_benefit)}, {unpaid}")
                for rider in contingent_riders
                if not found
            ),
            *(_settlement(settled[0]) if settled else ()),
        ]
    )


def _contestable(opened: ClaimOpened) -> Badge | str:
    if opened.contestable_increase:
        return Badge(f"An increase of {dollars(opened.contestable_increase)}", "warn")
    return Badge("Yes", "warn") if opened.contestable else "No"


def _amounts(sums: dict[str, Decimal]) -> list[tuple[str, str]]:
    return [(label, dollars(amount)) for label, amount in sums.items() if amount]


def _settlement(settled: ClaimSettled) -> list[tuple[str, str]]:
    return [
        *_amounts({"Plus interest": settled.interest, "Less overpaid earlier": settled.withheld}),
        *(("Paid", f"{dollars(share.amount)} to {share.payee}") for share in settled.shares),
    ]


@panel("claim", "Claim", "office/policy/details.html", order=5)
def claim(request: HttpRequest, view: PolicyView) -> dict[str, Any] | None:
    details = claim_details(view)
    return {"details": details} if details else None
