"""What every transaction's form has in common."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django import forms
from django.utils import timezone

from policyadmin.contracts.events import Fact
from policyadmin.contracts.form import LONGEST_REFERENCE
from policyadmin.contracts.people import Person
from policyadmin.office.forms import DateField, Form
from policyadmin.office.parts.cells import day
from policyadmin.policies.admission import Submission
from policyadmin.policies.transactions import new_reference
from policyadmin.policies.viewing import PolicyView
from policyadmin.reference.business_date import business_date


@dataclass(frozen=True)
class Subject:
    """What a transaction is about: a policy, a recorded fact, a person, or none of these."""

    view: PolicyView | None = None
    recorded: Submission | None = None
    person: Person | None = None


class TransactionForm(Form):
    """Its reference is made when the form is first shown, so that sending it twice posts once.

    For the same reason `submissions` must give the same facts after they have been posted.
    """

    reference = forms.CharField(
        widget=forms.HiddenInput, initial=new_reference, max_length=LONGEST_REFERENCE
    )
    on = DateField(label="Effective date")

    def __init__(self, subject: Subject, data: Any = None) -> None:
        super().__init__(data)
        self.subject = subject
        self.initial["on"] = self.usual_day = self._usual_day()
        today, on = timezone.localdate(), self.fields.get("on")
        if on and not on.help_text and self.usual_day != today:
            on.help_text = f"It starts at the business date. Today is {day(today)}."
        self.prepare()

    @property
    def view(self) -> PolicyView:
        assert self.subject.view is not None
        return self.subject.view

    @property
    def recorded(self) -> Submission:
        assert self.subject.recorded is not None
        return self.subject.recorded

    def prepare(self) -> None:
        """Suit the starting values, choices and help to the subject."""

    def submissions(self) -> list[Submission]:
        raise NotImplementedError

    def as_fact(self, kind: type[Fact], **fields: Any) -> list[Submission]:
        common = {name: self.cleaned_data[name] for name in ("reference", "on")}
        given = {name: value for name, value in fields.items() if value not in (None, "")}
        return [Submission(self.view.number, kind(**(common | given)))]

    def _usual_day(self) -> date:
        """The business date, so that no policy is run ahead of the book unless a clerk says so."""
        today, view = timezone.localdate(), self.subject.view
        return min(today, max(business_date() or today, view.standing.as_of if view else date.min))
