"""The request's field for each kind of value that a transaction or a change declares."""

from typing import Any

from rest_framework import serializers

from policyadmin.api.fields import (
    Day,
    Figure,
    Flag,
    Money,
    Text,
    Whole,
)
from policyadmin.api.resources.people import MOST_BENEFICIARIES
from policyadmin.contracts import fields
from policyadmin.contracts.form import LONGEST_REFERENCE
from policyadmin.intake.reading.limits import OLDEST_AGE


class _Choice(serializers.ChoiceField):
    def __init__(self, declared: fields.Choice, **options: Any) -> None:
        super().__init__([str(option) for option in declared.options], **options)
        self.value_of = declared.value_of

    def to_internal_value(self, data: Any) -> Any:
        return self.value_of(super().to_internal_value(data))


def serializer_field(field: fields.Field, **options: Any) -> serializers.Field:
    options |= {"help_text": field.help or None, "allow_null": field.default is None}
    options |= {} if field.required else {"default": field.default}
    match field:
        case fields.Money():
            return Money(**options)
        case fields.Number():
            return Figure(**options)
        case fields.Years() | fields.Whole():
            return Whole(field.least, OLDEST_AGE, **options)
        case fields.Day():
            return Day(**options)
        case fields.Flag():
            return Flag(**options)
        case fields.Choice():
            return _Choice(field, **options)
        case fields.Reference():
            return Text(LONGEST_REFERENCE, **options)
        case fields.Names():
            options |= {} if field.required else {"default": list}
            return serializers.ListField(child=Text(), max_length=MOST_BENEFICIARIES, **options)
        case fields.Text():
            return Text(field.longest, allow_blank=not field.required, **options)
    raise TypeError(f"A request cannot hold a {type(field).__name__}.")
