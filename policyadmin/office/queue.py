"""The work queue's sections. A module adds one by decorating the function that lists it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet

from policyadmin.office.parts.tables import Right, Table

# Counting stops here, so that the home page costs the same however large the book is.
MOST_COUNTED = 1000

NEXT = Right("Next step")


@dataclass(frozen=True)
class Work:
    """`items` stays lazy: only one page of it is read, and given to `row` one by one."""

    headings: Sequence[str]
    items: QuerySet[Any, Any] | Sequence[Any]
    row: Callable[[Any], Sequence[object]]

    def count(self) -> int:
        if isinstance(self.items, QuerySet):
            return self.items.order_by()[: MOST_COUNTED + 1].count()
        return len(self.items)

    def table(self, items: Sequence[Any]) -> Table:
        return Table(self.headings, [self.row(item) for item in items], "Nothing is waiting.")


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    order: int
    work: Callable[[User], Work]


_sections: dict[str, Section] = {}


def section(name: str, title: str, order: int) -> Callable[[Callable[[User], Work]], Section]:
    def register(work: Callable[[User], Work]) -> Section:
        _sections[name] = Section(name, title, order, work)
        return _sections[name]

    return register


def sections() -> list[Section]:
    return sorted(_sections.values(), key=lambda section: section.order)
