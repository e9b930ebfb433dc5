"""The state rules: a page of them all, and those of one policy on its own page."""

from datetime import date
from itertools import groupby
from typing import Any

from django.http import HttpRequest
from django.urls import path
from django.utils import timezone

from policyadmin.access.abilities import Ability, can
from policyadmin.contracts import law
from policyadmin.contracts.calendar import EARLIEST
from policyadmin.contracts.law import EVERY_STATE, StateRule
from policyadmin.office import navigation
from policyadmin.office.links import url
from policyadmin.office.pages import Page
from policyadmin.office.panels import panel
from policyadmin.office.parts.cells import Badge, Link, Strong
from policyadmin.office.parts.tables import Paged, Table
from policyadmin.policies.viewing import PolicyView
from policyadmin.reference import feeds
from policyadmin.reference import rule_settings as words

_BADGES = {
    "in_force": Badge("In force", "good"),
    "upcoming": Badge("Upcoming", "info"),
    "ended": Badge("Ended"),
}
_HEADINGS = ("From", "Through", "Status", "Citation")


class RulesPage(Page):
    ability = Ability.VIEW
    title = "State rules"
    template_name = "office/reference/rules.html"

    def context(self) -> dict[str, Any]:
        may_change, today = can(self.user, Ability.KEEP_REFERENCE), timezone.localdate()
        rules = sorted(feeds.current().market.law.state_rules.values(), key=_place_in_list)
        rows = [
            [
                None if later else Strong(_place(state)),
                words.rule_in_words(rule),
                *_dates_and_source(rule, today),
                *([_actions(rule)] if may_change else []),
            ]
            for state, own in groupby(rules, key=lambda rule: rule.state)
            for later, rule in enumerate(own)
        ]
        headings = ["State", "Rule", *_HEADINGS, *(["Change"] if may_change else [])]
        changes = [r for r in feeds.records(law.FEED) if not isinstance(r.event, law.RulesUpgraded)]
        page = Paged(self.request, changes[::-1], 20, anchor="history")
        history = [
            [record.recorded_at, words.event_in_words(record.event), record.recorded_by]
            for record in page.rows
        ]
        return {
            "subtitle": "A rule applies to the policies issued in its state, wherever it favors "
            "the owner more than the product does.",
            "may_change": may_change,
            "rules": Table(headings, rows, "No state rule is on record."),
            "history": Table(["Recorded", "What", "By"], history, "There have been none."),
            "page": page,
        }


@panel("state-rules", "State rules", "office/policy/state_rules.html", order=36)
def policy_rules(request: HttpRequest, view: PolicyView) -> dict[str, Any] | None:
    terms = view.policy.terms
    product = view.data.version(terms.product, terms.product_version).product.rules_in(terms.state)
    rows = [
        [
            words.rule_in_words(rule),
            words.value_in_words(rule.setting, getattr(product, rule.setting)).capitalize(),
            *_dates_and_source(rule, view.standing.as_of),
        ]
        for rule in sorted(view.data.market.law.state_rules.values(), key=_place_in_list)
        if rule.state in (terms.governing_state, EVERY_STATE)
        and terms.on <= (rule.until or date.max)
        and words.favors_more(rule.setting, rule.typed_value, getattr(product, rule.setting))
    ]
    return {"table": Table(["Rule", "Product alone", *_HEADINGS], rows)} if rows else None


def _place(state: str) -> str:
    return "Every state" if state == EVERY_STATE else words.place_name(state)


def _place_in_list(rule: StateRule) -> tuple:
    place = "" if rule.state == EVERY_STATE else _place(rule.state)
    return place, list(words.SETTINGS).index(rule.setting), rule.effective


def _dates_and_source(rule: StateRule, today: date) -> list[object]:
    since = "Always" if rule.effective == EARLIEST else rule.effective
    return [since, rule.until, _BADGES[words.status_on(rule, today)], rule.citation]


def _actions(rule: StateRule) -> list[Link]:
    name = {"state": rule.state, "setting": rule.setting, "on": rule.effective}
    value = words.value_in_words(rule.setting, rule.typed_value)
    given = {"value": value, "until": rule.until or "", "citation": rule.citation}
    return [
        Link("Correct", url("correct_rule", **name, **given), button=True),
        Link("Withdraw", url("withdraw_rule", **name), button=True),
    ]


navigation.add(navigation.Group.REFERENCE, RulesPage.title, "gavel", "state_rules", order=15)

urlpatterns = [path("reference/rules/", RulesPage.as_view(), name="state_rules")]
