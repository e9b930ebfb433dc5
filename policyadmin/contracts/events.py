"""What every event has in common, and the order in which things happen within a day."""

from __future__ import annotations

from collections.abc import Collection
from datetime import date
from decimal import Decimal
from enum import IntEnum
from functools import cache
from operator import attrgetter
from typing import Any, ClassVar

from msgspec import Struct
from msgspec.structs import replace

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.money import ZERO

# Raise this with any change that makes the same facts give other consequences. A redo then checks
# that it can still reproduce what was recorded before it replaces anything.
RULES_VERSION = 2


class Phase(IntEnum):
    """The order of a day. The names are stored, in each consequence's key; the numbers are not."""

    ISSUE = 0
    EXPIRY = 1  # grace or term coverage ran out at the end of the day before
    GRACE = 2
    WARNING = 3
    CHANGE = 4
    ANNIVERSARY = 5
    CONVERSION = 6
    ELECTION = 7  # sees the anniversary's values, and comes before a premium is taken
    PREMIUM = 8
    PAYMENT = 9
    REINSTATEMENT = 10
    RIDER = 11
    REFUND = 12
    LOAN = 13
    ENDING = 14
    APPROVAL = 15
    PAYOUT = 16
    DEBT = 17
    NOTICE = 18


# When a step happens: its day, its phase, and the reference of its fact ("" for a scheduled step).
Position = tuple[date, Phase, str]


class Event(
    Struct, frozen=True, kw_only=True, omit_defaults=True, gc=False, tag=True, tag_field="event"
):
    """Something recorded. It is stored under its class's bare name, which therefore never changes.

    A field may be added with a default. Any other change raises `version`, and `upgrade` learns to
    turn the older fields into the new.
    """

    version: ClassVar[int] = 1
    formula: ClassVar[str] = ""

    @classmethod
    def upgrade(cls, version: int, fields: dict[str, Any]) -> dict[str, Any]:
        """The fields of `version`, as the next version has them."""
        raise NotImplementedError(f"{cls.__name__} has no upgrade from version {version}")

    def sentence(self) -> str:
        """What happened, as a clerk would say it."""
        raise NotImplementedError

    def transfers(self) -> list[Transfer]:
        return []


class Fact(Event, frozen=True, kw_only=True):
    """What someone told the company about a policy."""

    phase: ClassVar[Phase] = Phase.CHANGE

    reference: str
    on: date
    # The reversed fact that this one is entered in place of.
    replaces: str | None = None

    @property
    def position(self) -> Position:
        return (self.on, self.phase, self.reference)

    @property
    def rests_on(self) -> str | None:
        """The reference of another fact, whose reversal takes this one with it."""
        return None

    @property
    def cash(self) -> Decimal:
        """Cash that really came in, or went out if negative. No redo takes it off the books."""
        return ZERO

    def transfers(self) -> list[Transfer]:
        return transfer(Account.CASH, Account.UNAPPLIED, self.cash)


class Earned(Fact, frozen=True, kw_only=True):
    """Recorded by the system for a consequence that reaches back, and dated before it."""

    # The reference of the fact that led to that consequence.
    source: str

    @property
    def rests_on(self) -> str:
        return self.source


def in_order(facts: Collection[Fact]) -> tuple[Fact, ...]:
    return tuple(sorted(facts, key=attrgetter("position")) if len(facts) > 1 else facts)


class Consequence(Event, frozen=True, kw_only=True):
    """What the contract did. It holds its inputs and results, so applying it runs no rule."""

    # The kind of notice that this makes the company owe, if any.
    notice: ClassVar[str | None] = None
    # The fields that only explain it. To change those is no change of the rules.
    explanatory: ClassVar[tuple[str, ...]] = ()
    # Whether it only tells someone something, and so is not one of the contract's results.
    advisory: ClassVar[bool] = False
    # Whether it may call for a fact of the system's own: see `follow_ups`.
    is_followed_up: ClassVar[bool] = False

    def apply(self, policy: Any, day: date) -> None:
        """Fold this into the state of a `Policy`, which is itself made of events."""

    def attention(self) -> str | None:
        """What a clerk must look at because of this, if anything."""
        return None

    def earns(self) -> Earned | None:
        """A fact that is to stand for as long as this does. It needs `is_followed_up`."""
        return None

    def needs_evidence(self) -> bool:
        """Whether this adds risk, so that a clerk must record evidence of insurability."""
        return False


class Entry(Struct, frozen=True, gc=False):
    """A consequence in its place: the `order`th of the step at `position`."""

    position: Position
    order: int
    consequence: Consequence

    @property
    def on(self) -> date:
        return self.position[0]

    @property
    def cause(self) -> str:
        """The reference of the fact that this answers; empty when the calendar caused it."""
        return self.position[2]

    @property
    def place(self) -> tuple[Position, int]:
        return (self.position, self.order)

    @property
    def key(self) -> str:
        """With the date, this names the place, and pairs a consequence with its redo."""
        _, phase, cause = self.position
        name = _step_name(phase, self.order)
        return f"{name}:{cause}" if cause else name

    def unworded(self) -> Entry:
        blanks = dict.fromkeys(self.consequence.explanatory)
        return replace(self, consequence=replace(self.consequence, **blanks))

    @classmethod
    def at_key(cls, on: date, key: str, consequence: Consequence) -> Entry:
        step, _, cause = key.partition(":")
        phase, _, order = step.partition(".")
        return cls((on, Phase[phase.upper()], cause), int(order), consequence)


@cache
def _step_name(phase: Phase, order: int) -> str:
    return f"{phase.name.lower()}.{order}"
