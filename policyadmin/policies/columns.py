"""The columns that are read off a snapshot. Writing and `verify` both use these."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from anyascii import anyascii

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.figures.standing import status_of
from policyadmin.contracts.history import Snapshot
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.servicing import grace

# Opens a hold that is in the row alone, because the policy's events could not be added to.
UNRECORDED_HOLD = "Nothing could be recorded for this policy."


class Summary(NamedTuple):
    """The last columns of `PolicyState`, in order."""

    status: str = ""
    hold: str = ""
    last_step: date | None = None
    paid_to: date | None = None
    next_anniversary: date | None = None
    next_premium: date | None = None
    cover_ends: date | None = None
    claim: str = ""
    death_benefit: Decimal = ZERO
    loan_balance: Decimal = ZERO
    suspense: Decimal = ZERO
    unapplied: Decimal = ZERO
    payable: Decimal = ZERO


class Listing(NamedTuple):
    """The columns of `Policy`, in order."""

    state_id: str
    product: str
    product_version: int
    issue_date: date
    face_amount: Decimal
    insured_name: str
    owner_name: str
    search_text: str
    person_ids: list[str]
    issue_state: str


def summary(snapshot: Snapshot, data: ReferenceData) -> Summary:
    policy, hold = snapshot.subject, snapshot.hold.reason if snapshot.hold else ""
    unapplied = sum((fact.cash for fact in snapshot.waiting), ZERO) if snapshot.waiting else ZERO
    if policy is None:
        return Summary(hold=hold, unapplied=unapplied)
    claim, covered = policy.claim, policy.covered
    return Summary(
        status_of(snapshot, data, date.max) if snapshot.waiting else policy.status,
        hold,
        policy.position[0] if policy.position else None,
        policy.default.on if policy.default else policy.paid_to,
        policy.next_anniversary if covered else None,
        _next_premium(policy),
        _cover_ends(policy, data) if covered and (policy.unpaid or policy.loan) else None,
        "" if claim is None or claim.paid else "approved" if claim.approved else "reported",
        _death_benefit(policy),
        policy.loan_balance,
        policy.suspense,
        unapplied,
        policy.payable,
    )


def _next_premium(policy: Policy) -> date | None:
    if not policy.as_written:
        return None
    if policy.unpaid:
        return policy.unpaid[0].due
    due = policy.next_bill
    return due if due and policy.annual_premium else None


def _cover_ends(policy: Policy, data: ReferenceData) -> date | None:
    """Where the end waits on a warning, this is the earliest that it can be."""
    if not policy.unpaid or grace.debt_comes_first(policy):
        return grace.debt_deadline(policy)
    rules = data.rules(policy.terms)
    return grace.last_day(policy, rules) or grace.earliest_last_day(policy, rules)


def _death_benefit(policy: Policy) -> Decimal:
    """As last recorded; a variable policy's moves from day to day."""
    if policy.claim:
        return policy.claim.death_benefit
    if not policy.covered:
        return ZERO
    if policy.cover:
        return policy.cover.amount + policy.rider_benefit
    return (
        policy.year.death_benefit + policy.rider_benefit
        if policy.year
        else policy.terms.face_amount
    )


def listing(number: str, policy: Policy) -> Listing:
    terms, people = policy.terms, policy.people
    persons = {person.id: person.name for _, person in people.by_role()}
    return Listing(
        number,
        terms.product,
        terms.product_version,
        terms.on,
        terms.face_amount,
        people.insured.name,
        people.policyholder.name,
        folded(" ".join([number, *dict.fromkeys(persons.values())])),
        list(persons),
        terms.governing_state,
    )


def folded(text: str) -> str:
    """Text as searches compare it: small letters, and no accents."""
    return anyascii(text).lower()
