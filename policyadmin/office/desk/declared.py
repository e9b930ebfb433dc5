"""The form of a declared transaction, and the few that need a layout of their own."""

from typing import Any, ClassVar

from django import forms

from policyadmin.contracts import facts, fields
from policyadmin.contracts.form import LONGEST_REFERENCE
from policyadmin.contracts.transaction_type import Hint, TransactionType
from policyadmin.office.declared_fields import form_field
from policyadmin.office.desk.base import TransactionForm
from policyadmin.office.forms import LineField
from policyadmin.policies.admission import Submission
from policyadmin.policies.transaction_types import submissions


class DeclaredForm(TransactionForm):
    kind: ClassVar[TransactionType]
    field_order = ["amount"]

    @classmethod
    def of(cls, kind: TransactionType) -> type[TransactionForm]:
        declared = {f.name: form_field(f) for f in (kind.date, *kind.fields) if f}
        return type(cls.__name__, (cls,), {"kind": kind, "on": None, **declared})

    def prepare(self) -> None:
        if "amount" in self.fields:
            self.fields["amount"].widget.attrs["autofocus"] = True
        for name, hint in self.kind.hints(self.view, self.usual_day).items():
            self._suit(name, hint)

    def _suit(self, name: str, hint: Hint) -> None:
        field: Any = self.fields[name]
        field.help_text = hint.help or field.help_text
        if hint.initial is not None:
            self.initial[name] = hint.initial
        if hint.choices:
            field.choices = [(choice, choice) for choice in hint.choices]
            if isinstance(field, forms.CharField):
                field.widget = forms.Select(choices=[(choice, choice) for choice in hint.choices])
        elif hint.omitted or hint.choices is not None:
            del self.fields[name]

    def values(self) -> dict[str, Any]:
        given = {n: value for n, value in self.cleaned_data.items() if value not in (None, "")}
        return {field.name: field.default for field in self.kind.fields} | given

    def submissions(self) -> list[Submission]:
        return submissions(self.kind, number=self.view.number, **self.values())


class Payment(DeclaredForm):
    field_order = ["amount", "on"]

    own_reference = LineField(
        LONGEST_REFERENCE,
        label="Payment reference",
        required=False,
        help_text="The bank's reference, to find it by. No two payments may share one.",
    )

    def values(self) -> dict[str, Any]:
        values = super().values()
        values["reference"] = values.pop("own_reference", values["reference"])
        return values


class Adjustment(DeclaredForm):
    legends = {"Give any two of face, premium and plan": "face_amount", "The request": "on"}
    field_order = ["face_amount", "annual_premium", "plan", "premium_to_age"]


class ClaimApproval(DeclaredForm):
    legends = {"Findings, if any": "birth_date"}


class Election(TransactionForm):
    option = form_field(fields.Choice("option", fields.OPTIONS, label="The cash value buys"))

    def submissions(self) -> list[Submission]:
        return self.as_fact(facts.NonforfeitureElected, option=self.cleaned_data["option"])
