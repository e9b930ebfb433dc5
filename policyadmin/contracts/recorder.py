"""One pass of a policy through time, gathering the consequences of each step."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from policyadmin.contracts.events import Consequence, Entry, Phase, Position
from policyadmin.contracts.law import Rules
from policyadmin.contracts.market import Market
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.settings import Servicing
from policyadmin.refusal import Refusal


class Shortfall(Refusal):
    """A request that more money would satisfy."""

    def __init__(self, sentence: str, needed: Decimal) -> None:
        super().__init__(sentence)
        self.needed = needed


class Recorder:
    def __init__(self, policy: Policy, rules: Rules, market: Market) -> None:
        self.policy = policy
        self.rules = rules
        self.market = market
        self.entries: list[Entry] = []
        self.begin((policy.terms.on, Phase.ISSUE, ""))

    @property
    def servicing(self) -> Servicing:
        """The settings for a request or a death on the day of the step."""
        return self.rules.on(self.day)

    def begin(self, position: Position) -> None:
        self.position = position
        self.day: date = position[0]
        self._order = 0

    def emit(self, consequence: Consequence) -> None:
        consequence.apply(self.policy, self.day)
        self.policy.position = self.position
        self.entries.append(Entry(self.position, self._order, consequence))
        self._order += 1

    def attempt(self, rule: Callable[..., None], *arguments: Any) -> None:
        """Apply a rule whole or not at all: if it raises, what it emitted is taken back."""
        checkpoint, order = self.policy.__copy__(), self._order
        try:
            rule(self, *arguments)
        except Exception:
            del self.entries[len(self.entries) - (self._order - order) :]
            self.policy, self._order = checkpoint, order
            raise

    def require_cover(self, action: str) -> None:
        if not self.policy.covered:
            raise Refusal(f"{action} is not possible: the policy {self.policy.status.phrase}.")

    def require_plan_as_written(self, action: str) -> None:
        self.require_cover(action)
        if self.policy.default:
            raise Refusal(
                f"{action} is not possible: premiums stopped on {self.policy.default.on}, "
                f"and the policy {self.policy.status.phrase}."
            )
