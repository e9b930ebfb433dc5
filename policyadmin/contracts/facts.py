"""Everything that someone can tell the company about a policy."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.events import Fact, Phase
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.people import Beneficiary, People, Person
from policyadmin.contracts.states import postal_code
from policyadmin.contracts.terms import (
    OPTION_NAMES,
    STANDARD_CLASS,
    ExtensionCause,
    Mode,
    Option,
    PlanKind,
    Role,
    Sex,
    Status,
)


class Conversion(Struct, frozen=True, omit_defaults=True):
    """Where the old system had a policy on the day that it was taken on."""

    on: date
    status: Status = Status.IN_FORCE
    loan_balance: Decimal = ZERO
    suspense: Decimal = ZERO
    endowment: Decimal | None = None
    # Those that the policy's riders ask for, by name.
    balances: dict[str, str] = {}


class Origin(Struct, frozen=True):
    """The policy that this one was converted from, and what carries over from it."""

    number: str
    # The suicide period runs from this.
    issued: date
    contestable_from: date
    premiums_paid: Decimal


class PolicyWritten(Fact, frozen=True, kw_only=True):
    """The contract's terms. `on` is the issue date."""

    phase = Phase.ISSUE

    product: str
    # Pinned when the fact is recorded, so that a later version never touches this policy.
    product_version: int = 0
    birth_date: date
    sex: Sex
    face_amount: Decimal
    people: People
    risk_class: str = STANDARD_CLASS
    # The state whose rules govern the contract, wherever its owner later lives.
    state: str = ""
    annual_premium: Decimal | None = None
    premium_mode: Mode = Mode.ANNUAL
    premium_to_age: int | None = None
    plan: PlanKind | None = None
    automatic_premium_loan: bool = False
    nonforfeiture_option: Option | None = None
    paid_to_date: date | None = None
    # The day on which it was recorded, where the paid-to date then lay ahead.
    entered_on: date | None = None
    conversion: Conversion | None = None
    delivered_on: date | None = None
    # The terms of its riders, by name: see `riders.registry`.
    riders: dict[str, str] = {}
    origin: Origin | None = None

    @property
    def governing_state(self) -> str:
        """The state's code. Release 0.1.0 recorded the API's `state` however it was written."""
        return postal_code(self.state)

    @property
    def taken_on(self) -> bool:
        return self.paid_to_date is not None or self.conversion is not None

    def is_history(self, day: date) -> bool:
        """Whether the old system is taken to have dealt with that day's money."""
        return self.counts_as_paid(day) and day < (self.entered_on or date.max)

    def counts_as_paid(self, due: date) -> bool:
        """Whether the premium due on this day was paid before the policy was taken on."""
        if self.paid_to_date is not None:
            return due < self.paid_to_date
        return self.conversion is not None and due < self.conversion.on

    def sentence(self) -> str:
        return (
            f"A policy of {self.product} for {dollars(self.face_amount)} on the life of "
            f"{self.people.insured.name} was {'taken on' if self.taken_on else 'written'}."
        )


class Receipt(Fact, frozen=True, kw_only=True):
    """A fact that comes with money."""

    amount: Decimal

    @property
    def cash(self) -> Decimal:
        return self.amount


class Disbursement(Fact, frozen=True, kw_only=True):
    """A fact that money has left."""

    phase = Phase.PAYOUT

    amount: Decimal

    @property
    def cash(self) -> Decimal:
        return -self.amount


class PaymentReceived(Receipt, frozen=True, kw_only=True):
    phase = Phase.PAYMENT

    def sentence(self) -> str:
        return f"A payment of {dollars(self.amount)} was received."


class PolicyDelivered(Fact, frozen=True, kw_only=True):
    def sentence(self) -> str:
        return "The policy was delivered to its owner."


class GraceExtensionGranted(Fact, frozen=True, kw_only=True):
    """A supervisor keeps the coverage going. If it has already lapsed, it then never did."""

    until: date
    reason: str

    def sentence(self) -> str:
        return f"Grace was extended through {spelled(self.until)}: {self.reason}"


