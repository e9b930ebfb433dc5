"""Forms for new business, a take-on, and the correction of a mis-keyed issue."""

from typing import Any

from django import forms
from django.utils import timezone
from msgspec.structs import asdict, replace

from policyadmin.contracts.facts import Conversion, PolicyWritten
from policyadmin.contracts.fields import MODES, OPTIONS, PLANS, SEXES
from policyadmin.contracts.form import LONGEST_NUMBER
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.people import Beneficiary, People, Person
from policyadmin.contracts.riders import registry as riders
from policyadmin.contracts.terms import STANDARD_CLASS, Mode, Status
from policyadmin.office.desk import rider_fields
from policyadmin.office.desk.base import TransactionForm
from policyadmin.office.desk.parties import PersonFields, StateField
from policyadmin.office.forms import DateField, LineField, MoneyField
from policyadmin.policies import transactions
from policyadmin.policies.admission import Submission, issue_reference
from policyadmin.reference import feeds
from policyadmin.refusal import Refusal

_LIFE = ("birth_date", "sex", "risk_class")
_POSITION = ("status", "loan_balance", "suspense", "endowment")
_BALANCES = tuple(field.name for field in riders.BALANCES)
_TAKE_ON = ("paid_to_date", "conversion_date", *_POSITION, *_BALANCES)
_ADJUSTABLE_ONLY = "For adjustable life only."


class _Terms(TransactionForm):
    legends = {
        "Ratings, riders and dividends": riders.TERMS[0].name,
        "The insured": "insured_name",
        "The owner, if not the insured": "owner_name",
        "Taking on a policy already in force": "paid_to_date",
    }

    product = forms.ChoiceField()
    on = DateField(label="Issue date")
    delivered_on = DateField(
        label="Date delivered", required=False, help_text="If the owner already has the policy."
    )
    face_amount = MoneyField()
    premium_mode = forms.TypedChoiceField(choices=MODES.items(), coerce=Mode)
    annual_premium = MoneyField(
        required=False, help_text="Without riders. The product's rate, if left blank."
    )
    plan = forms.ChoiceField(
        choices=[("", "The product's own"), *PLANS.items()],
        required=False,
        help_text=_ADJUSTABLE_ONLY,
    )
    premium_to_age = forms.IntegerField(
        label="Premiums to age",
        min_value=1,
        max_value=121,
        required=False,
        help_text=_ADJUSTABLE_ONLY,
    )
    state = StateField(label="Governing state", help_text="The owner's state, if left blank.")
    nonforfeiture_option = forms.ChoiceField(
        label="If a premium is unpaid",
        choices=[("", "The product's own"), *OPTIONS.items()],
        required=False,
    )
    automatic_premium_loan = forms.BooleanField(required=False)

    birth_date = DateField(label="Date of birth")
    sex = forms.ChoiceField(choices=[("", ""), *SEXES.items()])
    risk_class = forms.ChoiceField(initial=STANDARD_CLASS)

    paid_to_date = DateField(
        label="Paid to", required=False, help_text="Premiums due before this count as paid."
    )
    conversion_date = DateField(
        required=False, help_text="The day on which the old system had the position below."
    )
    status = forms.TypedChoiceField(
        label="Status on that day",
        choices=[("", "In force"), *((s.value, s.label.capitalize()) for s in list(Status)[1:])],
        coerce=Status,
        required=False,
    )
    loan_balance = MoneyField(ZERO, required=False)
    suspense = MoneyField(ZERO, required=False)
    endowment = MoneyField(ZERO, required=False, help_text="For flexible premiums only.")

    def lay_out(self, insured: Person | None, owner: Person | None, *, fixed: bool) -> None:
        data = feeds.current()
        rider_fields.add_to(self, data)
        products = {code: held[-1].product for code, held in data.products.items()}
        classes = dict.fromkeys(name for p in products.values() for name in p.risk_classes)
        fields: dict[str, Any] = self.fields
        fields["product"].choices = [
            ("", ""),
            *((code, f"{code}: {products[code].name}") for code in sorted(products)),
        ]
        fields["risk_class"].choices = [(name, name.capitalize()) for name in classes]
        PersonFields(self, "insured_").add(
            insured, "Insured's name", required=True, fixed=fixed and bool(insured)
        )
        PersonFields(self, "owner_").add(
            owner, "Owner's name", required=False, fixed=fixed and bool(owner)
        )
        names = [name for name in self.fields if name not in (*_LIFE, *_TAKE_ON)]
        after_name = names.index("insured_name") + 1
        self.order_fields([*names[:after_name], *_LIFE, *names[after_name:]])

    def clean(self) -> None:
        PersonFields(self, "insured_").check()
        PersonFields(self, "owner_").check()
        rider_fields.check(self, feeds.current())
        undated = "conversion_date" not in self.errors and not self.cleaned_data["conversion_date"]
        if undated and any(self.cleaned_data.get(name) for name in (*_POSITION, *_BALANCES)):
            self.add_error("conversion_date", "Give the day on which the position below stood.")

    def written(self, reference: str, people: People) -> PolicyWritten:
        given = {
            name: value for name, value in self.cleaned_data.items() if value not in (None, "")
        }
        terms = {name: given[name] for name in PolicyWritten.__struct_fields__ if name in given}
        if "conversion_date" in given:
            position = {name: given[name] for name in _POSITION if name in given}
            position["balances"] = rider_fields.given(self, riders.BALANCES)
            terms["conversion"] = Conversion(given["conversion_date"], **position)
        if address := people.policyholder.address:
            terms.setdefault("state", address.state)
        terms.update(
            reference=reference, people=people, riders=rider_fields.given(self, riders.TERMS)
        )
        return PolicyWritten(**terms)

    def with_people(self, people: People, number: str) -> People:
        """`people`, with the insured and the owner as the form has them."""
        owner_id = people.owner.id if people.owner else f"{number}:owner"
        insured = PersonFields(self, "insured_").person(people.insured.id)
        return replace(people, insured=insured, owner=PersonFields(self, "owner_").person(owner_id))


