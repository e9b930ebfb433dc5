"""The list of policies, with its search and filters."""

from calendar import month_name
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from unfold.admin import ModelAdmin
from unfold.views import ChangeList

from policyadmin.access.abilities import Ability
from policyadmin.contracts.terms import Status
from policyadmin.office.links import policy_link, url
from policyadmin.office.pages import Page
from policyadmin.office.parts.cells import Badge, Code, Link, status_badge
from policyadmin.office.parts.tables import Paged, Right, Table
from policyadmin.office.site import site
from policyadmin.policies import finding, queues
from policyadmin.policies.models import PolicyListing
from policyadmin.reference import feeds


class _Choice(admin.SimpleListFilter):
    lookup: str

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        if not self.value():
            return queryset
        known = self.value() in dict(self.lookup_choices)
        return queryset.filter(**{self.lookup: self.value()}) if known else queryset.none()


class ByProduct(_Choice):
    title, parameter_name, lookup = "Product", "product", "product"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(code, code) for code in sorted(feeds.current().products)]


class ByStatus(_Choice):
    title, parameter_name, lookup = "Status", "status", "state__status"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(status.value, status.label.capitalize()) for status in Status]


class ByAnniversary(_Choice):
    title, parameter_name, lookup = "Anniversary month", "month", "issue_date__month"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(str(month), month_name[month]) for month in range(1, 13)]


class Uncounted(ChangeList):
    """Django's own counts the matches, which on a large book costs more than finding a page."""

    def get_filters_params(self, params: Any = None) -> dict[str, Any]:
        ours = {choice.parameter_name for choice in self.list_filter}
        return {name: value for name, value in self.filter_params.items() if name in ours}

    def get_ordering(self, request: HttpRequest, queryset: QuerySet) -> list[str]:
        return ["state_id"]

    def get_results(self, request: HttpRequest) -> None:
        """A policy whose number is the very text sought comes first."""
        numbers = finding.spellings(self.query) if self.query else []
        self.page = Paged(request, self.queryset.exclude(state_id__in=numbers), self.list_per_page)
        exact = self.queryset.filter(state_id__in=numbers if self.page.number == 1 else [])
        self.result_list = [*exact, *self.page.rows]


@admin.register(PolicyListing, site=site)
class PolicyAdmin(ModelAdmin):
    list_filter = [ByProduct, ByStatus, ByAnniversary]
    list_per_page = 50
    actions = None

    def get_queryset(self, request: HttpRequest) -> QuerySet[PolicyListing]:
        policies = PolicyListing.objects.select_related("state").defer("state__snapshot")
        hold = request.GET.get("hold", "").replace("\0", "")
        return policies.filter(state__stalled=True, state__hold=hold) if hold else policies

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[PolicyListing], search_term: str
    ) -> tuple[QuerySet[PolicyListing], bool]:
        return finding.matching(queryset, search_term) if search_term else queryset, False

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        return Uncounted

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


def policy_table(policies: list[PolicyListing], empty: str, html_id: str = "") -> Table:
    headings = ["Number", "Insured", "Owner, if another", "Product", "Status", "Issued", "Paid to"]
    rows = [
        [
            policy_link(policy.number),
            policy.insured_name,
            "" if policy.owner_name == policy.insured_name else policy.owner_name,
            Code(policy.product),
            [status_badge(policy.state.status), Badge("Held", "bad") if policy.state.hold else ""],
            policy.issue_date,
            policy.state.paid_to,
            policy.state.death_benefit,
        ]
        for policy in policies
    ]
    return Table([*headings, Right("Death benefit")], rows, empty, html_id)


class PolicyList(Page):
    ability = Ability.VIEW
    title = "Policies"
    template_name = "office/policy/list.html"

    def context(self) -> dict[str, Any]:
        found: Any = site.get_model_admin(PolicyListing).get_changelist_instance(self.request)
        return {
            "cl": found,
            "query": found.query,
            "hold": self.request.GET.get("hold"),
            "table": policy_table(found.result_list, "No policy matches.", "result_list"),
            "notes": self._notes(found.query) if found.query else [],
        }

    def _notes(self, text: str) -> list[list[object]]:
        """What else the text names: a fact, or a number under which unmatched money waits."""
        facts = finding.referenced(text)
        numbers = [*finding.spellings(text), *(number for number, _ in facts)]
        notes: list[list[object]] = [
            [f"{fact.reference}, dated", fact.on, f"for {number}: {fact.sentence()}"]
            for number, fact in facts
        ]
        for number in queues.unmatched().filter(pk__in=numbers).values_list("pk", flat=True):
            link = Link("Place it or refund it", url("unmatched", number))
            notes.append([f"Unmatched money waits under the number {number}.", link])
        return notes
