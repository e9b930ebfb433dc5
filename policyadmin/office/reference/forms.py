"""A form for each change to reference data. Its fields are named as the change's are."""

from collections.abc import Callable
from typing import Any, ClassVar

from django import forms

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.office.forms import DateField, Form, LineField, RateField
from policyadmin.office.links import url
from policyadmin.office.parts.cells import Link, plainly
from policyadmin.office.reference import streams
from policyadmin.reference import changes, feeds


class MonthField(DateField):
    widget = forms.DateInput({"type": "month", "placeholder": "YYYY-MM"}, format="%Y-%m")
    input_formats = ["%Y-%m"]
    default_error_messages = {"invalid": "Enter a year and month, such as 2025-10."}


class FigureField(forms.DecimalField):
    default_error_messages = {"invalid": "Enter a plain number, such as 318.139."}

    def __init__(self, **options: Any) -> None:
        widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
        super().__init__(max_digits=24, widget=widget, **options)


def _one_of(names: Callable[[ReferenceData], list[str]]) -> forms.ChoiceField:
    return forms.ChoiceField(choices=lambda: [(n, plainly(n)) for n in names(feeds.current())])


class ChangeForm(Form):
    title: ClassVar[str]
    intro: ClassVar[str]
    makes: ClassVar[Callable[..., changes.Change]]
    # The field that names what is changed, and the route of the page that shows it.
    subject: ClassVar[str]
    shown_at: ClassVar[str]

    def change(self) -> changes.Change:
        return type(self).makes(**self.cleaned_data)

    def subject_link(self) -> Link:
        name = self.cleaned_data[self.subject]
        return Link(plainly(name), url(self.shown_at, name))


class _IndexForm(ChangeForm):
    subject, shown_at = "series", "index_series"

    series = _one_of(streams.series)
    month = MonthField()


class PublishIndexForm(_IndexForm):
    title = "Enter a month"
    intro = "Give the value as it was published. Once recorded, only a correction changes it."
    makes = changes.PublishIndex

    value = FigureField()


class SubstituteForm(_IndexForm):
    title = "Declare a substitute"
    intro = (
        "A substitute is for a month that was never published. It stays in use even if the month "
        "is published later, so if the figure is only late, wait and enter it instead."
    )
    makes = changes.Substitute

    value = FigureField(required=False, help_text="Leave it blank for the US Treasury's rule.")


class CorrectIndexForm(_IndexForm):
    title = "Correct a month"
    intro = "Every policy that used the old value is worked out again."
    makes = changes.CorrectIndex

    value = FigureField(label="Right value")
    reason = LineField()


class LinkIndexForm(_IndexForm):
    title = "Link to a new base or series"
    intro = "A link starts after the last month on record, so it changes no benefit."
    makes = changes.LinkIndex

    month = MonthField(label="First month on the new base")
    successor = LineField(
        label="New series", required=False, help_text="Leave it blank if only the base changes."
    )
    factor = FigureField(help_text="A month's value on the old base, divided by that on the new.")
    reason = LineField()

    def clean_successor(self) -> str:
        return self.cleaned_data["successor"].upper() or self.cleaned_data.get("series", "")


class PublishPriceForm(ChangeForm):
    title = "Enter a price"
    intro = "Once it is recorded, only a correction changes it."
    makes: ClassVar[Callable[..., changes.Change]] = changes.PublishPrice
    subject, shown_at = "fund", "fund_prices"

    fund = _one_of(streams.funds)
    on = DateField(label="Date")
    price = FigureField()


class CorrectPriceForm(PublishPriceForm):
    title = "Correct a price"
    intro = "Every policy that used the old price is worked out again."
    makes = changes.CorrectPrice

    price = FigureField(label="Right price")
    reason = LineField()


class DeclareRateForm(ChangeForm):
    title = "Declare a rate"
    intro = "It holds until the next one. A date in the past redoes the policies credited since."
    makes: ClassVar[Callable[..., changes.Change]] = changes.DeclareRate
    subject, shown_at = "product", "declared_rates"

    product = _one_of(streams.credited_products)
    on = DateField(label="From")
    rate = RateField(label="Yearly rate", help_text="Such as 4.5%.")


class CorrectRateForm(DeclareRateForm):
    title = "Correct a rate"
    intro = "Every policy that was credited at the old rate is worked out again."
    makes = changes.CorrectRate

    rate = RateField(label="Right rate", help_text="Such as 4.5%.")
    reason = LineField()
