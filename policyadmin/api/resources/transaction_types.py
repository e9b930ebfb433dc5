"""The request for each type of transaction, made from its declaration."""

from typing import ClassVar, get_args

from rest_framework import serializers

from policyadmin.api.declared_fields import serializer_field
from policyadmin.api.fields import (
    OPTIONAL,
    Day,
    Flag,
    Input,
    Money,
    Text,
    Whole,
    optional_text,
)
from policyadmin.api.operations import OneOf, Values, Variant
from policyadmin.api.resources.people import MOST_BENEFICIARIES, Beneficiary, People, Person
from policyadmin.api.resources.policy_shapes import MODES, SEXES, STATUSES
from policyadmin.contracts import facts
from policyadmin.contracts.form import LONGEST_NUMBER, LONGEST_REFERENCE
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.riders import registry as riders
from policyadmin.contracts.terms import STANDARD_CLASS, Mode, Option, PlanKind, Role, Status
from policyadmin.contracts.transaction_type import TransactionType
from policyadmin.intake.reading.limits import OLDEST_AGE
from policyadmin.policies import transactions
from policyadmin.policies.admission import Submission, issue_reference
from policyadmin.policies.transaction_types import TYPES, submissions


class Transaction(Variant):
    kind: ClassVar[TransactionType]

    reference = Text(LONGEST_REFERENCE, help_text="Yours, and unique across the whole book.")
    quote_token = Text(**OPTIONAL, help_text="Post exactly what that quote showed, or nothing.")

    @property
    def content(self) -> Values:
        """What a repeat must match."""
        return {name: v for name, v in self.validated_data.items() if name != "quote_token"}

    def submissions(self) -> list[Submission]:
        values: Values = {
            name: tuple(v) if isinstance(v, list) else v for name, v in self.content.items()
        }
        del values["type"]
        corrects = values.pop("corrects", None)
        made = submissions(self.kind, **values)
        if corrects:
            return transactions.replacement(fact=made[0].fact, number=made[0].number, **corrects)
        return made


class OnPolicy(Transaction):
    policy_number = Text(LONGEST_NUMBER, source="number")


class Correction(Input):
    """An earlier transaction, which is reversed as this one is entered in its place."""

    reference = Text(LONGEST_REFERENCE, source="replaces")
    date = Day(source="on", help_text="The day of the reversal.")
    reason = Text()


class OneFact(OnPolicy):
    corrects = Correction(**OPTIONAL)


class Conversion(Input):
    """Where the old system had the policy on the day that it was taken on."""

    date = Day(source="on")
    status = serializers.ChoiceField(STATUSES, default=Status.IN_FORCE.value)
    loan_balance = Money(default=ZERO)
    suspense = Money(default=ZERO)
    endowment = Money(**OPTIONAL)

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {f.name: serializer_field(f) for f in riders.BALANCES}

    def validate(self, attrs: Values) -> facts.Conversion:
        balances = riders.as_text({f.name: attrs.pop(f.name) for f in riders.BALANCES})
        return facts.Conversion(status=Status(attrs.pop("status")), balances=balances, **attrs)


class Issue(OneFact):
    reference = Text(LONGEST_REFERENCE, required=False, help_text="By default, `issue:NUMBER`.")
    product = Text()
    birth_date = Day()
    sex = serializers.ChoiceField(SEXES)
    face_amount = Money()
    people = People()
    risk_class = Text(default=STANDARD_CLASS)
    state = optional_text(
        help_text="The state whose rules govern the contract, by its two letters or its name. "
        "Other text is kept, and only the rules for every state then apply."
    )
    annual_premium = Money(**OPTIONAL, help_text="In place of the product's rate.")
    premium_mode = serializers.ChoiceField(MODES, default=Mode.ANNUAL.value)
    premium_to_age = Whole(1, OLDEST_AGE, **OPTIONAL)
    plan = serializers.ChoiceField(get_args(PlanKind), **OPTIONAL)
    automatic_premium_loan = Flag(default=False)
    nonforfeiture_option = serializers.ChoiceField(get_args(Option), **OPTIONAL)
    paid_to_date = Day(**OPTIONAL, help_text="Premiums due before this count as paid.")
    delivery_date = Day(**OPTIONAL, source="delivered_on", help_text="When the owner received it.")
    conversion = Conversion(**OPTIONAL)

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {f.name: serializer_field(f) for f in riders.TERMS}

    def validate(self, attrs: Values) -> Values:
        attrs["riders"] = riders.as_text({f.name: attrs.pop(f.name) for f in riders.TERMS})
        usual = {"reference": issue_reference(attrs["number"])}
        return usual | attrs | {"premium_mode": Mode(attrs["premium_mode"])}


class NamePerson(OneFact):
    role = serializers.ChoiceField(get_args(Role))
    person = Person(allow_null=True, help_text="Null gives the role up.")


class NameBeneficiaries(OneFact):
    beneficiaries = serializers.ListField(child=Beneficiary(), max_length=MOST_BENEFICIARIES)


class UpdatePerson(Transaction):
    person = Person()


# The types that take whole people.
_LAYOUTS: dict[str, type[Transaction]] = {
    "issue": Issue,
    "name_person": NamePerson,
    "name_beneficiaries": NameBeneficiaries,
    "update_person": UpdatePerson,
}


def _request(kind: TransactionType) -> type[Transaction]:
    """The class's name is that of its component in the schema: `LoanRepayment`."""
    usual = OneFact if kind.correctable and not kind.build else OnPolicy
    base = _LAYOUTS[kind.name] if kind.nested else usual
    body: Values = {"__doc__": kind.summary, "word": kind.name, "kind": kind}
    if kind.date:
        body["date"] = Day(source="on", help_text=kind.date.help or "The day it takes effect.")
    body |= {field.name: serializer_field(field) for field in kind.fields}
    return type(kind.name.title().replace("_", ""), (base,), body)


ANY_TRANSACTION = OneOf[Transaction]("Transaction", [_request(kind) for kind in TYPES.values()])
