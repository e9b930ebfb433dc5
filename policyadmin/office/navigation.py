"""The sidebar. A page's module adds its own entry, shown to the roles that may open the page."""

from enum import Enum
from typing import NamedTuple

from django.http import HttpRequest
from django.urls import resolve, reverse

from policyadmin.access.abilities import can


class Group(Enum):
    DESK = "Desk"
    REFERENCE = "Reference"
    OPERATIONS = "Operations"
    COMPANY = "Company"


class _Entry(NamedTuple):
    order: int
    group: Group
    label: str
    icon: str
    route: str


class Item(NamedTuple):
    label: str
    icon: str
    url: str
    current: bool


_entries: list[_Entry] = []


def add(group: Group, label: str, icon: str, route: str, order: int = 50) -> None:
    """`icon` names a Material Symbol, and `route` a page that takes no arguments."""
    _entries.append(_Entry(order, group, label, icon, route))
    _entries.sort(key=lambda entry: entry.order)


def may_open(request: HttpRequest, url: str) -> bool:
    ability = vars(resolve(url).func)["view_class"].ability
    return ability is None or can(request.user, ability)


def menu(request: HttpRequest) -> dict[str, list[Item]]:
    urls = {entry: reverse(f"admin:{entry.route}") for entry in _entries}
    here = max((url for url in urls.values() if request.path.startswith(url)), key=len, default="")
    if here == reverse("admin:index") != request.path:
        here = ""
    groups: dict[str, list[Item]] = {group.value: [] for group in Group}
    for entry, url in urls.items():
        if may_open(request, url):
            groups[entry.group.value].append(Item(entry.label, entry.icon, url, url == here))
    return {label: items for label, items in groups.items() if items}
