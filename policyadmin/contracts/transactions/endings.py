"""Surrender, cancellation, and a death with its claim."""

from collections.abc import Mapping
from datetime import date

from policyadmin.contracts import facts
from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.fields import (
    SEXES,
    BirthDate,
    Choice,
    Day,
    Flag,
    Names,
    Number,
)
from policyadmin.contracts.figures.riders import riders_at_death
from policyadmin.contracts.money import dollars
from policyadmin.contracts.rider import Rider
from policyadmin.contracts.riders.registry import FINDINGS
from policyadmin.contracts.servicing.endings import in_free_look
from policyadmin.contracts.terms import Status
from policyadmin.contracts.transaction_type import (
    Approval,
    Hint,
    Menu,
    Situation,
    TransactionType,
)
from policyadmin.contracts.transactions import offers


def _in_free_look(at: Situation) -> bool:
    return at.policy.covered and in_free_look(at.policy, at.rules, at.standing.as_of)


def _no_death_known(at: Situation) -> bool:
    """Even on an ended policy, since the death may have come first."""
    return at.standing.status not in (Status.DEATH_CLAIM, Status.CANCELLED)


def _as_stated(at: Situation, on: date) -> Mapping[str, Hint]:
    findings = {field.name: Hint(omitted=True) for field in FINDINGS}
    for rider in riders_at_death(at.policy, at.contract, at.market):
        if amount := rider.contingent_benefit:
            adds = Hint(f"It adds the {rider.label.lower()} of {dollars(amount)}.")
            findings |= {field.name: adds for field in Rider.named(rider.name).findings}
    return findings | {
        "birth_date": Hint(f"Stated as {spelled(at.policy.terms.birth_date)}."),
        "predeceased": Hint(choices=[named.name for named in at.policy.people.beneficiaries]),
    }


TYPES = (
    TransactionType(
        "surrender",
        facts.SurrenderRequested,
        "Ends the policy for its cash value, less any debt.",
        menu=Menu.ENDINGS,
        label="Surrender",
        offered=offers.covered,
    ),
    TransactionType(
        "cancel",
        facts.CancellationRequested,
        "The owner returns a new policy for a refund.",
        menu=Menu.ENDINGS,
        label="Cancel for a refund",
        offered=_in_free_look,
    ),
    TransactionType(
        "death",
        facts.DeathReported,
        "Opens a claim. The date is the date of death.",
        date=Day("on", label="Date of death", help="Whatever was processed after it is undone."),
        menu=Menu.ENDINGS,
        label="Report a death",
        offered=_no_death_known,
        hints=lambda at, on: {"on": Hint(initial="")},
    ),
    TransactionType(
        "approve_claim",
        facts.ClaimApproved,
        "The examiner's findings. Give a birth date or a sex only if it was misstated.",
        (
            BirthDate("birth_date", label="True date of birth", default=None),
            Choice(
                "sex",
                SEXES,
                label="True sex",
                blank="As stated",
                synonyms={"female": "F", "male": "M"},
                default=None,
            ),
            Number(
                "premium_rate",
                label="True premium rate per 1,000",
                help="Only if the product has no rate for the true age and sex.",
                default=None,
            ),
            Flag("suicide", label="The death was a suicide", default=False),
            Flag(
                "conditional_receipt",
                label="A conditional receipt gave coverage before any premium was paid",
                default=False,
            ),
            Names("predeceased", label="Beneficiaries who did not survive the insured", default=()),
            *FINDINGS,
        ),
        approval=Approval.ALWAYS,
        approval_reason="A second person approves every claim.",
        menu=Menu.CLAIM,
        label="Approve the claim",
        offered=lambda at: (claim := at.policy.claim) and not claim.approved,
        hints=_as_stated,
    ),
    # Its amount is the contract's, so `policies` adds how it is built.
    TransactionType(
        "pay_claim",
        facts.ClaimPaid,
        "Pays an approved claim in full, with its interest to the date.",
        date=Day("on", label="Date paid", help="Interest runs from the death to this day."),
        approval=Approval.ABOVE_LIMIT,
        menu=Menu.CLAIM,
        label="Pay the claim",
        offered=lambda at: (claim := at.policy.claim) and claim.approved and not claim.paid,
    ),
)
