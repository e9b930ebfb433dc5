"""Transactions that take several facts, or a figure from the contract, built for `desk`."""

from datetime import date
from decimal import Decimal
from secrets import token_hex
from time import time_ns

from msgspec.structs import replace

from policyadmin.contracts.events import Fact
from policyadmin.contracts.facts import ClaimPaid, ClaimPaymentOrdered, FactReversed, PersonUpdated
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.people import Person
from policyadmin.contracts.servicing.claims import ClaimSettled
from policyadmin.policies import desk
from policyadmin.policies.admission import Submission, on_record
from policyadmin.policies.models import PolicyListing
from policyadmin.refusal import NotFound, Refusal


def new_reference() -> str:
    """For a fact that comes with none. A form keeps one, so that sending it twice posts once.

    Ties within a day go by reference, so it starts with the time: a loan is then made before the
    repayment that a clerk enters after it.
    """
    return f"desk:{time_ns() // 1000:014x}{token_hex(3)}"


def recorded(reference: str) -> Submission:
    found = on_record([reference])
    if reference not in found:
        raise NotFound(f"There is no fact with the reference {reference}.")
    return found[reference]


def reversal(reference: str, reverses: str, on: date, reason: str) -> list[Submission]:
    fact = FactReversed(reference=reference, on=on, reverses=reverses, reason=reason)
    return [Submission(recorded(reverses).number, fact)]


def replacement(
    replaces: str, fact: Fact, on: date, reason: str, number: str | None = None
) -> list[Submission]:
    """Reverse a fact as of `on`, and enter another in its place: a corrected issue, say."""
    reversing = reversal(f"{fact.reference}:reversal", replaces, on, reason)
    return [*reversing, Submission(number or reversing[0].number, replace(fact, replaces=replaces))]


def reassignment(reference: str, payment: str, number: str, reason: str) -> list[Submission]:
    """Move a payment to the right policy. It keeps its date, and no day's cash changes."""
    wrong = recorded(payment)
    if wrong.fact.cash <= 0 or isinstance(wrong.fact, FactReversed):
        raise Refusal(f"{payment} is not money that was received.")
    if not PolicyListing.objects.filter(state_id=number).exists():
        raise NotFound(f"There is no policy {number}.")
    moved = replace(wrong.fact, reference=reference)
    return replacement(payment, moved, wrong.fact.on, reason, number)


def person_update(reference: str, person: Person, on: date) -> list[Submission]:
    """New details for someone, on every policy that they are part of by then."""
    policies = PolicyListing.objects.filter(person_ids__contains=[person.id]).order_by("state_id")
    submissions = [
        Submission(
            policy.number,
            PersonUpdated(
                reference=f"{reference}:{policy.number}",
                on=max(on, policy.issue_date),
                person=person,
            ),
        )
        for policy in policies.exclude(state__last_step=None)
    ]
    if not submissions:
        raise NotFound(f"No issued policy has a person with the id {person.id}.")
    return submissions


def claim_order(reference: str, number: str, on: date) -> list[Submission]:
    """For a file, which leaves the amount to the cycle. It may repeat a clerk's payment."""
    earlier = on_record([reference]).get(reference)
    if earlier and isinstance(earlier.fact, ClaimPaid):
        return claim_payment(reference, number, on)
    return [Submission(number, ClaimPaymentOrdered(reference=reference, on=on))]


def claim_payment(reference: str, number: str, on: date) -> list[Submission]:
    """Pay an approved claim in full, with its interest to the day."""
    if earlier := on_record([reference]).get(reference):
        if isinstance(earlier.fact, ClaimPaymentOrdered):
            return claim_order(reference, number, on)
        amount: Decimal = -earlier.fact.cash
    else:
        trial = desk.quote([Submission(number, ClaimPaid(reference=reference, on=on, amount=ZERO))])
        if trial.refusal:
            raise Refusal(trial.refusal)
        answers = [entry.consequence for entry in trial.effects[0].entries]
        amount = sum((c.total - c.withheld for c in answers if isinstance(c, ClaimSettled)), ZERO)
    return [Submission(number, ClaimPaid(reference=reference, on=on, amount=amount))]
