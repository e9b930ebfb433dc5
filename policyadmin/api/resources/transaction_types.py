"""Every type of transaction, and the facts that it stands for. The words are those of the files."""

from typing import Any, ClassVar, get_args

from rest_framework import serializers

from policyadmin.api.fields import OPTIONAL, Day, Flag, Input, Money, Text, Whole, optional_text
from policyadmin.api.operations import OneOf, Values, Variant
from policyadmin.api.resources.people import MOST_BENEFICIARIES, Beneficiary, People, Person
from policyadmin.api.resources.policy_shapes import MODES, SEXES, STATUSES
from policyadmin.contracts import facts
from policyadmin.contracts.events import Fact
from policyadmin.contracts.form import LONGEST_NUMBER, LONGEST_REFERENCE
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.terms import STANDARD_CLASS, Mode, Option, PlanKind, Role, Status
from policyadmin.intake.reading.limits import OLDEST_AGE
from policyadmin.policies import transactions
from policyadmin.policies.admission import Submission, issue_reference


class Transaction(Variant):
    reference = Text(LONGEST_REFERENCE, help_text="Yours, and unique across the whole book.")
    quote_token = Text(**OPTIONAL, help_text="Post exactly what that quote showed, or nothing.")

    @property
    def content(self) -> Values:
        """What a repeat must match."""
        return {name: v for name, v in self.validated_data.items() if name != "quote_token"}

    def submissions(self) -> list[Submission]:
        return self.build(**{name: v for name, v in self.content.items() if name != "type"})

    def build(self, **values: Any) -> list[Submission]:
        raise NotImplementedError


class OnPolicy(Transaction):
    policy_number = Text(LONGEST_NUMBER, source="number")
    date = Day(source="on", help_text="The day on which it takes effect.")


class Correction(Input):
    """An earlier transaction, which is reversed as this one is entered in its place."""

    reference = Text(LONGEST_REFERENCE, source="replaces")
    date = Day(source="on", help_text="The day of the reversal.")
    reason = Text()


class OneFact(OnPolicy):
    corrects = Correction(**OPTIONAL)

    makes: ClassVar[type[Fact]]

    def build(self, **values: Any) -> list[Submission]:
        number, corrects = values.pop("number"), values.pop("corrects")
        fact = self.fact({n: tuple(v) if isinstance(v, list) else v for n, v in values.items()})
        if corrects:
            return transactions.replacement(fact=fact, number=number, **corrects)
        return [Submission(number, fact)]

    def fact(self, values: Values) -> Fact:
        return self.makes(**values)


class Conversion(Input):
    """Where the old system had the policy on the day that it was taken on."""

    date = Day(source="on")
    status = serializers.ChoiceField(STATUSES, default=Status.IN_FORCE.value)
    loan_balance = Money(default=ZERO)
    suspense = Money(default=ZERO)
    endowment = Money(**OPTIONAL)

    def validate(self, attrs: Values) -> facts.Conversion:
        return facts.Conversion(status=Status(attrs.pop("status")), **attrs)


class Issue(OneFact):
    """New business, or a policy taken on in force. `date` is the issue date."""

    word, makes = "issue", facts.PolicyWritten

    reference = Text(LONGEST_REFERENCE, required=False, help_text="By default, `issue:NUMBER`.")
    product = Text()
    birth_date = Day()
    sex = serializers.ChoiceField(SEXES)
    face_amount = Money()
    people = People()
    risk_class = Text(default=STANDARD_CLASS)
    state = optional_text(help_text="The state whose rules govern the contract.")
    annual_premium = Money(**OPTIONAL, help_text="In place of the product's rate.")
    premium_mode = serializers.ChoiceField(MODES, default=Mode.ANNUAL.value)
    premium_to_age = Whole(1, OLDEST_AGE, **OPTIONAL)
    plan = serializers.ChoiceField(get_args(PlanKind), **OPTIONAL)
    automatic_premium_loan = Flag(default=False)
    nonforfeiture_option = serializers.ChoiceField(get_args(Option), **OPTIONAL)
    paid_to_date = Day(**OPTIONAL, help_text="Premiums due before this count as paid.")
    conversion = Conversion(**OPTIONAL)

    def validate(self, attrs: Values) -> Values:
        usual = {"reference": issue_reference(attrs["number"])}
        return usual | attrs | {"premium_mode": Mode(attrs["premium_mode"])}


class Payment(OneFact):
    """A premium. One for an unknown number waits among the unmatched money."""

    word, makes = "payment", facts.PaymentReceived

    amount = Money()


class Adjust(OneFact):
    word, makes = "adjust", facts.AdjustmentRequested

    annual_premium = Money(**OPTIONAL, help_text="Gross.")
    face_amount = Money(**OPTIONAL)
    premium_to_age = Whole(1, OLDEST_AGE, **OPTIONAL)
    plan = serializers.ChoiceField(get_args(PlanKind), **OPTIONAL)
    evidence = optional_text(help_text="Of insurability, which a rise in risk needs.")


