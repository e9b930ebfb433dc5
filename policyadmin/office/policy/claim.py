"""A death claim as its examiner and its approver need to see it."""

from typing import Any

from django.http import HttpRequest

from policyadmin.contracts.claims import ClaimOpened
from policyadmin.contracts.money import dollars
from policyadmin.office.panels import panel
from policyadmin.office.parts.cells import Badge
from policyadmin.office.parts.tables import Details
from policyadmin.policies.viewing import PolicyView


def claim_details(view: PolicyView) -> Details | None:
    claim = view.policy.claim
    if claim is None:
        return None
    consequences = (entry.consequence for entry in view.history.entries())
    opened = next(each for each in consequences if isinstance(each, ClaimOpened))
    sums = {
        "Benefit at death": opened.death_benefit,
        "Less debt": opened.debt,
        "Less overdue premium": opened.overdue_premium,
        "Plus premium unearned": opened.unearned_premium,
        "Changed on findings": claim.proceeds - opened.proceeds,
    }
    beneficiaries = ", ".join(named.name for named in view.policy.people.beneficiaries)
    return Details(
        [
            ("Insured", view.policy.people.insured.name),
            ("Died", claim.died_on),
            ("Contestable", Badge("Yes", "warn") if claim.contestable else "No"),
            ("Beneficiaries", beneficiaries or "None named"),
            *((label, dollars(amount)) for label, amount in sums.items() if amount),
            ("Proceeds", f"{dollars(claim.proceeds)}, before interest"),
        ]
    )


@panel("claim", "Claim", "office/policy/details.html", order=5)
def claim(request: HttpRequest, view: PolicyView) -> dict[str, Any] | None:
    details = claim_details(view)
    return {"details": details} if details else None