class GraceExtensionOwed(Fact, frozen=True, kw_only=True):
    """Recorded by the system, and dated before the lapse that it prevents."""

    phase = Phase.NOTICE

    until: date
    cause: ExtensionCause
    # The day of the release or the reversal. A warning sent before it no longer counts.
    warn_from: date | None = None
    # The reference of the reversal, the supervisor's extension or the warning.
    source: str | None = None

    @property
    def rests_on(self) -> str | None:
        return self.source

    def sentence(self) -> str:
        why = {
            "hold": "a hold kept the warning back",
            "reversal": f"the reversal {self.source} left the policy short",
            "supervisor": f"a supervisor extended grace, by {self.source}",
            "warning": "a warning announced that day",
        }
        return f"Coverage is owed through {spelled(self.until)}, because {why[self.cause]}."


class WarningSent(Fact, frozen=True, kw_only=True):
    """Recorded by the system. `on` is the business date of the sending."""

    phase = Phase.NOTICE

    # The due date of the unpaid premium. A warning about the debt has none.
    due: date | None = None
    # The last day of coverage that it announced.
    last_day: date
    role: str
    addressee: str
    # The postal or email address, or the clerk's note of a delivery by hand.
    address: str
    channel: str

    def sentence(self) -> str:
        role = self.role.replace("_", " ")
        return (
            f"A warning that coverage may end after {spelled(self.last_day)} went to the {role}, "
            f"{self.addressee}, by {self.channel}: {self.address}."
        )


class ModeChangeRequested(Fact, frozen=True, kw_only=True):
    premium_mode: Mode

    def sentence(self) -> str:
        return f"The owner asked for {self.premium_mode} premiums."


class OptionsChosen(Fact, frozen=True, kw_only=True):
    """What should happen if a premium is ever left unpaid."""

    automatic_premium_loan: bool
    nonforfeiture_option: Option

    def sentence(self) -> str:
        return "The owner chose what happens if a premium is left unpaid."


class RefundRequested(Fact, frozen=True, kw_only=True):
    phase = Phase.LOAN

    amount: Decimal

    def sentence(self) -> str:
        return f"A refund of {dollars(self.amount)} from suspense was requested."


class AdjustmentRequested(Fact, frozen=True, kw_only=True):
    face_amount: Decimal | None = None
    annual_premium: Decimal | None = None
    premium_to_age: int | None = None
    plan: PlanKind | None = None
    evidence: str = ""

    def sentence(self) -> str:
        asked = (
            self.face_amount and f"a face of {dollars(self.face_amount)}",
            self.annual_premium and f"an annual premium of {dollars(self.annual_premium)}",
            self.plan and f"the {self.plan} plan",
            self.premium_to_age and f"premiums to age {self.premium_to_age}",
        )
        return f"The owner asked for {' and '.join(str(part) for part in asked if part)}."


class LoanRequested(Fact, frozen=True, kw_only=True):
    phase = Phase.LOAN

    amount: Decimal

    def sentence(self) -> str:
        return f"The owner asked to borrow {dollars(self.amount)}."


class LoanRepaymentReceived(Receipt, frozen=True, kw_only=True):
    phase = Phase.LOAN

    def sentence(self) -> str:
        return f"A loan repayment of {dollars(self.amount)} was received."


class NonforfeitureElected(Fact, frozen=True, kw_only=True):
    phase = Phase.ELECTION

    option: Option

    def sentence(self) -> str:
        return f"The owner chose {OPTION_NAMES[self.option]}."


class ReinstatementRequested(Receipt, frozen=True, kw_only=True):
    """`amount` is the money sent with the request; what waits in suspense is used as well."""

    phase = Phase.REINSTATEMENT

    amount: Decimal = ZERO
    evidence: str = ""

    def sentence(self) -> str:
        sent = f", and sent {dollars(self.amount)}" if self.amount else ""
        return f"The owner asked for reinstatement{sent}."


class SurrenderRequested(Fact, frozen=True, kw_only=True):
    phase = Phase.ENDING

    def sentence(self) -> str:
        return "The owner asked to surrender the policy."


class CancellationRequested(Fact, frozen=True, kw_only=True):
    phase = Phase.ENDING

    def sentence(self) -> str:
        return "The owner returned the policy for a refund."


