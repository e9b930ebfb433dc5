"""The page of an item in the queue: what it is, what can be done about it, and closing it."""

from functools import cached_property
from typing import Any, ClassVar

from django.contrib import messages

from policyadmin.access.abilities import Ability
from policyadmin.banking.models import BankItem
from policyadmin.office.forms import Form, LineField
from policyadmin.office.links import policy_link, url
from policyadmin.office.pages import FormPage
from policyadmin.office.parts.cells import Link
from policyadmin.office.parts.tables import Details
from policyadmin.policies.models import QueueItem
from policyadmin.refusal import NotFound


class ClosingForm(Form):
    note = LineField(label="What was done about it")


class ItemPage(FormPage):
    ability = Ability.TRANSACT
    template_name = "office/item.html"
    form_class = ClosingForm
    button = "Close the item"
    model: ClassVar[type[QueueItem | BankItem]]

    @cached_property
    def item(self) -> Any:
        if (item := self.model.objects.filter(pk=self.kwargs["item"]).first()) is None:
            raise NotFound("There is no such item.")
        return item

    def close(self, note: str) -> None:
        raise NotImplementedError

    def details(self, *particulars: tuple[str, object]) -> Details:
        item = self.item
        closed = item.closed_at and [item.closed_at, f"by {item.closed_by}: {item.note}"]
        policy = item.number and policy_link(item.number)
        return Details([("Policy", policy), ("Date", item.on), *particulars, ("Closed", closed)])

    def cancel(self) -> Link:
        return Link("Today", url("index"))

    def perform(self, form: ClosingForm) -> str:
        if self.item.closed_at is None:
            self.close(form.cleaned_data["note"])
        messages.success(self.request, "The item is closed.")
        return url("index")
