"""The people on a policy, in the same form whether they are sent or read."""

from decimal import Decimal

from rest_framework import serializers

from policyadmin.api.fields import OPTIONAL, Figure, Flag, Input, Text, optional_text
from policyadmin.api.operations import Values
from policyadmin.contracts import people

MOST_BENEFICIARIES = 50


class Address(Input):
    street = optional_text()
    city = optional_text()
    state = optional_text()
    zip = optional_text()

    def validate(self, attrs: Values) -> people.Address:
        return people.Address(**attrs)


class Person(Input):
    id = Text(help_text="The same id on several policies is the same person.")
    name = Text()
    address = Address(**OPTIONAL)
    email = optional_text(254)
    notices_by_email = Flag(default=False)

    def validate(self, attrs: Values) -> people.Person:
        return people.Person(**attrs)


class Beneficiary(Input):
    name = Text()
    share = Figure(default=Decimal(100), help_text="A weight within its class, up to 100.")
    contingent = Flag(default=False)

    def validate(self, attrs: Values) -> people.Beneficiary:
        return people.Beneficiary(**attrs)


class People(Input):
    """The insured owns the policy, and the owner pays for it, unless someone else is named."""

    insured = Person()
    owner = Person(**OPTIONAL)
    payer = Person(**OPTIONAL)
    assignee = Person(**OPTIONAL)
    third_party = Person(**OPTIONAL, help_text="Is sent a copy of each lapse warning.")
    beneficiaries = serializers.ListField(
        child=Beneficiary(), default=list, max_length=MOST_BENEFICIARIES
    )

    def validate(self, attrs: Values) -> people.People:
        return people.People(beneficiaries=tuple(attrs.pop("beneficiaries")), **attrs)