class ConversionRequested(Fact, frozen=True, kw_only=True):
    # After a death on the same day, which the old policy therefore pays.
    phase = Phase.APPROVAL

    product: str
    new_policy_number: str
    face_amount: Decimal | None = None
    # These two are filled in when it is recorded.
    policy_number: str = ""
    product_version: int = 0

    def sentence(self) -> str:
        amount = f" {dollars(self.face_amount)}" if self.face_amount else ""
        return (
            f"The owner asked to convert{amount} to {self.product}, "
            f"as policy {self.new_policy_number}."
        )


class NumberReserved(Fact, frozen=True, kw_only=True):
    """Recorded by the system, under the number that a conversion is to issue."""

    for_policy: str
    # The reference of the request.
    request: str

    def sentence(self) -> str:
        return f"This number was reserved for the conversion of policy {self.for_policy}."


class DeathReported(Fact, frozen=True, kw_only=True):
    """`on` is the date of death."""

    phase = Phase.ENDING

    def sentence(self) -> str:
        return f"The insured was reported to have died on {spelled(self.on)}."


class ClaimApproved(Fact, frozen=True, kw_only=True):
    """The examiner's findings. Birth date and sex are given only where they were misstated."""

    phase = Phase.APPROVAL

    suicide: bool = False
    birth_date: date | None = None
    sex: Sex | None = None
    # The names of beneficiaries who did not survive the insured.
    predeceased: tuple[str, ...] = ()
    # Per 1,000, for the true age and sex, where the product has no rate for them.
    premium_rate: Decimal | None = None
    # Whether a conditional receipt gave coverage, though no premium had been paid.
    conditional_receipt: bool = False
    # Whether the death came within 90 days of an accident, and because of it.
    accidental: bool = False

    def sentence(self) -> str:
        return "The death claim was approved."


class ClaimPaymentOrdered(Fact, frozen=True, kw_only=True):
    """Pay whatever the claim comes to on this day. The cash is in the `ClaimPaid` that follows."""

    # After that payment, so that its rule can tell whether it was carried out.
    phase = Phase.NOTICE

    def sentence(self) -> str:
        return "Payment of the death claim was ordered."


class ClaimPaid(Disbursement, frozen=True, kw_only=True):
    # The reference of the order that this carries out, if any.
    order: str | None = None

    def sentence(self) -> str:
        return f"{dollars(self.amount)} was paid on the death claim."


class PayoutMade(Disbursement, frozen=True, kw_only=True):
    payee: str = ""

    def sentence(self) -> str:
        return f"{dollars(self.amount)} was paid to {self.payee or 'the owner'}."


class OverpaymentReturned(Receipt, frozen=True, kw_only=True):
    phase = Phase.PAYOUT

    def sentence(self) -> str:
        return f"{dollars(self.amount)} that had been overpaid came back."


class PersonNamed(Fact, frozen=True, kw_only=True):
    """Someone takes a role; with no person, the role is given up."""

    role: Role
    person: Person | None = None

    def sentence(self) -> str:
        role = self.role.replace("_", " ")
        if self.person is None:
            return f"The {role} was removed."
        return f"{self.person.name} was named as {role}."


class PersonUpdated(Fact, frozen=True, kw_only=True):
    """A new name, address or email for someone already on the policy."""

    person: Person

    def sentence(self) -> str:
        return f"New details were given for {self.person.name}."


class BeneficiariesNamed(Fact, frozen=True, kw_only=True):
    beneficiaries: tuple[Beneficiary, ...]

    def sentence(self) -> str:
        names = ", ".join(beneficiary.name for beneficiary in self.beneficiaries)
        return f"The owner named the beneficiaries: {names or 'none'}."


class FactReversed(Fact, frozen=True, kw_only=True):
    """Once its date comes, the contract runs as if the other fact had never been."""

    reverses: str
    reason: str
    # The opposite of the other fact's cash, filled in when this is recorded.
    cash_returned: Decimal = ZERO

    @property
    def cash(self) -> Decimal:
        return self.cash_returned

    def sentence(self) -> str:
        return f"{self.reverses} was reversed: {self.reason}"
