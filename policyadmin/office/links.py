"""Addresses. A policy number may hold any printable character, so it is escaped within a path."""

import re
from urllib.parse import urlencode

from django.contrib.admin.utils import quote
from django.urls import register_converter, reverse
from django.urls.converters import StringConverter

from policyadmin.office.parts.cells import Link


class _Escaped(StringConverter):
    """`<text:name>` in a route: the admin's own escapes, where `A/1` is `A_2F1`."""

    def to_url(self, value: str) -> str:
        # A browser would take a segment of dots alone for a step up the path.
        return quote(value) if value.strip(".") else value.replace(".", "_2E")

    def to_python(self, value: str) -> str:
        text = re.sub(r"_([0-7][0-9A-F])", lambda found: chr(int(found[1], 16)), value)
        if not text.isprintable():
            raise ValueError("not printable")
        return text


register_converter(_Escaped, "text")


def url(route: str, /, *args: object, **query: object) -> str:
    address = reverse(f"admin:{route}", args=args)
    return f"{address}?{urlencode(query)}" if query else address


def policy_url(number: str) -> str:
    return url("policies_policy_change", number)


def policy_link(number: str) -> Link:
    return Link(number, policy_url(number))
