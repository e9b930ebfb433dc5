"""What today's rules would do to a policy from before an upgrade, and accepting them for it."""

from typing import Any

from django.contrib import messages
from django.urls import path

from policyadmin.access.abilities import Ability, can
from policyadmin.notices import warnings_sent
from policyadmin.office import panels
from policyadmin.office.forms import ReasonForm
from policyadmin.office.links import policy_link, policy_url, url
from policyadmin.office.pages import FormPage, Page
from policyadmin.office.parts.cells import Link
from policyadmin.office.parts.tables import Right, Table
from policyadmin.policies import rule_changes, upkeep, viewing
from policyadmin.refusal import Refusal


def _comparison(number: str) -> dict[str, Any]:
    """`obstacle` says why there is nothing to accept, where that is so."""
    viewing.view(number)
    try:
        preview = rule_changes.preview(number, warnings_sent.of_policy(number))
    except Refusal as refusal:
        return {"obstacle": str(refusal)}
    headings = ["Figure", Right("On record"), Right("After the redo"), Right("Difference")]
    return {"preview": preview, "table": Table(headings, preview.rows(), rule_changes.NO_CHANGE)}


class RuleChanges(Page):
    ability = Ability.VIEW
    template_name = "office/policy/rule_changes.html"

    def context(self) -> dict[str, Any]:
        number = self.kwargs["number"]
        accept = Link("Put it right", url("accept_rules", number), button=True)
        return {
            "title": f"{number} under today's rules",
            "crumbs": [policy_link(number)],
            "accept": accept if can(self.user, Ability.APPROVE) else None,
            **_comparison(number),
        }


class AcceptRules(FormPage):
    ability = Ability.APPROVE
    title = "Accept the changed rules"
    template_name = "office/policy/accept_rules.html"
    form_class = ReasonForm
    button = "Accept and redo"
    intro = (
        "The policy is run again from its issue under today's rules. The replaced results stay in "
        "the ledger, marked as undone, and any letter that they made untrue is corrected."
    )

    def context(self) -> dict[str, Any]:
        return _comparison(self.kwargs["number"])

    def cancel(self) -> Link:
        return policy_link(self.kwargs["number"])

    def perform(self, form: ReasonForm) -> str:
        number, reason = self.kwargs["number"], form.cleaned_data["reason"]
        upkeep.accept_rules(number, reason, self.by, warnings_sent.of_policy(number))
        messages.success(self.request, "The rules were accepted, and the policy was redone.")
        return policy_url(number)


panels.tool(
    "Compare with today's rules",
    "rule_changes",
    lambda view: rule_changes.has_old_results(view.history),
)

urlpatterns = [
    path("policies/policy/<text:number>/rule-changes/", RuleChanges.as_view(), name="rule_changes"),
    path("policies/policy/<text:number>/rules/", AcceptRules.as_view(), name="accept_rules"),
]
