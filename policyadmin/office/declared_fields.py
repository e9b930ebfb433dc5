"""The form field for each kind of value that a transaction or a change declares."""

from typing import Any

from django import forms

from policyadmin.contracts import fields
from policyadmin.contracts.form import LONGEST_REFERENCE
from policyadmin.contracts.money import CENT, ZERO
from policyadmin.intake.reading.limits import OLDEST_AGE
from policyadmin.office.forms import DateField, LineField, MoneyField


def form_field(field: fields.Field) -> forms.Field:
    required = field.required or field.required_on_page
    options: dict[str, Any] = {"label": field.label or None, "help_text": field.help}
    options["required"] = required and not isinstance(field, fields.Flag)
    match field:
        case fields.Money():
            return MoneyField(ZERO if field.may_be_zero else CENT, **options)
        case fields.Number():
            return forms.DecimalField(min_value=0, max_digits=15, **options)
        case fields.Years() | fields.Whole():
            return forms.IntegerField(min_value=field.least, max_value=OLDEST_AGE, **options)
        case fields.Day():
            return DateField(**options)
        case fields.Flag():
            return forms.BooleanField(**options)
        case fields.Choice():
            choices = [*([] if required else [("", field.blank)]), *field.options.items()]
            return forms.TypedChoiceField(choices=choices, coerce=field.value_of, **options)
        case fields.Reference():
            return LineField(LONGEST_REFERENCE, **options)
        case fields.Names():
            return _Names(widget=forms.CheckboxSelectMultiple, **options)
        case fields.Text():
            return LineField(field.longest, **options)
    raise TypeError(f"A form cannot hold a {type(field).__name__}.")


class _Names(forms.MultipleChoiceField):
    def clean(self, value: Any) -> tuple[str, ...]:
        return tuple(super().clean(value))
