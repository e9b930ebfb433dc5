"""The office's page for each transaction, and the menus that lead to them."""

from collections.abc import Callable
from typing import Any, NamedTuple

from policyadmin.contracts.events import Fact
from policyadmin.contracts.facts import PaymentReceived, PolicyWritten
from policyadmin.contracts.transaction_type import Menu, TransactionType
from policyadmin.office.desk import declared, issuing, parties, reversing
from policyadmin.office.desk.base import TransactionForm
from policyadmin.office.links import url
from policyadmin.office.parts.cells import Link
from policyadmin.policies.transaction_types import TYPES
from policyadmin.policies.viewing import PolicyView


class Kind(NamedTuple):
    label: str
    form: type[TransactionForm]
    offered: Callable[[Any], object] = lambda subject: True


# The pages that have a layout of their own. Any other is made from its declaration alone.
_LAYOUTS: dict[str, type[TransactionForm]] = {
    "payment": declared.Payment,
    "adjust": declared.Adjustment,
    "approve_claim": declared.ClaimApproval,
    "paid_up": declared.Election,
    "name_beneficiaries": parties.Beneficiaries,
    "name_person": parties.Naming,
}


def _page(kind: TransactionType) -> Kind:
    form = _LAYOUTS.get(kind.name, declared.DeclaredForm)
    if issubclass(form, declared.DeclaredForm):
        form = form.of(kind)
    return Kind(kind.label, form, kind.offered)


MENU = {
    group.value: {
        kind.slug or kind.name.replace("_", "-"): _page(kind)
        for kind in TYPES.values()
        if kind.menu is group
    }
    for group in Menu
}
ON_POLICY = {slug: kind for group in MENU.values() for slug, kind in group.items()}

ON_FACT = {
    "correct": Kind(
        "Correct the issue",
        issuing.Correction,
        lambda f: isinstance(f, PolicyWritten) and not f.origin,
    ),
    "move": Kind(
        "Move to another policy", reversing.Move, lambda f: isinstance(f, PaymentReceived)
    ),
    "reverse": Kind("Reverse", reversing.Reversal),
    # What a reversal is called when the money matched no policy.
    "return": Kind("Refund to the sender", reversing.Reversal, lambda fact: False),
}

ON_PERSON = {
    "details": Kind("Change their details", parties.PersonDetails),
    "insure": Kind("New policy on their life", issuing.NewBusiness),
    "own": Kind("New policy for them to own", issuing.NewBusinessForOwner),
}

NEW_BUSINESS = Kind("New business", issuing.NewBusiness)


def policy_action(slug: str, number: str, *, button: bool = False) -> Link:
    return Link(ON_POLICY[slug].label, url("transact", number, slug), button)


def fact_action(slug: str, reference: str, *, button: bool = True) -> Link:
    return Link(ON_FACT[slug].label, url("fact", reference, slug), button)


def offered(view: PolicyView) -> dict[str, list[Link]]:
    menu = {
        title: [policy_action(slug, view.number) for slug, k in group.items() if k.offered(view)]
        for title, group in MENU.items()
    }
    if (
        ON_FACT["correct"].offered(terms := view.policy.terms)
        and terms in view.history.live_facts()
    ):
        menu["Changes"].append(fact_action("correct", terms.reference, button=False))
    return menu


def offered_on_fact(fact: Fact) -> list[Link]:
    return [fact_action(slug, fact.reference) for slug, k in ON_FACT.items() if k.offered(fact)]
