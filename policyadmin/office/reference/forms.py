"""The form of each change to reference data, made from its declaration."""

from typing import Any, ClassVar

from django import forms

from policyadmin.contracts.fields import Field
from policyadmin.intake.reading import numbers
from policyadmin.intake.reading.limits import OLDEST_AGE
from policyadmin.office.declared_fields import form_field
from policyadmin.office.forms import DateField, Form, LineField, RateField
from policyadmin.office.parts.cells import plainly
from policyadmin.reference import change_fields, changes, feeds


class MonthField(DateField):
    widget = forms.DateInput({"type": "month", "placeholder": "YYYY-MM"}, format="%Y-%m")
    input_formats = ["%Y-%m"]
    default_error_messages = {"invalid": "Enter a year and month, such as 2025-10."}


class FigureField(forms.DecimalField):
    default_error_messages = {"invalid": "Enter a plain number, such as 318.139."}

    def __init__(self, **options: Any) -> None:
        widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
        super().__init__(max_digits=24, widget=widget, **options)


class RatioField(RateField):
    read = staticmethod(numbers.ratio)


class ChangeForm(Form):
    kind: ClassVar[type[changes.Change]]

    def change(self) -> changes.Change:
        return self.kind(**self.cleaned_data)


class _LinkForm(ChangeForm):
    successor = LineField(
        label="New series", required=False, help_text="Leave it blank if only the base changes."
    )

    def clean_successor(self) -> str:
        return self.cleaned_data["successor"].upper() or self.cleaned_data.get("series", "")


_LAYOUTS: dict[type[changes.Change], type[ChangeForm]] = {changes.LinkIndex: _LinkForm}


def form_of(kind: type[changes.Change]) -> type[ChangeForm]:
    base, inputs = _LAYOUTS.get(kind, ChangeForm), kind.inputs()
    made = {name: _field(field) for name, field in inputs.items() if name not in base.base_fields}
    return type(f"{kind.__name__}Form", (base,), {"kind": kind, "field_order": [*inputs], **made})


def _field(field: Field) -> forms.Field:
    options: dict[str, Any] = {"label": field.label or None, "required": field.required}
    match field:
        case change_fields.Month():
            return MonthField(help_text=field.help, **options)
        case change_fields.Figure():
            return FigureField(help_text=field.help, **options)
        case change_fields.Rate():
            return RateField(help_text="Such as 4.5%.", **options)
        case change_fields.Ratio():
            return RatioField(help_text="Such as 70%.", **options)
        case change_fields.Age():
            return forms.IntegerField(min_value=0, max_value=OLDEST_AGE, **options)
        case change_fields.Code():
            return forms.ChoiceField(
                choices=lambda: _choices(field), help_text=field.help, **options
            )
    return form_field(field)


def _choices(field: change_fields.Code) -> list[tuple[str, str]]:
    return [(code, plainly(text)) for code, text in field.offered(feeds.current()).items()]
