"""The small vocabularies that facts, products and policies share."""

from enum import StrEnum
from typing import Literal

Sex = Literal["M", "F"]
PlanKind = Literal["life", "term", "endowment"]
Option = Literal["extended_term", "paid_up"]
Role = Literal["owner", "payer", "assignee", "third_party"]
ExtensionCause = Literal["hold", "reversal", "supervisor", "warning"]

STANDARD_CLASS = "standard"
LONGEST_TEXT = 500


class Mode(StrEnum):
    ANNUAL = "annual"
    SEMIANNUAL = "semiannual"
    QUARTERLY = "quarterly"
    MONTHLY = "monthly"

    @property
    def months(self) -> int:
        return _MONTHS[self]


_MONTHS = {Mode.ANNUAL: 12, Mode.SEMIANNUAL: 6, Mode.QUARTERLY: 3, Mode.MONTHLY: 1}


class Status(StrEnum):
    IN_FORCE = "in_force"
    IN_GRACE = "in_grace"
    PAID_UP = "paid_up"
    EXTENDED_TERM = "extended_term"
    LAPSED = "lapsed"
    SURRENDERED = "surrendered"
    MATURED = "matured"
    EXPIRED = "expired"
    DEATH_CLAIM = "death_claim"
    CANCELLED = "cancelled"
    CONVERTED = "converted"

    @property
    def label(self) -> str:
        return "canceled" if self is Status.CANCELLED else self.replace("_", " ")

    @property
    def phrase(self) -> str:
        """Completes "the policy ..."."""
        return _PHRASES.get(self, f"is {self.label}")


_PHRASES = {
    Status.EXTENDED_TERM: "is on extended term",
    Status.LAPSED: "has lapsed",
    Status.SURRENDERED: "has been surrendered",
    Status.CONVERTED: "has been converted",
    Status.MATURED: "has matured",
    Status.EXPIRED: "has expired",
    Status.DEATH_CLAIM: "has a death claim",
    Status.CANCELLED: "has been canceled",
}

COVERED = frozenset({Status.IN_FORCE, Status.IN_GRACE, Status.PAID_UP, Status.EXTENDED_TERM})

OPTION_NAMES = {"extended_term": "extended term insurance", "paid_up": "reduced paid-up insurance"}
