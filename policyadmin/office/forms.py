"""Form fields that take what clerks type, and a form that lays its fields out in groups."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, ClassVar

from django import forms

from policyadmin.contracts.form import EARLIEST, LATEST, LONGEST_TEXT
from policyadmin.contracts.money import CENT, LARGEST_AMOUNT


class Form(forms.Form):
    # A legend, and the first field under it. The fields up to the next legend follow that one.
    legends: ClassVar[dict[str, str]] = {}

    def groups(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        starts = {first: legend for legend, first in self.legends.items()}
        legend, fields = "", list[forms.BoundField]()
        for field in self.visible_fields():
            if field.name in starts:
                if fields:
                    yield legend, fields
                legend, fields = starts[field.name], []
            fields.append(field)
        yield legend, fields


class DateField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not EARLIEST <= value <= LATEST:
            raise forms.ValidationError("That is not a believable date.")


class MoneyField(forms.DecimalField):
    """Takes `$1,234.50`. A comma anywhere but between thousands is refused, never dropped."""

    default_error_messages = {"invalid": "Enter dollars and cents, such as 1,250.00."}

    def __init__(self, min_value: Decimal = CENT, **options: Any) -> None:
        widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
        options.setdefault("widget", widget)
        super().__init__(min_value=min_value, max_value=LARGEST_AMOUNT, decimal_places=2, **options)

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            value = value.strip().removeprefix("$")
            first, *thousands = value.partition(".")[0].split(",")
            if 0 < len(first) <= 3 and all(len(group) == 3 for group in thousands):
                value = value.replace(",", "", len(thousands))
        return super().to_python(value)


class LineField(forms.CharField):
    """One line of text, no longer than the ledger takes."""

    def __init__(self, max_length: int = LONGEST_TEXT, **options: Any) -> None:
        super().__init__(max_length=max_length, **options)
        self.widget.attrs["autocomplete"] = "off"

    def to_python(self, value: Any) -> str:
        # Pasted text often brings tabs or non-breaking spaces.
        return "".join(" " if c.isspace() else c for c in super().to_python(value) or "")
