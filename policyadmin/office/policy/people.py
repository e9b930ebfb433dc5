"""The people on a policy, and their other policies."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest

from policyadmin.contracts.money import percent
from policyadmin.contracts.people import Beneficiary, Person
from policyadmin.office.links import policy_link, url
from policyadmin.office.panels import panel
from policyadmin.office.parts.cells import Code, Link
from policyadmin.office.parts.tables import Details, Right, Table
from policyadmin.policies import viewing
from policyadmin.policies.models import PolicyListing
from policyadmin.policies.viewing import PolicyView
from policyadmin.refusal import NotFound

_MOST_OTHERS = 12


def policies_of(person_ids: Sequence[str]) -> QuerySet[PolicyListing]:
    policies = PolicyListing.objects.filter(person_ids__overlap=person_ids).select_related("state")
    return policies.defer("state__snapshot").order_by("-issue_date", "state_id")


def known_person(person_id: str) -> Person:
    """As their newest policy has them."""
    policy = policies_of([person_id]).first() if person_id.isprintable() else None
    if policy is None:
        raise NotFound(f"No policy has a person with the id {person_id}.")
    people = viewing.view(policy.number).policy.people
    return next(person for _, person in people.by_role() if person.id == person_id)


def contact(person: Person) -> Details:
    return Details(
        [
            ("Address", _address(person) or "None on record"),
            ("Email", person.email),
            ("Notices go by", "email" if person.notices_by_email else "post"),
            ("Id", person.id),
        ]
    )


def _address(person: Person) -> str:
    return ", ".join(person.address.lines()) if person.address else ""


@panel("people", "People", "office/policy/people.html", order=40)
def people(request: HttpRequest, view: PolicyView) -> dict[str, Any]:
    named = view.policy.people
    ids = [person.id for _, person in named.by_role()]
    others = list(policies_of(ids).exclude(state_id=view.number)[:_MOST_OTHERS])
    titles = {} if named.owner else {"insured": "Insured and owner"}
    rows = [
        [
            Code(titles.get(role) or role.replace("_", " ").capitalize()),
            Link(person.name, url("person", person.id)),
            " · ".join(filter(None, (_address(person), person.email))),
            [policy_link(other.number) for other in others if person.id in other.person_ids],
        ]
        for role, person in named.by_role()
    ]
    return {
        "people": Table(["Role", "Name", "Contact", "Also on"], rows),
        "beneficiaries": Table(
            ["Beneficiary", "Class", Right("Share")],
            [_share(beneficiary, named.beneficiaries) for beneficiary in named.beneficiaries],
            "No beneficiary is named, so a claim is paid to the owner or the estate.",
        ),
    }


def _share(beneficiary: Beneficiary, everyone: Sequence[Beneficiary]) -> list[str]:
    weights = sum(other.share for other in everyone if other.contingent == beneficiary.contingent)
    rank = "Contingent" if beneficiary.contingent else "Primary"
    return [beneficiary.name, rank, percent(beneficiary.share / weights)]
