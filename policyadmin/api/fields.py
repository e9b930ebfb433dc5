"""The kinds of value that the API takes and gives. None of them guesses at what was meant."""

import re
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any, ClassVar

from django.http import QueryDict
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from policyadmin.access.abilities import recorded_name
from policyadmin.contracts.calendar import EARLIEST, LATEST
from policyadmin.contracts.money import cents
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.reference.moments import read_moment
from policyadmin.refusal import Refusal

# For what a request may leave out, or give as null.
OPTIONAL: dict[str, Any] = {"default": None, "allow_null": True}

_DAY = "[0-9]{4}-[0-9]{2}-[0-9]{2}"


class Input(serializers.Serializer):
    """A misspelled name is refused, since whoever sent it expects an effect."""

    tolerated: ClassVar[frozenset[str]] = frozenset()

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = ", ".join(self.fields) or "none"
            if unknown := sorted(data.keys() - self.fields.keys() - self.tolerated):
                why = f"There is no such field. The fields are: {known}."
                raise ValidationError({unknown[0][:50]: [why]})
        if isinstance(data, QueryDict):
            return super().to_internal_value(self._single_values(data))
        return super().to_internal_value(data)

    def _single_values(self, data: QueryDict) -> dict[str, Any]:
        """A query or a form as JSON would have it, so that the same fields serve all three."""
        values: dict[str, Any] = {}
        for name in data.keys() & self.fields.keys():
            field, given = self.fields[name], data.getlist(name)
            if isinstance(field, serializers.ListField):
                values[name] = given
            elif len(given) > 1:
                raise ValidationError({name: ["Give this once."]})
            else:
                values[name] = _typed(field, given[0])
        return values


class Query(Input):
    # Habit adds `?format=json` to any address of this framework.
    tolerated = frozenset({"format"})


def _typed(field: serializers.Field, text: Any) -> Any:
    if isinstance(field, Flag):
        return {"true": True, "false": False}.get(str(text).lower(), text)
    if isinstance(field, Whole) and re.fullmatch("-?[0-9]{1,18}", str(text)):
        return int(text)
    return text


class Text(serializers.CharField):
    def __init__(self, max_length: int = LONGEST_TEXT, **options: Any) -> None:
        super().__init__(max_length=max_length, trim_whitespace=False, **options)

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            raise ValidationError("Give a string.")
        return data


def optional_text(max_length: int = LONGEST_TEXT, **options: Any) -> Text:
    return Text(max_length, default="", allow_blank=True, **options)


class Flag(serializers.BooleanField):
    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            raise ValidationError("Give true or false.")
        return data


class Whole(serializers.IntegerField):
    def __init__(self, least: int, most: int, **options: Any) -> None:
        super().__init__(min_value=least, max_value=most, **options)

    def to_internal_value(self, data: Any) -> int:
        if type(data) is not int:
            raise ValidationError("Give a whole number.")
        return data


class Patterned(serializers.Field):
    """A string of a fixed form, which stands for a value of another type."""

    pattern: ClassVar[str]
    example: ClassVar[str]
    # Completes "Give ...", with a place for the example.
    expected: ClassVar[str]

    def read(self, text: str) -> Any:
        raise NotImplementedError

    def to_internal_value(self, data: Any) -> Any:
        advice = f"Give {self.expected.format(self.example)}."
        if not isinstance(data, str) or not re.fullmatch(self.pattern, data):
            raise ValidationError(advice)
        try:
            return self.read(data)
        except ValueError:
            raise ValidationError(f"{data} does not exist. {advice}") from None


class Money(Patterned):
    pattern = r"[0-9]{1,10}(\.[0-9]{1,2})?"
    example = "1250.00"
    expected = 'dollars as a string such as "{}", with no sign and no fraction of a cent'

    def read(self, text: str) -> Decimal:
        return cents(Decimal(text))

    def to_representation(self, value: Decimal) -> str:
        return str(cents(value))


class Figure(Patterned):
    """An index value, a price, a rate or a share, with every digit that it was given."""

    pattern = r"-?[0-9]{1,12}(\.[0-9]{1,15})?"
    example = "318.909"
    expected = 'a number as a string such as "{}"'

    def read(self, text: str) -> Decimal:
        return Decimal(text)

    def to_representation(self, value: Decimal) -> str:
        return f"{value:f}"


class Day(Patterned):
    pattern = _DAY
    example = "2025-06-15"
    expected = "a date such as {}"

    def read(self, text: str) -> date:
        return _believable(date.fromisoformat(text))

    def to_representation(self, value: date) -> str:
        return value.isoformat()


class Month(Patterned):
    pattern = "[0-9]{4}-(0[1-9]|1[0-2])"
    example = "2025-06"
    expected = "a month such as {}"

    def read(self, text: str) -> date:
        return _believable(date.fromisoformat(f"{text}-01"))

    def to_representation(self, value: date) -> str:
        return f"{value:%Y-%m}"


class Moment(Patterned):
    """As `show --known-at` takes it: a date means its end, and no offset means the company's."""

    pattern = _DAY + r"(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,9})?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?"
    example = "2025-06-15T14:30:00Z"
    expected = "a time such as {}; in an address, write + as %2B"

    def read(self, text: str) -> datetime:
        try:
            return read_moment(text)
        except Refusal as refusal:
            raise ValidationError(str(refusal)) from None


class TextOrNull(serializers.CharField):
    """The tables hold an empty text where there is none. An answer always says null."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_null=True, **options)

    def to_representation(self, value: str) -> Any:
        return value or None


class Account(serializers.CharField):
    """Named as the ledger names it, so that every `..._by` has the one form."""

    def to_representation(self, value: Any) -> str:
        return recorded_name(value)


def sentences(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


def _believable(day: date) -> date:
    if not EARLIEST <= day <= LATEST:
        raise ValidationError(f"Give a date from {EARLIEST} to {LATEST}.")
    return day
