"""A policy that cannot take its next step waits for it, and is held once that is overdue."""

from datetime import date
from typing import Literal, NamedTuple

from policyadmin.contracts.events import Event

Cause = Literal[
    "missing_index",
    "missing_price",
    "missing_dividend",
    "impossible_price",
    "changed_rules",
    "failure",
]


class PolicyHeld(Event, frozen=True, kw_only=True):
    """Programs go by the cause. The reason is for people, and a later release may reword it."""

    cause: Cause
    reason: str
    # The series or fund, and the month or day, whose figure is at fault.
    source: str | None = None
    figure_for: date | None = None

    def sentence(self) -> str:
        return f"The policy was held. {self.reason}"


class HoldLifted(Event, frozen=True, kw_only=True):
    def sentence(self) -> str:
        return "The hold was lifted."


class RulesAccepted(Event, frozen=True, kw_only=True):
    """A person allows a redo to replace what earlier rules recorded."""

    rules_version: int
    reason: str

    def sentence(self) -> str:
        return (
            f"Version {self.rules_version} of the rules may replace earlier results: {self.reason}"
        )


RULES_CHANGED = PolicyHeld(
    cause="changed_rules",
    reason="A redo would change recorded results because the rules have changed since they were "
    "made, and not only because the facts have. A supervisor must accept the new rules for this "
    "policy.",
)


class StepBlocked(Exception):
    """A step cannot be taken yet. The policy waits until `due`, and after that is held."""

    def __init__(
        self, cause: Cause, reason: str, source: str, figure_for: date, due: date = date.min
    ) -> None:
        super().__init__(reason)
        self.hold = PolicyHeld(cause=cause, reason=reason, source=source, figure_for=figure_for)
        self.due = due


class BlockedStep(NamedTuple):
    """The step on `day` cannot be taken. That is a hold once `due` has passed."""

    day: date
    hold: PolicyHeld
    due: date = date.min

    @property
    def reason(self) -> str:
        return self.hold.reason
