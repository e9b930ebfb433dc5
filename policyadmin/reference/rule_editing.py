"""Changes to state rules. A rule is named by its state, its setting and its effective date."""

from collections.abc import Iterator
from datetime import date

from msgspec.structs import replace

from policyadmin.contracts import law
from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.form import check_name
from policyadmin.contracts.law import EVERY_STATE, Law, StateRule
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.reference import rule_settings as words
from policyadmin.reference.drafting import DataDraft, check_date
from policyadmin.refusal import Conflict, NotFound, Refusal

_RuleEvent = law.StateRuleRecorded | law.StateRuleCorrected | law.StateRuleWithdrawn


class RuleEditor(DataDraft):
    def record_rule(self, written: StateRule) -> bool:
        rule = checked(written)
        if known := self.data.market.law.state_rules.get(rule.key):
            if not same_effect(rule, known):
                raise Conflict(
                    f"The rule on record is {words.rule_in_full(known)}. To change its value or "
                    "its last day, enter a correction with a reason, in the office or with "
                    "`policyadmin correct rule`."
                )
            return False
        self._add_rule(law.StateRuleRecorded(rule=rule))
        return True

    def correct_rule(self, written: StateRule, reason: str) -> bool:
        """Replace the value and the last day of the rule so named, and any citation given."""
        rule = checked(written)
        was = self.standing_rule(*rule.key)
        rule = replace(rule, citation=rule.citation or was.citation)
        check_name("reason", reason, LONGEST_TEXT)
        if rule == was:
            return False
        self._add_rule(law.StateRuleCorrected(rule=rule, was=was, reason=reason))
        return True

    def withdraw_rule(self, state: str, setting: str, effective: date, reason: str) -> None:
        """As if it had never applied. A rule that is repealed is given a last day instead."""
        rule = self.standing_rule(state, setting, effective)
        check_name("reason", reason, LONGEST_TEXT)
        self._add_rule(law.StateRuleWithdrawn(rule=rule, reason=reason))

    def standing_rule(self, state: str, setting: str, effective: date | None) -> StateRule:
        """The date may be left out where the state has only one rule for the setting."""
        state, setting = words.state_code(state), words.setting_name(setting)
        rules = self.data.market.law.state_rules
        alike = [rules[key] for key in sorted(rules) if key[:2] == (state, setting)]
        named = [rule for rule in alike if effective in (None, rule.effective)]
        if len(named) == 1:
            return named[0]
        place = words.place_name(state)
        if not alike:
            raise NotFound(f"There is no rule for {setting} in {place}.")
        dates = ", ".join(str(rule.effective) for rule in alike)
        raise NotFound(f"Name the rule for {setting} in {place} by its effective date: {dates}.")

    def rule_warnings(self) -> Iterator[tuple[StateRule, str]]:
        """Why a rule that is being recorded or corrected may do less than its author expects."""
        for _, event in self.news.get(law.FEED, ()):
            if isinstance(event, law.StateRuleRecorded | law.StateRuleCorrected):
                yield from ((event.rule, warning) for warning in _warnings(event.rule, self.data))

    def _add_rule(self, event: _RuleEvent) -> None:
        market = self.data.market
        if law.FEED not in self.news:
            recorded, market.law = market.law, Law()
            market.law.state_rules = dict(recorded.state_rules)
            market.law.upgraded = recorded.upgraded
        market.law.apply(event)
        self.news[law.FEED].append((event.rule.effective, event))


def checked(written: StateRule) -> StateRule:
    """The rule as it is stored, or a refusal that names what is wrong with it."""
    state, setting = words.state_code(written.state), words.setting_name(written.setting)
    value = words.canonical_value(setting, written.value)
    check_date(written.effective)
    if written.until:
        check_date(written.until)
        if written.until < written.effective:
            raise Refusal(
                f"A rule that takes effect on {spelled(written.effective)} cannot end before then, "
                f"on {spelled(written.until)}."
            )
    if written.citation:
        check_name("citation", written.citation, LONGEST_TEXT)
    return replace(written, state=state, setting=setting, value=value)


def same_effect(one: StateRule, other: StateRule) -> bool:
    return replace(one, citation="") == replace(other, citation="")


def _warnings(rule: StateRule, data: ReferenceData) -> Iterator[str]:
    setting, value = rule.setting, rule.typed_value
    offered = (
        getattr(version.product.rules_in(state), setting)
        for versions in data.products.values()
        for version in versions
        for state in (["", *version.product.states] if rule.state == EVERY_STATE else [rule.state])
    )
    if not any(words.favors_more(setting, value, than) for than in offered):
        yield (
            f"“{words.rule_in_words(rule)}” has no effect in {words.place_name(rule.state)}, "
            "because every product already treats the owner at least as well."
        )
    for other in data.market.law.state_rules.values():
        if _overlaps(other, rule) and words.favors_more(setting, other.typed_value, value):
            yield (
                f"The rule {words.rule_in_full(other)} favors the owner more, so it prevails "
                "while both apply. If this rule replaces it, give the other a last day."
            )


def _overlaps(other: StateRule, rule: StateRule) -> bool:
    start = max(other.effective, rule.effective)
    alike = other.setting == rule.setting and other.state in (rule.state, EVERY_STATE)
    return alike and other.applies_on(start) and rule.applies_on(start)
