"""The people on a policy."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec import Struct


class Address(Struct, frozen=True, omit_defaults=True):
    street: str = ""
    city: str = ""
    state: str = ""
    zip: str = ""

    def lines(self) -> list[str]:
        town = ", ".join(part for part in (self.city, f"{self.state} {self.zip}".strip()) if part)
        return [line for line in (self.street, town) if line]


class Person(Struct, frozen=True, omit_defaults=True):
    """Someone as one policy knows them. The same `id` on several policies is the same person."""

    id: str
    name: str
    address: Address | None = None
    email: str = ""
    notices_by_email: bool = False


class Beneficiary(Struct, frozen=True, omit_defaults=True):
    name: str
    # A weight among the beneficiaries of the same class; equal weights share equally.
    share: Decimal = Decimal(100)
    contingent: bool = False


class People(Struct, frozen=True, omit_defaults=True):
    """The insured owns the policy, and the owner pays for it, unless someone else is named."""

    insured: Person
    owner: Person | None = None
    payer: Person | None = None
    assignee: Person | None = None
    # Is sent a copy of each lapse warning.
    third_party: Person | None = None
    beneficiaries: tuple[Beneficiary, ...] = ()

    @property
    def policyholder(self) -> Person:
        return self.owner or self.insured

    @property
    def billed(self) -> Person:
        return self.payer or self.policyholder

    def by_role(self) -> Iterator[tuple[str, Person]]:
        for role in ("insured", "owner", "payer", "assignee", "third_party"):
            if person := getattr(self, role):
                yield role, person
