"""The policy page's panels, and its links to other pages about the policy."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.template.loader import render_to_string

from policyadmin.policies.viewing import PolicyView

# Gives the context of a panel's template, or None to leave the panel out.
Filler = Callable[[HttpRequest, PolicyView], dict[str, Any] | None]


class Panel(NamedTuple):
    order: int
    # Also its anchor on the page.
    name: str
    title: str
    template: str
    fill: Filler

    def draw(self, request: HttpRequest, view: PolicyView) -> str | None:
        context = self.fill(request, view)
        if context is None:
            return None
        return render_to_string(self.template, {"policy": view} | context, request)


class Tool(NamedTuple):
    label: str
    # It takes the policy's number.
    route: str
    applies: Callable[[PolicyView], bool]


PANELS: list[Panel] = []
TOOLS: list[Tool] = []


def panel(name: str, title: str, template: str, order: int) -> Callable[[Filler], Filler]:
    def register(fill: Filler) -> Filler:
        PANELS.append(Panel(order, name, title, template, fill))
        PANELS.sort(key=lambda panel: panel.order)
        return fill

    return register


def tool(label: str, route: str, applies: Callable[[PolicyView], bool] = lambda _: True) -> None:
    TOOLS.append(Tool(label, route, applies))
