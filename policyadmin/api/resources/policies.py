"""Reading policies."""

from django.db.models import QuerySet
from django.urls import path
from rest_framework import serializers
from rest_framework.response import Response

from policyadmin.access.abilities import Ability
from policyadmin.api.fields import Day, Figure, Flag, Moment, Query, Text, Whole, optional_text
from policyadmin.api.operations import Resource, Values, operation
from policyadmin.api.paging import Page, PageQuery, page_of
from policyadmin.api.resources import policy_shapes as shapes
from policyadmin.api.resources.people import People
from policyadmin.contracts import people
from policyadmin.contracts.events import Fact
from policyadmin.contracts.money import ZERO
from policyadmin.policies import finding, narrative, viewing
from policyadmin.policies.models import PolicyListing

MOST_RATES = 5
_KNOWN_AT = "Leave out what was recorded after this time. A date means its end."
_FILTERS = {
    "policy_number": "pk",
    "product": "product",
    "status": "state__status",
    "anniversary_month": "issue_date__month",
}


class PolicyFilter(PageQuery):
    search = optional_text(help_text="Part of a number or a name, or a whole reference.")
    policy_number = Text(required=False, help_text="The whole number.")
    product = Text(required=False)
    status = serializers.ChoiceField(shapes.STATUSES, required=False)
    anniversary_month = Whole(1, 12, required=False)
    held = Flag(required=False)


class When(Query):
    as_of = Day(required=False, help_text="By default, as far as it has been processed.")
    known_at = Moment(required=False, help_text=_KNOWN_AT)


class EventQuery(PageQuery):
    known_at = Moment(required=False, help_text=_KNOWN_AT)


class Rates(Query):
    rate = serializers.ListField(
        child=Figure(),
        default=list,
        max_length=MOST_RATES,
        help_text="Inflation, the declared rate or the fund's return, as a fraction.",
    )


class Policies(Resource):
    @operation("list_policies", Ability.VIEW, query=PolicyFilter, answer=page_of(shapes.Policy))
    def get(self) -> Response:
        """Find policies, in the order of their numbers."""
        page = self.pager.rows(_matching(self.query))
        found = viewing.views([policy.number for policy in page.results])
        return Response({"results": list(map(viewing.as_json, found)), "next": page.next})


class OnePolicy(Resource):
    @operation("get_policy", Ability.VIEW, query=When, answer=shapes.Policy)
    def get(self, number: str) -> Response:
        """A policy as of any day, and as known at any time."""
        return Response(viewing.as_json(viewing.view(number, **self.query)))


class PolicyPeople(Resource):
    @operation("get_people", Ability.VIEW, query=When, answer=People)
    def get(self, number: str) -> people.People:
        """The people on a policy."""
        return viewing.view(number, **self.query).policy.people


class Events(Resource):
    @operation("list_events", Ability.VIEW, query=EventQuery, answer=page_of(shapes.Event))
    def get(self, number: str) -> Page:
        """A policy's ledger, in the order of recording."""
        history = viewing.view(number, known_at=self.query.get("known_at")).history
        page = self.pager.items(narrative.narrate(history), lambda at: f"{at.record.sequence:010}")
        return page._replace(results=[_event(line) for line in page.results])


class PolicyIllustration(Resource):
    @operation("get_illustration", Ability.VIEW, query=Rates, answer=shapes.Illustration)
    def get(self, number: str) -> Values:
        """A policy's future, on its guarantees and at assumed rates.

        By default the rates are zero, the rate that the plan assumes, and twice that.
        """
        shown = viewing.view(number)
        rates = [float(rate) for rate in self.query["rate"]]
        scenarios = [scenario.as_json() for scenario in shown.illustrate(rates)]
        return {"policy_number": number, "as_of": shown.standing.as_of, "scenarios": scenarios}


def _matching(query: Values) -> QuerySet[PolicyListing]:
    rows = PolicyListing.objects.filter(**{_FILTERS[n]: query[n] for n in query.keys() & _FILTERS})
    if "held" in query:
        rows = rows.exclude(state__hold="") if query["held"] else rows.filter(state__hold="")
    return finding.matching(rows, query["search"]) if query["search"] else rows


def _event(line: narrative.Line) -> Values:
    record = line.record
    fact = record.event if isinstance(record.event, Fact) else None
    return {
        "sequence": record.sequence,
        "kind": line.kind,
        "name": line.name,
        "date": record.on,
        "reference": fact.reference if fact else None,
        "cash": fact.cash if fact else ZERO,
        "sentence": line.sentence,
        "formula": line.formula or None,
        "inputs": [{"name": name, "value": value} for name, value in line.inputs],
        "stands": line.stands,
        "links": [{"relation": how.replace(" ", "_"), "sequence": to} for how, to in line.links],
        "recorded_at": record.recorded_at,
        "recorded_by": record.recorded_by,
    }


# A number may hold slashes, which a server has decoded before Django sees them.
urlpatterns = [
    path("policies/", Policies.as_view()),
    path("policies/<path:number>/events/", Events.as_view()),
    path("policies/<path:number>/illustration/", PolicyIllustration.as_view()),
    path("policies/<path:number>/people/", PolicyPeople.as_view()),
    path("policies/<path:number>/", OnePolicy.as_view()),
]
