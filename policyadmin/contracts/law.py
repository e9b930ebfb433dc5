"""State rules: dated statutes and orders that give an owner more than the product does."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from policyadmin.contracts.calendar import DAY, EARLIEST, spelled
from policyadmin.contracts.events import Event
from policyadmin.contracts.settings import Servicing

FEED = "rules"
EVERY_STATE = "ALL"

# For each setting that a state rule may name, which of two values favors the owner.
FAVORS_OWNER: dict[str, Callable[[Any, Any], Any]] = {
    "semiannual_factor": min,
    "quarterly_factor": min,
    "monthly_factor": min,
    "tolerance": max,
    "grace_days": max,
    "grace_ends_on_business_day": max,
    "first_premium_days": max,
    "lapse_notice_days": max,
    "lapse_needs_notice": max,
    "election_days": max,
    "reinstatement_years": max,
    "reinstatement_rate": min,
    "refund_days": min,
    "loan_rate": min,
    "lendable_share": max,
    "loan_interest_days": max,
    "debt_notice_days": max,
    "free_look_days": max,
    "contestable_years": min,
    "suicide_years": min,
    "claim_interest": max,
}

# A state, a setting and an effective date name one rule.
RuleKey = tuple[str, str, date]


class StateRule(Struct, frozen=True, omit_defaults=True):
    state: str
    setting: str
    # The setting's value as a product file would have it: "60", "0.06" or "true".
    value: str
    effective: date
    # The last day to which it applies.
    until: date | None = None
    citation: str = ""

    @property
    def key(self) -> RuleKey:
        return (self.state, self.setting, self.effective)

    @property
    def typed_value(self) -> int | bool | Decimal:
        """Raises `msgspec.ValidationError` if the setting cannot have this value."""
        settings = msgspec.convert({self.setting: self.value}, Servicing, strict=False)
        return getattr(settings, self.setting)

    def applies_on(self, day: date) -> bool:
        return self.effective <= day <= (self.until or date.max)

    def phrase(self) -> str:
        place = "every state" if self.state == EVERY_STATE else self.state
        since = "" if self.effective == EARLIEST else f" from {spelled(self.effective)}"
        until = f" through {spelled(self.until)}" if self.until else ""
        source = f" ({self.citation})" if self.citation else ""
        return f"{self.setting} is {self.value} in {place}{since}{until}{source}"


BUILT_IN = (
    StateRule("CA", "lapse_needs_notice", "true", EARLIEST, None, "Cal. Ins. Code § 10113.71"),
    StateRule("NY", "lapse_needs_notice", "true", EARLIEST, None, "N.Y. Ins. Law § 3211"),
    StateRule(
        "NY", "grace_ends_on_business_day", "true", EARLIEST, None, "N.Y. Gen. Constr. Law § 25"
    ),
)


class StateRuleRecorded(Event, frozen=True, kw_only=True):
    rule: StateRule

    def sentence(self) -> str:
        return f"A state rule was recorded: {self.rule.phrase()}."


class StateRuleCorrected(Event, frozen=True, kw_only=True):
    rule: StateRule
    was: StateRule
    reason: str

    def sentence(self) -> str:
        return (
            f"The rule that {self.was.phrase()} was corrected, so that {self.rule.phrase()}: "
            f"{self.reason}"
        )


class StateRuleWithdrawn(Event, frozen=True, kw_only=True):
    rule: StateRule
    reason: str

    def sentence(self) -> str:
        return f"The rule that {self.rule.phrase()} was withdrawn: {self.reason}"


class RulesUpgraded(Event, frozen=True, kw_only=True):
    """A book that was run under earlier contract rules goes on under these."""

    rules_version: int
    # The business date at the time.
    after: date

    def sentence(self) -> str:
        return f"Version {self.rules_version} of the rules applies after {spelled(self.after)}."


class RatePeriod(NamedTuple):
    start: date
    end: date
    rate: Decimal


class Rules:
    """The servicing settings of one product in one state, for every date."""

    def __init__(self, product: Servicing, state_rules: list[StateRule], upgraded: date) -> None:
        # The last day that an earlier release ran; no step is ever added on or before it.
        self.upgraded = upgraded
        ends = (rule.until + DAY for rule in state_rules if rule.until)
        self._changes = sorted({*(rule.effective for rule in state_rules), *ends})
        self._settings = [product, *(_overlaid(product, state_rules, day) for day in self._changes)]

    def on(self, day: date) -> Servicing:
        """For a premium due, a death or a request dated that day."""
        return self._settings[bisect_right(self._changes, day)]

    def loan_rates(self, start: date, end: date) -> Iterator[RatePeriod]:
        """A cap on the loan rate holds for the days within its dates, whenever the loan began."""
        for change in (*(day for day in self._changes if start < day < end), end):
            yield RatePeriod(start, change, self.on(start).loan_rate)
            start = change


class Law:
    """The state rules that stand."""

    def __init__(self) -> None:
        self.state_rules: dict[RuleKey, StateRule] = {rule.key: rule for rule in BUILT_IN}
        # The business date on which the book left release 0.1.0, if it began there.
        self.upgraded = date.min
        self._rules: dict[tuple[Servicing, str], Rules] = {}

    def apply(self, event: Event) -> None:
        self._rules = {}
        match event:
            case StateRuleRecorded(rule=rule) | StateRuleCorrected(rule=rule):
                self.state_rules[rule.key] = rule
            case StateRuleWithdrawn(rule=rule):
                del self.state_rules[rule.key]
            case RulesUpgraded(rules_version=2, after=after):
                self.upgraded = after

    def rules(self, product: Servicing, state: str) -> Rules:
        if (rules := self._rules.get((product, state))) is None:
            own = [rule for rule in self.state_rules.values() if rule.state in (state, EVERY_STATE)]
            rules = self._rules[product, state] = Rules(product, own, self.upgraded)
        return rules


def _overlaid(settings: Servicing, state_rules: list[StateRule], day: date) -> Servicing:
    for rule in state_rules:
        if rule.applies_on(day):
            better = FAVORS_OWNER[rule.setting](getattr(settings, rule.setting), rule.typed_value)
            settings = replace(settings, **{rule.setting: better})
    return settings
