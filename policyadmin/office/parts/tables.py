"""Tables, lists of labeled values, and paging."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from policyadmin.office.parts.cells import shown

_LAST_PAGE = 1_000_000


class Right(str):
    """The heading of a column of figures."""


@dataclass
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    empty: str = "None."
    html_id: str = ""

    def __str__(self) -> SafeString:
        if not self.rows:
            return format_html('<p class="empty">{}</p>', self.empty)
        aligns = ["right" if isinstance(heading, Right) else "left" for heading in self.headings]
        head = format_html_join(
            "", '<th scope="col" class="{}">{}</th>', zip(aligns, self.headings, strict=True)
        )
        cell = '<td class="{}">{}</td>'
        rows = (
            [format_html_join("", cell, zip(aligns, map(shown, row), strict=True))]
            for row in self.rows
        )
        return format_html(
            '<div class="scrolls"><table{}><thead><tr>{}</tr></thead>'
            "<tbody>{}</tbody></table></div>",
            format_html(' id="{}"', self.html_id) if self.html_id else "",
            head,
            format_html_join("\n", "<tr>{}</tr>", rows),
        )


@dataclass
class Details:
    """Labeled values. One that is None or blank is left out."""

    pairs: Iterable[tuple[str, object]]

    def __str__(self) -> SafeString:
        given = ((label, shown(value)) for label, value in self.pairs if value not in (None, ""))
        items = format_html_join("\n", "<div><dt>{}</dt><dd>{}</dd></div>", given)
        return format_html('<dl class="details">{}</dl>', items)


class Paged:
    """One page of rows, and the links to its neighbors. It never counts, so size costs nothing."""

    def __init__(
        self,
        request: HttpRequest,
        rows: Sequence[Any] | QuerySet[Any, Any],
        size: int = 50,
        *,
        name: str = "page",
        anchor: str = "",
        number: int | None = None,
    ) -> None:
        asked = request.GET.get(name, "")[:9]
        self.number = number or min(max(int(asked) if asked.isdecimal() else 1, 1), _LAST_PAGE)
        self._request, self._name, self._anchor = request, name, anchor
        start = (self.number - 1) * size
        found = list(rows[start : start + size + 1])
        self.rows, self.more = found[:size], len(found) > size

    def __str__(self) -> SafeString:
        if self.number == 1 and not self.more:
            return SafeString("")
        return format_html(
            '<nav class="pager" aria-label="Pages">{}<span>Page {}</span>{}</nav>',
            self._link("Previous", self.number - 1) if self.number > 1 else "",
            self.number,
            self._link("Next", self.number + 1) if self.more else "",
        )

    def _link(self, label: str, number: int) -> SafeString:
        query = self._request.GET.copy()
        query[self._name] = str(number)
        address = f"?{query.urlencode()}" + (f"#{self._anchor}" if self._anchor else "")
        return format_html('<a class="button small" href="{}">{}</a>', address, label)
