"""Every transaction: its name, its form, and when it is worth offering.

The offer only tidies the menu. Whether a transaction is allowed is for the contract to say.
"""

from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

from policyadmin.contracts.events import Fact
from policyadmin.contracts.facts import PaymentReceived, PolicyWritten
from policyadmin.contracts.servicing.suspense import reinstatable_until
from policyadmin.contracts.terms import Status
from policyadmin.office.desk import issuing, parties, reversing, servicing
from policyadmin.office.desk.base import TransactionForm
from policyadmin.office.links import url
from policyadmin.office.parts.cells import Link
from policyadmin.policies.viewing import PolicyView


class Kind(NamedTuple):
    label: str
    form: type[TransactionForm]
    offered: Callable[[Any], object] = lambda subject: True


def _covered(view: PolicyView) -> bool:
    return view.policy.covered


def _paying(view: PolicyView) -> bool:
    policy = view.policy
    return policy.as_written and bool(policy.unpaid or not view.contract.billing.finished(policy))


def _takes_money(view: PolicyView) -> bool:
    return _paying(view) or _revivable(view) or (view.policy.covered and not view.policy.year)


def _revivable(view: PolicyView) -> bool:
    return view.standing.as_of <= (reinstatable_until(view.policy, view.contract.rules) or date.min)


def _adjustable(view: PolicyView) -> bool:
    return view.contract.adjusts and view.policy.as_written


def _may_elect(view: PolicyView) -> bool:
    policy, now = view.policy, view.standing
    if policy.default and policy.covered:
        return (now.as_of - policy.default.on).days <= view.contract.rules.election_days
    return _paying(view) and now.cash_value > 0


def _in_free_look(view: PolicyView) -> bool:
    days = (view.standing.as_of - view.policy.terms.on).days
    return view.policy.covered and days <= view.contract.rules.free_look_days


def _no_death_known(view: PolicyView) -> bool:
    """Even on an ended policy, since the death may have come first."""
    return view.standing.status not in (Status.DEATH_CLAIM, Status.CANCELLED)


def _claim_reported(view: PolicyView) -> bool:
    return bool((claim := view.policy.claim) and not claim.approved)


def _claim_approved(view: PolicyView) -> bool:
    return bool((claim := view.policy.claim) and claim.approved and not claim.paid)


MENU: dict[str, dict[str, Kind]] = {
    "Claim": {
        "approve-claim": Kind("Approve the claim", servicing.ClaimApproval, _claim_reported),
        "pay-claim": Kind("Pay the claim", servicing.ClaimPayment, _claim_approved),
    },
    "Money": {
        "payment": Kind("Take a payment", servicing.Payment, _takes_money),
        "loan": Kind("Make a loan", servicing.Loan, lambda v: v.standing.loan_available),
        "repayment": Kind("Repay the loan", servicing.Repayment, lambda v: v.standing.debt),
        "refund": Kind("Refund from suspense", servicing.Refund, lambda v: v.standing.suspense),
        "payout": Kind("Pay out", servicing.Payout, lambda v: v.standing.payable),
        "overpayment": Kind(
            "Take back an overpayment", servicing.OverpaymentReturn, lambda v: v.standing.overpaid
        ),
    },
    "Changes": {
        "reinstate": Kind("Reinstate", servicing.Reinstatement, _revivable),
        "adjust": Kind("Adjust the policy", servicing.Adjustment, _adjustable),
        "mode": Kind("Change the mode", servicing.ModeChange, _paying),
        "options": Kind("Choose default options", servicing.DefaultOptions, _paying),
        "elect": Kind("Paid-up or extended term", servicing.Election, _may_elect),
        "beneficiaries": Kind("Name beneficiaries", parties.Beneficiaries, _covered),
        "party": Kind("Name an owner or other party", parties.Naming, _covered),
    },
    "Endings": {
        "surrender": Kind("Surrender", servicing.Surrender, _covered),
        "cancel": Kind("Cancel for a refund", servicing.Cancellation, _in_free_look),
        "death": Kind("Report a death", servicing.Death, _no_death_known),
    },
}
ON_POLICY = {slug: kind for group in MENU.values() for slug, kind in group.items()}

ON_FACT = {
    "correct": Kind(
        "Correct the issue", issuing.Correction, lambda f: isinstance(f, PolicyWritten)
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
    if view.policy.terms in view.history.live_facts():
        menu["Changes"].append(fact_action("correct", view.policy.terms.reference, button=False))
    return menu


def offered_on_fact(fact: Fact) -> list[Link]:
    return [fact_action(slug, fact.reference) for slug, k in ON_FACT.items() if k.offered(fact)]
