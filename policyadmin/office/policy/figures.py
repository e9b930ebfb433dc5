"""The values that a caller asks for first, and the terms of the contract."""

from typing import Any, NamedTuple

from django.http import HttpRequest

from policyadmin.contracts.money import dollars, percent
from policyadmin.contracts.terms import OPTION_NAMES
from policyadmin.office.links import policy_url
from policyadmin.office.panels import panel
from policyadmin.office.parts.cells import Link, day
from policyadmin.office.parts.tables import Details
from policyadmin.policies.viewing import PolicyView
from policyadmin.reference.rule_settings import place_name


class Figure(NamedTuple):
    label: str
    value: str
    note: str = ""


def headline(view: PolicyView) -> list[Figure]:
    now, cover = view.standing, view.policy.cover
    expires = f"Until {day(cover.expires)}" if cover and cover.expires else ""
    surrender = f"{dollars(now.net_surrender_value)} on surrender" if view.policy.covered else ""
    borrow = f"May borrow {dollars(now.loan_available)}" if now.loan_available else ""
    occasional = {"In suspense": now.suspense, "Payable": now.payable, "Overpaid": now.overpaid}
    return [
        Figure("Death benefit", dollars(now.death_benefit), expires or _claim(view)),
        Figure("Cash value", dollars(now.cash_value), surrender),
        Figure("Loan and interest", dollars(now.debt), borrow),
        Figure("Paid to", day(now.paid_to_date), _premium(view)),
        *(Figure(label, dollars(amount)) for label, amount in occasional.items() if amount),
    ]


def _claim(view: PolicyView) -> str:
    claim = view.policy.claim
    if claim is None:
        return f"Face at issue {dollars(view.policy.terms.face_amount)}"
    stage = "paid" if claim.paid else "approved" if claim.approved else "reported"
    return f"Claim {stage}{', contestable' if claim.contestable else ''}"


def _premium(view: PolicyView) -> str:
    now, mode = view.standing, view.policy.mode
    if now.overdue_premium:
        return f"{dollars(now.overdue_premium)} is due"
    if not now.annual_premium:
        return "No premium is due"
    return f"{dollars(view.servicing.modal_premium(now.annual_premium, mode))} {mode}"


def _if_unpaid(view: PolicyView) -> str:
    if not view.contract.has_cash_values:
        return "the policy lapses"
    policy = view.policy
    chosen = policy.nonforfeiture_option or view.servicing.nonforfeiture_option
    barred = not all(rider.allows_extended_term for rider in policy.riders)
    option = OPTION_NAMES["paid_up" if barred else chosen]
    return f"automatic premium loan, then {option}" if policy.automatic_premium_loan else option


def _policy_link(number: str | None) -> Link | None:
    return Link(number, policy_url(number)) if number else None


@panel("terms", "Terms", "office/policy/details.html", order=35)
def terms(request: HttpRequest, view: PolicyView) -> dict[str, Any]:
    policy, written, rules = view.policy, view.policy.terms, view.servicing
    premium = view.standing.annual_premium
    if_unpaid = _if_unpaid(view)
    pairs: list[tuple[str, object]] = [
        ("Converted from", _policy_link(written.origin.number if written.origin else None)),
        ("Converted to", _policy_link(policy.converted_to)),
        ("Product", f"{written.product}, version {written.product_version}"),
        ("Face at issue", dollars(written.face_amount)),
        ("Born", written.birth_date),
        ("Age at issue", view.contract.age),
        ("Sex", "Male" if written.sex == "M" else "Female"),
        ("Risk class", written.risk_class.replace("_", " ").capitalize()),
        ("Governing state", place_name(written.governing_state)),
        ("Next anniversary", policy.next_anniversary if policy.covered else None),
        ("Annual premium", dollars(premium) if premium else None),
        ("Changing to", f"{policy.next_mode} premiums" if policy.next_mode else None),
        ("If a premium is unpaid", if_unpaid.capitalize() if premium else None),
        ("Loan rate", percent(rules.loan_rate) if view.contract.has_cash_values else None),
    ]
    return {"details": Details(pairs)}
