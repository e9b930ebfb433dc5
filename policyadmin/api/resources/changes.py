"""Changes to reference data and state rules, and their impact. Both take the same body."""

from dataclasses import replace
from typing import ClassVar

from django.urls import path
from rest_framework import serializers
from rest_framework.response import Response

from policyadmin.access.abilities import Ability
from policyadmin.api.declared_fields import serializer_field
from policyadmin.api.fields import Flag, Month, Whole, sentences
from policyadmin.api.operations import OneOf, Resource, Values, Variant, operation
from policyadmin.api.resources import outcomes
from policyadmin.approvals import acting
from policyadmin.approvals.models import Proposal
from policyadmin.contracts.fields import Field
from policyadmin.intake.reading.limits import OLDEST_AGE
from policyadmin.policies import revising
from policyadmin.reference import change_fields, changes

# A clerk may propose a substitute.
_NEEDS = (Ability.KEEP_REFERENCE, Ability.TRANSACT)


class Change(Variant):
    confirm = Flag(default=False, help_text="Take a figure that is far from its neighbors.")

    makes: ClassVar[type[changes.Change]]

    def change(self) -> changes.Change:
        sent = self.validated_data
        return self.makes(**{name: sent[name] for name in sent.keys() - {"type", "confirm"}})


def _field(attribute: str, field: Field) -> serializers.Field:
    source: Values = {} if attribute == field.name else {"source": attribute}
    match field:
        case change_fields.Month():
            return Month(**source)
        case change_fields.Rate() | change_fields.Ratio():
            return serializer_field(replace(field, help="A fraction: 0.05 is 5%."), **source)
        case change_fields.Age():
            return Whole(0, OLDEST_AGE, **source)
    return serializer_field(field, **source)


def _request(kind: type[changes.Change]) -> type[Change]:
    """The class's name is that of its component in the schema."""
    body: Values = {"__doc__": kind.summary, "word": kind.word(), "makes": kind}
    body |= {field.name: _field(attribute, field) for attribute, field in kind.inputs().items()}
    return type(kind.__name__, (Change,), body)


ANY_CHANGE = OneOf[Change]("ReferenceChange", [_request(kind) for kind in changes.CHANGES])


class FollowUp(serializers.Serializer):
    policies_redone = serializers.IntegerField(source="redone")
    policies_released = serializers.IntegerField(source="released", help_text="From a hold.")
    policies_waiting = serializers.IntegerField(
        source="waiting", help_text="Left for another follow-up, or for the next run."
    )


class ChangeReceipt(serializers.Serializer):
    state = serializers.ChoiceField(["posted", "proposed"])
    records = sentences(help_text="What this request recorded.")
    follow_up = FollowUp(allow_null=True, help_text="Null if it was only proposed.")
    proposal = outcomes.Proposal(allow_null=True)


class Impacts(Resource):
    body: Change

    @operation("preview_reference_change", *_NEEDS, body=ANY_CHANGE, answer=outcomes.Impact)
    def post(self) -> Values:
        """What a change to reference data would do to the book. Nothing is written."""
        return outcomes.impact_of(self.body.change())


class Changes(Resource):
    body: Change

    @operation(
        "make_reference_change",
        *_NEEDS,
        body=ANY_CHANGE,
        answer=ChangeReceipt,
        statuses={
            201: "Recorded.",
            200: "The same was already on record.",
            202: "It waits for a second person.",
        },
    )
    def post(self) -> Response:
        """Change reference data, or put the change to a second person.

        Corrections, links, state rules and backdated dividend scales always wait for one. A
        clerk may only propose a substitute.
        """
        confirmed = self.body.validated_data["confirm"]
        done = acting.change_reference(self.user, self.body.change(), confirmed=confirmed)
        if isinstance(done, Proposal):
            receipt = ChangeReceipt({"state": "proposed", "records": [], "proposal": done})
            return Response(receipt.data, status=202)
        records, followed = outcomes.records(done), revising.follow_up(self.by)
        receipt = ChangeReceipt({"state": "posted", "records": records, "follow_up": followed})
        return Response(receipt.data, status=201 if done.news else 200)


class FollowUps(Resource):
    @operation("follow_up_reference_changes", Ability.KEEP_REFERENCE, answer=FollowUp)
    def post(self) -> revising.FollowUp:
        """Redo the policies that used an old figure, and release those that lacked one.

        It is for figures that came in a file, and for what a change left waiting. It works for a
        few seconds, and may be repeated. Otherwise the next run does the same.
        """
        return revising.follow_up(self.by)


urlpatterns = [
    path("reference-data/impacts/", Impacts.as_view()),
    path("reference-data/changes/", Changes.as_view()),
    path("reference-data/follow-up/", FollowUps.as_view()),
]
