"""A death claim as its examiner and its approver need to see it."""

from decimal import Decimal
from typing import Any

from django.http import HttpRequest

from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.servicing.claims import ClaimAdmitted, ClaimOpened, ClaimSettled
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
    taken = sum((c.overdue_premium for c in consequences if isinstance(c, ClaimAdmitted)), ZERO)
    sums = {
        "Benefit at death": opened.death_benefit,
        "Less debt": opened.debt,
        "Less premium unpaid at death": opened.overdue_premium + taken,
        "Plus premium unearned": opened.unearned_premium,
        "Plus top-up to the surrender value": opened.top_up,
        "Changed on findings": claim.proceeds - opened.proceeds + taken,
    }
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
