"""Every route of the office, read from the URLconf, with real arguments to open it by.

Each `samples_*.py` beside this file has a `furnish(book, staff)` that puts something in the book
and returns arguments: `{"number": "P1"}` serves every route with that parameter, and
`{"queue:name": "claims"}` serves one.
"""

from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from django.urls import URLResolver, reverse

from policyadmin.office import urls

# For names and other free text. Wherever it shows, it must have been escaped.
MARKUP = "<i onclick=\"x('&')\">Zoë</i>"


class Route(NamedTuple):
    name: str
    page: type
    address: str


def furnished(book, staff):
    arguments = {}
    for file in sorted(Path(__file__).parent.glob("samples_*.py")):
        arguments |= import_module(f"tests.office.{file.stem}").furnish(book, staff)
    return [_route(pattern, arguments) for pattern in _patterns(urls.urlpatterns)]


def _patterns(patterns):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from _patterns(pattern.url_patterns)
        else:
            yield pattern


def _route(pattern, arguments):
    given = {
        name: arguments.get(f"{pattern.name}:{name}") or arguments[name]
        for name in pattern.pattern.converters
    }
    address = reverse(f"admin:{pattern.name}", kwargs=given)
    return Route(pattern.name, pattern.callback.view_class, address)
