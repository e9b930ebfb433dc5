"""Forms for the people on a policy."""

from decimal import Decimal
from typing import Any, get_args

from django import forms

from policyadmin.contracts import facts
from policyadmin.contracts.people import Address, Beneficiary, Person
from policyadmin.contracts.terms import Role
from policyadmin.office.desk.base import TransactionForm
from policyadmin.office.forms import LineField
from policyadmin.policies import transactions
from policyadmin.policies.admission import Submission

_ADDRESS = ("street", "city", "state", "zip")
_SPARE_ROWS, _LEAST_ROWS = 2, 4


class StateField(forms.RegexField):
    def __init__(self, **options: Any) -> None:
        wrong = {"invalid": "Enter two letters, such as OH."}
        super().__init__(r"^[A-Z]{2}\Z", required=False, error_messages=wrong, **options)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").strip().upper()


class PersonFields:
    """The fields for one person within a form, named with a prefix."""

    def __init__(self, form: forms.Form, prefix: str = "") -> None:
        self.form, self.prefix = form, prefix

    def add(
        self, person: Person | None, label: str, *, required: bool, fixed: bool = False
    ) -> None:
        fields = {
            "name": LineField(label=label, required=required),
            "email": forms.EmailField(label="Email", required=False),
            "street": LineField(label="Street", required=False),
            "city": LineField(label="City", required=False),
            "state": StateField(label="State"),
            "zip": LineField(10, label="ZIP code", required=False),
            "notices_by_email": forms.BooleanField(label="Send notices by email", required=False),
        }
        for name, field in fields.items():
            field.disabled = fixed
            holder = person.address if person and name in _ADDRESS else person
            field.initial = getattr(holder, name, None)
            self.form.fields[self.prefix + name] = field

    def check(self) -> None:
        if self._given("notices_by_email") and self._given("email") == "":
            self.form.add_error(f"{self.prefix}email", "Notices by email need an address.")
        if self._given("name") == "" and any(map(self._given, ("email", *_ADDRESS))):
            self.form.add_error(f"{self.prefix}name", "Say whose details these are.")

    def person(self, person_id: str) -> Person | None:
        if not self._given("name"):
            return None
        parts = [self._given(name) for name in _ADDRESS]
        address = Address(*parts) if any(parts) else None
        by_email = self._given("notices_by_email")
        return Person(person_id, self._given("name"), address, self._given("email"), by_email)

    def _given(self, name: str) -> Any:
        return self.form.cleaned_data.get(self.prefix + name)


class Naming(TransactionForm):
    legends = {"If it is someone new": "name"}
    NEW, NOBODY = "new", "nobody"

    role = forms.ChoiceField(
        choices=[(role, role.replace("_", " ").capitalize()) for role in get_args(Role)],
        help_text="A third party is sent a copy of each lapse warning.",
    )
    who = forms.ChoiceField(label="Who takes it")

    def prepare(self) -> None:
        # Everyone who has ever been on the policy, so that a second click finds the same choice.
        named = (getattr(fact, "person", None) for fact in self.view.history.facts.values())
        written, present = self.view.policy.terms.people, self.view.policy.people
        everyone = [*dict(written.by_role()).values(), *named, *dict(present.by_role()).values()]
        self.known = {f"id:{person.id}": person for person in everyone if person}
        field: Any = self.fields["who"]
        field.choices = [
            (self.NEW, "Someone new"),
            *((key, person.name) for key, person in self.known.items()),
            (self.NOBODY, "Nobody: remove the present one"),
        ]
        PersonFields(self).add(None, "Name", required=False)

    def clean(self) -> None:
        PersonFields(self).check()
        who, name = self.cleaned_data.get("who"), self.cleaned_data.get("name")
        if who == self.NEW and name == "":
            self.add_error("name", "Give the new person's name.")
        elif who not in (None, self.NEW) and name:
            self.add_error("name", "Leave this blank, or choose someone new above.")

    def submissions(self) -> list[Submission]:
        given = self.cleaned_data
        person = self.known.get(given["who"]) or PersonFields(self).person(given["reference"])
        return self.as_fact(facts.PersonNamed, role=given["role"], person=person)


class PersonDetails(TransactionForm):
    def prepare(self) -> None:
        PersonFields(self).add(self.subject.person, "Name", required=True)

    def clean(self) -> None:
        PersonFields(self).check()

    def submissions(self) -> list[Submission]:
        person = self.subject.person and PersonFields(self).person(self.subject.person.id)
        assert person is not None
        given = self.cleaned_data
        return transactions.person_update(given["reference"], person, given["on"])


class Beneficiaries(TransactionForm):
    """The list replaces the one on record. A row with no name is left out."""

    legends = {"Beneficiaries": "name_1"}
    layout = "in-threes"

    def prepare(self) -> None:
        present = self.view.policy.people.beneficiaries
        sent = sum(name.startswith("name_") for name in self.data)
        self.rows = range(1, (sent or max(_LEAST_ROWS, len(present) + _SPARE_ROWS)) + 1)
        ranks = [("", "Primary"), ("contingent", "Contingent")]
        for row in self.rows:
            self.fields[f"name_{row}"] = LineField(label=f"Beneficiary {row}", required=False)
            self.fields[f"rank_{row}"] = forms.ChoiceField(
                label=f"Class of {row}", choices=ranks, required=False
            )
            self.fields[f"share_{row}"] = forms.DecimalField(
                label=f"Share of {row}, %",
                min_value=Decimal("0.01"),
                max_value=100,
                decimal_places=2,
                required=False,
            )
        for row, named in enumerate(present, 1):
            self.initial[f"name_{row}"] = named.name
            self.initial[f"rank_{row}"] = "contingent" if named.contingent else ""
            self.initial[f"share_{row}"] = None if named.share == 100 else named.share

    def clean(self) -> None:
        for rank in () if self.errors else ("", "contingent"):
            shares = [share for _, of, share in self._given() if of == rank]
            if any(shares) and not (all(shares) and sum(shares) == 100):
                raise forms.ValidationError(
                    f"The {rank or 'primary'} shares must add up to 100, "
                    "or all be left blank to share equally."
                )

    def submissions(self) -> list[Submission]:
        named = (
            Beneficiary(name, share or Decimal(100), bool(rank))
            for name, rank, share in self._given()
        )
        return self.as_fact(facts.BeneficiariesNamed, beneficiaries=tuple(named))

    def _given(self) -> list[tuple[Any, ...]]:
        parts = ("name", "rank", "share")
        rows = (tuple(self.cleaned_data[f"{part}_{row}"] for part in parts) for row in self.rows)
        return [row for row in rows if row[0]]
