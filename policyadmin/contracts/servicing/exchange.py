"""Converting term insurance to a new policy. The policies layer records the issue named here."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from policyadmin.contracts.abilities import ConversionRight, Convertible
from policyadmin.contracts.accounts import Account, Extra, Transfer, transfer
from policyadmin.contracts.calendar import DAY, spelled
from policyadmin.contracts.contract import Contract
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import ConversionRequested, NumberReserved, Origin, PolicyWritten
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.rider import in_force
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.endings import Settlement, settle
from policyadmin.contracts.servicing.premiums import prepaid, question_prepayment
from policyadmin.contracts.servicing.values import debt_on, values_on
from policyadmin.contracts.terms import Status
from policyadmin.refusal import Refusal


class ConversionGranted(Consequence, frozen=True, kw_only=True):
    """The new policy stands for as long as this does."""

    new_policy_number: str
    # Its reference is left blank, for whoever records it.
    issue: PolicyWritten

    def apply(self, policy: Policy, day: date) -> None:
        policy.converted_to = self.new_policy_number

    def sentence(self) -> str:
        return (
            f"{dollars(self.issue.face_amount)} of coverage was converted to policy "
            f"{self.new_policy_number}, of {self.issue.product}, with no evidence of insurability."
        )


class PolicyConverted(Settlement, frozen=True, kw_only=True):
    formula = (
        "payable = premium paid for later time + any cash value − debt − unpaid premium for the "
        "days before the conversion"
    )
    opening = "The policy ended on its conversion. A refund of"


class PremiumLeftOwing(Consequence, frozen=True, kw_only=True):
    formula = "the unpaid premium for the days before the conversion"

    amount: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        policy.overpaid += self.amount

    def transfers(self) -> list[Transfer]:
        return transfer(Account.OVERPAID, Account.PREMIUMS, self.amount)

    def attention(self) -> str:
        return self.sentence()

    def sentence(self) -> str:
        return (
            f"{dollars(self.amount)} of premium for the days before the conversion is unpaid. It "
            "comes out of any money that the policy holds or is sent."
        )


class OriginNoted(Consequence, frozen=True, kw_only=True):
    advisory = True

    origin: Origin

    def sentence(self) -> str:
        origin = self.origin
        return (
            f"This continues the coverage of policy {origin.number}. The suicide period runs from "
            f"{spelled(origin.issued)}, and the contestable period from "
            f"{spelled(origin.contestable_from)}."
        )


def rights(contract: Contract, policy: Policy) -> list[tuple[Convertible, ConversionRight]]:
    """Of the plan and of each rider, including those that have run out."""
    parts = (contract, *in_force(policy))
    found = ((p, p.conversion_right(policy)) for p in parts if isinstance(p, Convertible))
    return [(part, right) for part, right in found if right]


def convert(run: Run, request: ConversionRequested, check: Callable[[PolicyWritten], None]) -> None:
    """`check` refuses an issue that the new product cannot carry out."""
    run.require_plan_as_written("A conversion")
    policy = run.policy
    part, right = _right_used(run, request)
    if policy.last_paid is None:
        raise Refusal("A conversion is not possible: the first premium has not been paid.")
    face = request.face_amount or right.amount
    if face > right.amount:
        raise Refusal(f"At most {dollars(right.amount)} can be converted, not {dollars(face)}.")
    terms, earlier = policy.terms, policy.terms.origin
    origin = Origin(
        number=request.policy_number,
        issued=policy.suicide_from,
        contestable_from=policy.contestable_from,
        premiums_paid=part.premiums_earned(run) + (earlier.premiums_paid if earlier else ZERO),
    )
    issue = PolicyWritten(
        reference="",
        on=run.day,
        product=request.product,
        product_version=request.product_version,
        birth_date=terms.birth_date,
        sex=terms.sex,
        face_amount=face,
        people=policy.people,
        risk_class=terms.risk_class,
        state=terms.governing_state,
        premium_mode=policy.next_mode or policy.mode,
        riders={k: v for r in in_force(policy) for k, v in r.terms_on_conversion(run).items()},
        origin=origin,
    )
    check(issue)
    run.emit(ConversionGranted(new_policy_number=request.new_policy_number, issue=issue))
    part.give_up(run)


def _right_used(run: Run, request: ConversionRequested) -> tuple[Convertible, ConversionRight]:
    if not (held := rights(run.contract, run.policy)):
        raise Refusal(f"A {run.policy.terms.product} policy has no right of conversion.")
    if not (still_open := [(part, right) for part, right in held if run.day < right.ends]):
        last_day = max(right.ends for _, right in held) - DAY
        raise Refusal(f"The last day for converting the policy was {last_day}.")
    for part, right in still_open:
        if request.product in right.products:
            return part, right
    products = " or ".join(dict.fromkeys(p for _, right in still_open for p in right.products))
    raise Refusal(f"The policy can be converted to {products}, but not to {request.product}.")


def end_policy(run: Run) -> None:
    """For a base plan that is converted. Any part of its face that is not converted ends too."""
    policy, contract, day = run.policy, run.contract, run.day
    question_prepayment(run)
    unearned = contract.billing.unearned(policy, day)
    cash_value = values_on(policy, contract, run.market, day).cash_value
    refund = unearned + prepaid(run)
    value = cash_value - (unearned if contract.has_cash_values else ZERO) + refund
    overdue = contract.billing.owed_at_death(policy, day)
    if (owing := overdue - max(ZERO, value - debt_on(policy, run.rules, day))) > 0:
        run.emit(PremiumLeftOwing(amount=owing))
    extras = (Extra("unearned_premium", refund, Account.PREMIUMS),) if refund else ()
    reason = f"policy {policy.converted_to} took its place"
    settle(run, PolicyConverted, value, Status.CONVERTED, reason, overdue, extras)


def note_origin(run: Run, reserved: NumberReserved) -> None:
    if (origin := run.policy.terms.origin) is None:
        raise Refusal(f"This number was kept for the conversion of policy {reserved.for_policy}.")
    run.emit(OriginNoted(origin=origin))
