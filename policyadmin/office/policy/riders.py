"""What each rider is, costs and is worth, beside the base plan."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.http import HttpRequest

from policyadmin.contracts.figures.riders import RiderStanding
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.riders.registry import FIGURES
from policyadmin.contracts.standing import Standing
from policyadmin.labels import label_of
from policyadmin.office.panels import panel
from policyadmin.office.parts.cells import Badge, Strong
from policyadmin.office.parts.tables import Details, Right, Table
from policyadmin.policies.viewing import PolicyView

_FIGURES = ("annual_premium", "death_benefit", "cash_value")


def base_part(now: Standing, riders: Sequence[RiderStanding], figure: str) -> Decimal:
    return getattr(now, figure) - sum((getattr(rider, figure) for rider in riders), ZERO)


@panel("riders", "Riders and dividends", "office/policy/riders.html", order=15)
def riders(request: HttpRequest, view: PolicyView) -> dict[str, Any] | None:
    if not (attached := view.riders):
        return None
    now, figures = view.standing, _FIGURES if view.policy.covered else ()
    rows: list[list[object]] = [
        [
            rider.label if rider.in_force else [rider.label, Badge("Not in force")],
            rider.description,
            *(getattr(rider, name) or None for name in figures),
        ]
        for rider in attached
    ]
    if figures:
        base = (base_part(now, attached, name) for name in figures)
        rows.insert(0, ["Base plan", view.contract.product.name, *base])
        rows.append([Strong("Total"), None, *(Strong(getattr(now, name)) for name in figures)])
    held = [
        (FIGURES[name], dollars(amount))
        for rider in attached
        for name, amount in rider.holdings.items()
        if amount
    ]
    return {
        "table": Table(["Part", "Terms", *(Right(label_of(name)) for name in figures)], rows),
        "holdings": Details(held) if held else None,
    }
