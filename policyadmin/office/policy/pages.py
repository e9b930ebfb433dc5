"""The policy page, and the page of a person who may be on several policies."""

from typing import Any

from django.urls import path

from policyadmin.access.abilities import Ability, can
from policyadmin.approvals import acting
from policyadmin.office import navigation, panels
from policyadmin.office.desk import kinds
from policyadmin.office.forms import WhenForm
from policyadmin.office.links import url
from policyadmin.office.pages import Page
from policyadmin.office.parts.cells import Link, day
from policyadmin.office.parts.tables import Paged
from policyadmin.office.policy import (  # noqa: F401
    claim,
    deadlines,
    figures,
    ledger,
    letters,
    money,
    people,
    riders,
    rule_changes,
    years,
)
from policyadmin.office.policy.changelist import PolicyList, policy_table
from policyadmin.policies import queues, viewing
from policyadmin.policies.viewing import PolicyView
from policyadmin.refusal import Refusal

_MOST_NOTES = 5


class PolicyPage(Page):
    ability = Ability.VIEW
    template_name = "office/policy/page.html"

    def context(self) -> dict[str, Any]:
        when = WhenForm(self.request.GET)
        view = self._view(when)
        looking_back = when.is_valid() and any(when.cleaned_data.values())
        product = view.contract.product
        return {
            "title": f"{view.number} · {view.policy.people.insured.name}",
            "subtitle": f"{product.code} · {product.name} · issued {day(view.policy.terms.on)}",
            "crumbs": [Link("Policies", url("policies_policy_changelist"))],
            "policy": view,
            "when": when,
            "looking_back": looking_back,
            "figures": figures.headline(view),
            "panels": self._panels(view),
            "tasks": {} if looking_back else self._tasks(view),
            **({} if looking_back else self._waiting(view)),
        }

    def _view(self, when: WhenForm) -> PolicyView:
        """A day or time at which there is nothing to show leaves the present, with the reason."""
        number = self.kwargs["number"]
        if when.is_valid() and any(when.cleaned_data.values()):
            try:
                return viewing.view(number, **when.cleaned_data)
            except Refusal as refusal:
                when.add_error(None, str(refusal))
        return viewing.view(number)

    def _panels(self, view: PolicyView) -> list[tuple[panels.Panel, str]]:
        drawn = ((panel, panel.draw(self.request, view)) for panel in panels.PANELS)
        return [(panel, html) for panel, html in drawn if html]

    def _tasks(self, view: PolicyView) -> dict[str, list[Link]]:
        tasks = kinds.offered(view) if can(self.user, Ability.TRANSACT) else {}
        tools = (Link(t.label, url(t.route, view.number)) for t in panels.TOOLS if t.applies(view))
        tasks["More"] = [link for link in tools if navigation.may_open(self.request, link.url)]
        return {group: links for group, links in tasks.items() if links}

    def _waiting(self, view: PolicyView) -> dict[str, Any]:
        items = queues.open_items().filter(number=view.number).order_by("sequence")
        return {
            "proposals": acting.pending().filter(number=view.number)[:_MOST_NOTES],
            "items": items[:_MOST_NOTES],
            "facts": view.waiting[:_MOST_NOTES],
            "more_facts": len(view.waiting[_MOST_NOTES:]),
            "may_transact": can(self.user, Ability.TRANSACT),
            "may_accept": view.hold_cause == "changed_rules" and can(self.user, Ability.APPROVE),
        }


class PersonPage(Page):
    ability = Ability.VIEW
    template_name = "office/policy/person.html"

    def context(self) -> dict[str, Any]:
        person = people.known_person(self.kwargs["person"])
        page = Paged(self.request, people.policies_of([person.id]))
        return {
            "title": person.name,
            "person": person,
            "details": people.contact(person),
            "page": page,
            "table": policy_table(page.rows, "None."),
            "may_transact": can(self.user, Ability.TRANSACT),
        }


navigation.add(navigation.Group.DESK, "Policies", "description", "policies_policy_changelist", 10)

urlpatterns = [
    path("policies/policy/", PolicyList.as_view(), name="policies_policy_changelist"),
    path(
        "policies/policy/<text:number>/change/", PolicyPage.as_view(), name="policies_policy_change"
    ),
    path("people/<text:person>/", PersonPage.as_view(), name="person"),
    *letters.urlpatterns,
    *rule_changes.urlpatterns,
]