class Loan(OneFact):
    word, makes = "loan", facts.LoanRequested

    amount = Money()


class LoanRepayment(OneFact):
    word, makes = "loan_repayment", facts.LoanRepaymentReceived

    amount = Money()


class Surrender(OneFact):
    word, makes = "surrender", facts.SurrenderRequested


class Cancel(OneFact):
    """The owner returns a new policy for a refund."""

    word, makes = "cancel", facts.CancellationRequested


class Death(OneFact):
    """`date` is the date of death."""

    word, makes = "death", facts.DeathReported


class PaidUp(OneFact):
    word = "paid_up"

    def fact(self, values: Values) -> Fact:
        return facts.NonforfeitureElected(**values, option="paid_up")


class ExtendedTerm(OneFact):
    word = "extended_term"

    def fact(self, values: Values) -> Fact:
        return facts.NonforfeitureElected(**values, option="extended_term")


class Reinstate(OneFact):
    word, makes = "reinstate", facts.ReinstatementRequested

    amount = Money(default=ZERO, help_text="Sent with the request. Suspense is used as well.")
    evidence = optional_text(help_text="Of insurability.")


class Refund(OneFact):
    """Makes money in suspense payable."""

    word, makes = "refund", facts.RefundRequested

    amount = Money()


class Payout(OneFact):
    """Money that was payable has left."""

    word, makes = "payout", facts.PayoutMade

    amount = Money()
    payee = optional_text(help_text="By default, the owner.")


class OverpaymentReturn(OneFact):
    word, makes = "overpayment_return", facts.OverpaymentReturned

    amount = Money()


class ChangeMode(OneFact):
    word, makes = "change_mode", facts.ModeChangeRequested

    premium_mode = serializers.ChoiceField(MODES)

    def validate_premium_mode(self, word: str) -> Mode:
        return Mode(word)


class ChooseOptions(OneFact):
    """What happens if a premium is ever left unpaid."""

    word, makes = "choose_options", facts.OptionsChosen

    automatic_premium_loan = Flag()
    nonforfeiture_option = serializers.ChoiceField(get_args(Option))


class NamePerson(OneFact):
    word, makes = "name_person", facts.PersonNamed

    role = serializers.ChoiceField(get_args(Role))
    person = Person(allow_null=True, help_text="Null gives the role up.")


class NameBeneficiaries(OneFact):
    word, makes = "name_beneficiaries", facts.BeneficiariesNamed

    beneficiaries = serializers.ListField(child=Beneficiary(), max_length=MOST_BENEFICIARIES)


class ApproveClaim(OneFact):
    """The examiner's findings. Give a birth date or a sex only if it was misstated."""

    word, makes = "approve_claim", facts.ClaimApproved

    suicide = Flag(default=False)
    birth_date = Day(**OPTIONAL)
    sex = serializers.ChoiceField(SEXES, **OPTIONAL)
    predeceased = serializers.ListField(child=Text(), default=list, max_length=MOST_BENEFICIARIES)


class PayClaim(OnPolicy):
    """Pays an approved claim in full, with its interest to `date`."""

    word = "pay_claim"

    def build(self, **values: Any) -> list[Submission]:
        return transactions.claim_payment(**values)


class Reverse(OnPolicy):
    word = "reverse"

    reverses = Text(LONGEST_REFERENCE, help_text="The reference of what is undone.")
    reason = Text()

    def build(self, **values: Any) -> list[Submission]:
        return [Submission(values.pop("number"), facts.FactReversed(**values))]


class Reassign(Transaction):
    """Moves a payment to the right policy. It keeps its date."""

    word = "reassign"

    policy_number = Text(LONGEST_NUMBER, source="number", help_text="The right policy.")
    payment = Text(LONGEST_REFERENCE, help_text="The payment's reference.")
    reason = Text()

    def build(self, **values: Any) -> list[Submission]:
        return transactions.reassignment(**values)


class UpdatePerson(Transaction):
    """All of someone's details anew, on every policy that has their id."""

    word = "update_person"

    date = Day(source="on")
    person = Person()

    def build(self, **values: Any) -> list[Submission]:
        return transactions.person_update(**values)


ANY_TRANSACTION = OneOf[Transaction](
    "Transaction",
    [
        *(Issue, Payment, Adjust, Loan, LoanRepayment, Refund, Payout, OverpaymentReturn),
        *(PaidUp, ExtendedTerm, Reinstate, Surrender, Cancel, Death, ApproveClaim, PayClaim),
        *(ChangeMode, ChooseOptions, NamePerson, NameBeneficiaries, UpdatePerson),
        *(Reverse, Reassign),
    ],
)
