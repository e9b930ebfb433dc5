"""Form fields that take what clerks type, and a form that lays its fields out in groups."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any, ClassVar

from django import forms

from policyadmin.contracts.calendar import EARLIEST, LATEST
from policyadmin.contracts.money import CENT, LARGEST_AMOUNT
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.intake.reading import numbers
from policyadmin.intake.reading.limits import MEGABYTE
from policyadmin.intake.reading.report import BadValue
from policyadmin.reference.moments import read_moment
from policyadmin.refusal import Refusal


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


class MomentField(forms.Field):
    widget = forms.DateTimeInput({"type": "datetime-local", "step": 1})

    def to_python(self, value: Any) -> datetime | None:
        if not (text := (value or "").strip()):
            return None
        try:
            # Times are shown to the second, so a second includes all that was recorded within it.
            return read_moment(text).replace(microsecond=999_999)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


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


class RateField(forms.Field):
    """Takes `5%` or `0.05`, as a file does. A bare `5` is refused."""

    read = staticmethod(numbers.rate)

    def __init__(self, *, signed: bool = False, **options: Any) -> None:
        super().__init__(widget=forms.TextInput({"autocomplete": "off"}), **options)
        self.signed = signed

    def to_python(self, value: Any) -> Decimal | None:
        if not (text := (value or "").strip()):
            return None
        try:
            if self.signed and text.startswith("-"):
                return -self.read(text[1:])
            return self.read(text)
        except BadValue as error:
            raise forms.ValidationError(str(error)) from None


class FileField(forms.FileField):
    """The browser is told the limit too, so that it can refuse before sending anything."""

    def __init__(self, most_bytes: int, **options: Any) -> None:
        self.most_bytes = most_bytes
        self.too_large = f"A file here is at most {most_bytes // MEGABYTE} MB. Split it."
        limit = {"data-most-bytes": most_bytes, "data-too-large": self.too_large}
        super().__init__(widget=forms.FileInput(limit), **options)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.size > self.most_bytes:
            raise forms.ValidationError(self.too_large)


class LineField(forms.CharField):
    """One line of text, no longer than the ledger takes."""

    def __init__(self, max_length: int = LONGEST_TEXT, **options: Any) -> None:
        super().__init__(max_length=max_length, **options)
        self.widget.attrs["autocomplete"] = "off"

    def to_python(self, value: Any) -> str:
        # Pasted text often brings tabs or non-breaking spaces.
        return "".join(" " if c.isspace() else c for c in super().to_python(value) or "")


class WhenForm(Form):
    as_of = DateField(label="As of", required=False)
    known_at = MomentField(label="As known at", required=False)


class ReasonForm(Form):
    reason = LineField()
