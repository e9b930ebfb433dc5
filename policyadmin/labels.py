"""Headings for people, made from the names of fields."""

import re

# Stored and public names never change, so some differ from what the trade says.
_TERMS = {
    "cover": "coverage",
    "crvm": "CRVM",
    "least face": "minimum face",
    "least outlay": "minimum premium",
    "matter": "description",
}
_TERM = re.compile(rf"\b({'|'.join(_TERMS)})\b")


def label_of(name: str) -> str:
    """`least_outlay` is "Minimum premium", and `cash_value` is "Cash value"."""
    words = _TERM.sub(lambda found: _TERMS[found[0]], name.replace("_", " "))
    return words[:1].upper() + words[1:]
