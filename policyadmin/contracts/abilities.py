"""What only some plans can do. Servicing asks for the ability, and never for the plan."""

from decimal import Decimal
from typing import Protocol, runtime_checkable

from policyadmin.contracts.facts import AdjustmentRequested
from policyadmin.contracts.run import Run


@runtime_checkable
class Adjustable(Protocol):
    """The owner may change the face, the premium or the plan."""

    def adjust(self, run: Run, request: AdjustmentRequested) -> None: ...


@runtime_checkable
class KeepsAccount(Protocol):
    """Its value is an account, whose balance a conversion may give."""

    def take_on_value(self, run: Run, endowment: Decimal) -> None: ...
