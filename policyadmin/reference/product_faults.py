"""A validation error in a product file, put in the words of the file."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

import msgspec
from msgspec import inspect

from policyadmin.contracts.plans.registry import AnyPlan
from policyadmin.contracts.product import Product

_WORDS = {
    "Object contains unknown field": "There is no setting called",
    "Object missing required field": "The file must give",
    "Invalid enum value": "It cannot be",
    "Invalid value": "It cannot be",
    "matching regex '^[A-Z0-9][A-Z0-9_.-]{0,31}$'": "of up to 32 capitals, digits and dashes",
    "[...]": ".*",
    "`object`": "a table",
    "`str`": "text",
    "`float`": "a number",
    "`decimal`": "a number",
    "`int`": "a whole number",
    "`bool`": "true or false",
    "`date`": "a date",
}


def explain(error: msgspec.ValidationError, section: str = "") -> str:
    cause, _, path = str(error).partition(" - at ")
    place = ".".join(filter(None, (section, path.rpartition("$")[2].strip("`."))))
    sentence = f"The product file is wrong{f' at {place}' if place else ''}: {cause}."
    for theirs, ours in _WORDS.items():
        sentence = sentence.replace(theirs, ours)
    return sentence + _advice(cause, place.rpartition(".")[2])


def settings() -> Iterator[inspect.Field]:
    """Every setting of every section, some more than once."""
    yield from _fields(inspect.type_info(Product[AnyPlan]))


def _advice(cause: str, setting: str) -> str:
    if unknown := re.search("unknown field `(.*)`", cause):
        names = {field.name for field in settings()}
        if unknown[1] in names:
            return " It belongs to another section, or another family."
        near = get_close_matches(unknown[1], sorted(names), n=1)
        return f" Did you mean `{near[0]}`?" if near else ""
    if cause == "Expected `float` < 1.0" or cause.startswith("Expected `float`, got `str`"):
        return " A number has no quotes, and a rate is a fraction: 0.035 is 3.5%."
    if cause.startswith("Expected `date`"):
        return " A date has no quotes, as in 2026-01-01."
    choices = dict.fromkeys(_choices(setting)) if cause.startswith("Invalid") else None
    return f" The choices are {', '.join(choices)}." if choices else ""


def _choices(setting: str) -> Iterator[str]:
    for field in settings():
        for kind in _alternatives(field.type):
            if field.name == setting and isinstance(kind, inspect.LiteralType):
                yield from map(str, kind.values)
            elif isinstance(kind, inspect.StructType) and kind.tag_field == setting:
                yield str(kind.tag)


def _fields(kind: inspect.Type) -> Iterator[inspect.Field]:
    for each in _alternatives(kind):
        if isinstance(each, inspect.DictType):
            yield from _fields(each.value_type)
        elif isinstance(each, inspect.StructType):
            for field in each.fields:
                yield field
                yield from _fields(field.type)


def _alternatives(kind: inspect.Type) -> tuple[Any, ...]:
    return kind.types if isinstance(kind, inspect.UnionType) else (kind,)
