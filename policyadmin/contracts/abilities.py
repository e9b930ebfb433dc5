"""What only some plans can do. Servicing asks for the ability, and never for the plan."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple, Protocol, runtime_checkable

from policyadmin.contracts.facts import AdjustmentRequested
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.run import Run


@runtime_checkable
class Adjustable(Protocol):
    """The owner may change the face, the premium or the plan."""

    def adjust(self, run: Run, request: AdjustmentRequested) -> None: ...


@runtime_checkable
class KeepsAccount(Protocol):
    """Its value is an account, whose balance a conversion may give."""

    def take_on_value(self, run: Run, endowment: Decimal) -> None: ...


@runtime_checkable
class Renewable(Protocol):
    """After its level years it may renew, at a premium that rises."""

    def next_renewal(self, policy: Policy) -> int | None:
        """The duration of the first renewal still to come."""


class ConversionRight(NamedTuple):
    products: tuple[str, ...]
    amount: Decimal
    # The first day on which it can no longer be used.
    ends: date


@runtime_checkable
class Convertible(Protocol):
    """A plan or a rider whose coverage can be exchanged for a new policy, with no evidence."""

    def conversion_right(self, policy: Policy) -> ConversionRight | None: ...

    def premiums_earned(self, run: Run) -> Decimal:
        """What has been paid for that coverage so far, which an early suicide refunds."""

    def give_up(self, run: Run) -> None:
        """End the coverage that has been converted."""


class DividendBasis(NamedTuple):
    """One policy year on the reserve basis, for 1 of face."""

    # q and c: the chance of dying in the year, and the net premium for a year's term insurance.
    mortality: float
    term_cost: float
    # V, floored at zero, and P.
    opening_reserve: float
    net_premium: float
    closing_reserve: float
    # A: the value of paid-up insurance.
    opening_insurance: float
    closing_insurance: float


@runtime_checkable
class Participating(Protocol):
    """It can earn dividends by the contribution formula."""

    def dividend_basis(self, policy: Policy, year: int) -> DividendBasis: ...