class NewBusiness(_Terms):
    legends = {"The policy": "number", **_Terms.legends}
    field_order = ["number", "product", "on", "delivered_on", "face_amount", "beneficiary"]

    number = LineField(LONGEST_NUMBER, label="Policy number")
    beneficiary = LineField(required=False, help_text="More can be named once it is issued.")

    def prepare(self) -> None:
        self.lay_out(self.subject.person, None, fixed=True)

    def known_people(self, unknown: Person) -> People:
        return People(self.subject.person or unknown)

    def submissions(self) -> list[Submission]:
        number, named = self.cleaned_data["number"], self.cleaned_data["beneficiary"]
        people = self.with_people(self.known_people(Person(f"{number}:insured", "")), number)
        people = replace(people, beneficiaries=(Beneficiary(named),) if named else ())
        return [Submission(number, self.written(issue_reference(number), people))]


class NewBusinessForOwner(NewBusiness):
    def prepare(self) -> None:
        self.lay_out(None, self.subject.person, fixed=True)

    def known_people(self, unknown: Person) -> People:
        return People(unknown, self.subject.person)


class Correction(_Terms):
    legends = {"The correction": "reason", "The policy": "product", **_Terms.legends}
    field_order = ["reason", "product"]

    reason = LineField(help_text="What was wrong. The first issue stays in the ledger, reversed.")

    def prepare(self) -> None:
        terms = self.recorded.fact
        if not isinstance(terms, PolicyWritten):
            raise Refusal(f"{terms.reference} is not the issue of a policy.")
        if terms.origin:
            raise Refusal(
                f"This policy's terms follow from the conversion of policy {terms.origin.number}. "
                "Correct that policy's issue, or reverse the conversion and enter it again."
            )
        self.terms, old = terms, terms.conversion
        if old:
            self.initial.update(asdict(old), **old.balances, conversion_date=old.on)
        self.initial.update(asdict(terms), **terms.riders, reference=transactions.new_reference())
        self.initial["state"] = terms.governing_state
        self.fields["state"].help_text = ""
        self.lay_out(terms.people.insured, terms.people.owner, fixed=False)

    def submissions(self) -> list[Submission]:
        given, people = self.cleaned_data, self.with_people(self.terms.people, self.recorded.number)
        terms = replace(self.written(given["reference"], people), state=given["state"])
        # Dated by the issues themselves, so that a second click gives the same facts.
        on = min(self.terms.on, terms.on, timezone.localdate())
        return transactions.replacement(self.terms.reference, terms, on, given["reason"])
