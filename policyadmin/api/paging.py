"""Pages by cursor, alike for rows in the database and for lists folded from the ledger.

A cursor holds the key of the last row given, so rows added meanwhile neither repeat nor hide any.
"""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError as BadKey
from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.utils.urls import replace_query_param

from policyadmin.api.fields import Query, Text, Whole

_BAD_CURSOR = {"cursor": ["That is no cursor of this list. Follow `next` as it was given."]}


class PageQuery(Query):
    cursor = Text(required=False, help_text="Comes with `next`.")
    page_size = Whole(1, 200, default=50)

    def validate_cursor(self, cursor: str) -> str:
        try:
            key = urlsafe_b64decode(f"{cursor}==").decode()
        except ValueError:
            key = ""
        if not key or not key.isprintable():
            raise ValidationError(_BAD_CURSOR["cursor"])
        return key


class Page(NamedTuple):
    results: Sequence[Any]
    next: str | None


@cache
def page_of(item: type[serializers.Serializer]) -> type[serializers.Serializer]:
    following = serializers.URLField(allow_null=True, help_text="Null on the last page.")
    shape = {"results": item(many=True), "next": following}
    return type(f"{item.__name__}Page", (serializers.Serializer,), shape)


class Pager:
    def __init__(self, request: Request, query: dict[str, Any]) -> None:
        self._request = request
        self._after: str | None = query.get("cursor")
        self._size: int = query["page_size"]

    def rows(self, rows: QuerySet[Any], *, newest_first: bool = False) -> Page:
        """In the order of the primary key."""
        rows = rows.order_by("-pk" if newest_first else "pk")
        if self._after:
            try:
                rows = rows.filter(**{"pk__lt" if newest_first else "pk__gt": self._after})
            except (ValueError, BadKey):
                raise ValidationError(_BAD_CURSOR) from None
        return self._page(list(rows[: self._size + 1]), lambda row: str(row.pk))

    def items(self, items: Iterable[Any], key: Callable[[Any], str]) -> Page:
        """In the order of `key`, which no two of them share."""
        later = sorted((item for item in items if key(item) > (self._after or "")), key=key)
        return self._page(later, key)

    def _page(self, found: list[Any], key: Callable[[Any], str]) -> Page:
        if len(found) <= self._size:
            return Page(found, None)
        cursor = urlsafe_b64encode(key(found[self._size - 1]).encode()).decode().rstrip("=")
        address = replace_query_param(self._request.build_absolute_uri(), "cursor", cursor)
        return Page(found[: self._size], address)
