"""Changes to a policy that goes on."""

from collections.abc import Mapping
from datetime import date

from policyadmin.contracts import facts
from policyadmin.contracts.abilities import Adjustable
from policyadmin.contracts.fields import (
    MODE_SYNONYMS,
    MODES,
    OPTIONS,
    PLANS,
    Choice,
    Day,
    Flag,
    Money,
    Text,
    Years,
)
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.terms import Status
from policyadmin.contracts.transaction_type import (
    Approval,
    Hint,
    Menu,
    Situation,
    TransactionType,
)
from policyadmin.contracts.transactions import offers


def _present_terms(at: Situation, on: date) -> Mapping[str, Hint]:
    return {
        "face_amount": Hint(f"Now {dollars(at.standing.death_benefit)}."),
        "annual_premium": Hint(f"Now {dollars(at.standing.annual_premium)}."),
    }


def _present_options(at: Situation, on: date) -> Mapping[str, Hint]:
    option = at.policy.nonforfeiture_option or at.contract.rules.nonforfeiture_option
    return {
        "nonforfeiture_option": Hint(initial=option),
        "automatic_premium_loan": Hint(initial=at.policy.automatic_premium_loan),
    }


def _may_elect(at: Situation) -> bool:
    policy, now = at.policy, at.standing
    if policy.default and policy.covered:
        return (now.as_of - policy.default.on).days <= at.rules.on(policy.default.on).election_days
    return offers.paying(at) and now.cash_value > 0


def _short_of_time(at: Situation) -> bool:
    """Coverage is about to end, or has ended, for want of a premium or a loan repayment."""
    policy = at.policy
    if policy.status is Status.CANCELLED:
        return not policy.premiums_paid
    if policy.status in (Status.IN_GRACE, Status.LAPSED):
        return True
    defaulted = policy.default and policy.default.unpaid
    return policy.covered and bool(defaulted or (policy.loan and policy.loan.deadline))


def _undelivered(at: Situation) -> bool:
    policy = at.policy
    return policy.as_written and policy.duration < 1 and policy.delivered_on is None


TYPES = (
    TransactionType(
        "deliver",
        facts.PolicyDelivered,
        "The policy has reached its owner. The free look runs from this date.",
        date=Day("on", label="Date delivered", help="The free look runs from this day."),
        menu=Menu.CHANGES,
        label="Record the delivery",
        offered=_undelivered,
    ),
    TransactionType(
        "extend_grace",
        facts.GraceExtensionGranted,
        "Keeps the coverage going. If the policy has already lapsed, the lapse is undone.",
        (Day("until", label="Extend through", help="The last day of grace."), Text("reason")),
        approval=Approval.UNLESS_SUPERVISOR,
        approval_reason="Only a supervisor may extend grace, or take an extension back.",
        menu=Menu.CHANGES,
        label="Extend the grace period",
        offered=_short_of_time,
    ),
    TransactionType(
        "reinstate",
        facts.ReinstatementRequested,
        "Restores a policy whose premiums stopped.",
        (
            Money(
                "amount",
                label="Amount received",
                help="Sent with the request. Suspense is used as well.",
                default=ZERO,
                may_be_zero=True,
                required_on_page=True,
            ),
            Text(
                "evidence",
                label="Evidence of insurability",
                help="Say what was received.",
                default="",
                required_on_page=True,
            ),
        ),
        synonyms=("reinstatement",),
        menu=Menu.CHANGES,
        label="Reinstate",
        offered=offers.reinstatable,
    ),
    TransactionType(
        "adjust",
        facts.AdjustmentRequested,
        "Changes the face, the annual gross premium or the plan of an adjustable policy.",
        (
            Money("annual_premium", help="Gross.", default=None, file_column="amount"),
            Money("face_amount", default=None),
            Years("premium_to_age", label="Premiums to age", default=None),
            Choice(
                "plan",
                PLANS,
                blank="As it is, or as the rest allow",
                synonyms={"whole_life": "life"},
                default=None,
            ),
            Text(
                "evidence",
                label="Evidence of insurability",
                help="Needed if the face rises.",
                default="",
            ),
        ),
        date=Day(
            "on", label="Date requested", help="The change starts on the anniversary after this."
        ),
        needs_one_of=("annual_premium", "face_amount", "premium_to_age", "plan"),
        synonyms=("adjustment",),
        menu=Menu.CHANGES,
        label="Adjust the policy",
        offered=lambda at: isinstance(at.contract, Adjustable) and at.policy.as_written,
        hints=_present_terms,
    ),
    TransactionType(
        "change_mode",
        facts.ModeChangeRequested,
        "Changes how often premiums are due.",
        (Choice("premium_mode", MODES, label="New mode", synonyms=MODE_SYNONYMS),),
        menu=Menu.CHANGES,
        label="Change the mode",
        slug="mode",
        offered=offers.paying,
        hints=lambda at, on: {"premium_mode": Hint(initial=at.policy.next_mode or at.policy.mode)},
    ),
    TransactionType(
        "choose_options",
        facts.OptionsChosen,
        "Says what happens if a premium is ever left unpaid.",
        (
            Choice("nonforfeiture_option", OPTIONS, label="The cash value buys"),
            Flag(
                "automatic_premium_loan",
                label="First borrow the premium, while the cash value allows",
            ),
        ),
        menu=Menu.CHANGES,
        label="Choose default options",
        slug="options",
        offered=offers.paying_for_values,
        hints=_present_options,
    ),
    # One page serves both elections.
    TransactionType(
        "paid_up",
        facts.NonforfeitureElected,
        "Stops premiums, and buys reduced paid-up insurance with the cash value.",
        fixed={"option": "paid_up"},
        menu=Menu.CHANGES,
        label="Paid-up or extended term",
        slug="elect",
        offered=_may_elect,
    ),
    TransactionType(
        "extended_term",
        facts.NonforfeitureElected,
        "Stops premiums, and buys extended term insurance with the cash value.",
        fixed={"option": "extended_term"},
    ),
    TransactionType(
        "name_beneficiaries",
        facts.BeneficiariesNamed,
        "Replaces the list of beneficiaries.",
        nested=True,
        menu=Menu.CHANGES,
        label="Name beneficiaries",
        slug="beneficiaries",
        offered=offers.covered,
    ),
    TransactionType(
        "name_person",
        facts.PersonNamed,
        "Names or removes an owner, a payer, an assignee or a third party.",
        nested=True,
        menu=Menu.CHANGES,
        label="Name an owner or other party",
        slug="party",
        offered=offers.covered,
    ),
)
