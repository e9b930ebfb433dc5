"""What waits for a second person, and deciding it."""

from django.urls import path
from rest_framework import serializers

from policyadmin.access.abilities import Ability
from policyadmin.api.fields import OPTIONAL, Input, Text
from policyadmin.api.operations import Resource, Values, operation
from policyadmin.api.paging import Page, PageQuery, page_of
from policyadmin.api.resources import outcomes
from policyadmin.approvals import acting
from policyadmin.approvals.models import Proposal
from policyadmin.policies import desk, revising


class ProposalFilter(PageQuery):
    state = serializers.ChoiceField(Proposal.State.values, required=False)
    policy_number = Text(required=False, source="number")


class Preview(serializers.Serializer):
    quote = outcomes.Quote(allow_null=True, help_text="Of a transaction.")
    impact = outcomes.Impact(allow_null=True, help_text="Of a change to reference data.")


class Approval(Input):
    quote_token = Text(**OPTIONAL, help_text="Post exactly what that quote showed, or nothing.")


class Note(Input):
    note = Text()


class Proposals(Resource):
    @operation(
        "list_proposals", Ability.VIEW, query=ProposalFilter, answer=page_of(outcomes.Proposal)
    )
    def get(self) -> Page:
        """Proposals, newest first."""
        wanted = {name: self.query[name] for name in self.query.keys() & {"state", "number"}}
        return self.pager.rows(acting.proposals().filter(**wanted), newest_first=True)


class OneProposal(Resource):
    @operation("get_proposal", Ability.VIEW, answer=outcomes.Proposal)
    def get(self, id: int) -> Proposal:
        """A proposal, and what became of it."""
        return acting.find(id)


class ProposalPreview(Resource):
    @operation("preview_proposal", Ability.VIEW, answer=Preview)
    def get(self, id: int) -> Values:
        """What approving a pending proposal would do now."""
        proposal = acting.find(id)
        acting.require_pending(proposal)
        if proposal.kind == Proposal.Kind.REFERENCE:
            return {"impact": outcomes.impact_of(acting.change_of(proposal))}
        quote = desk.quote(acting.submissions_of(proposal))
        return {"quote": outcomes.quoted(quote, proposal.proposed_by)}


class Approve(Resource):
    @operation(
        "approve_proposal",
        Ability.APPROVE,
        Ability.KEEP_REFERENCE,
        body=Approval,
        answer=outcomes.Proposal,
    )
    def post(self, id: int) -> Proposal:
        """Carry out someone else's proposal.

        An actuary approves changes to reference data only. Approving again changes nothing.
        Only a transaction has a `quote_token`, which its preview gives.
        """
        proposal = acting.approve(self.user, id, self.body["quote_token"])
        if proposal.kind == Proposal.Kind.REFERENCE:
            revising.follow_up(self.by)
        return proposal


class Decline(Resource):
    @operation(
        "decline_proposal",
        Ability.APPROVE,
        Ability.KEEP_REFERENCE,
        Ability.TRANSACT,
        body=Note,
        answer=outcomes.Proposal,
    )
    def post(self, id: int) -> Proposal:
        """Decline a proposal that you could approve, or withdraw your own."""
        return acting.decline(self.user, id, self.body["note"])


urlpatterns = [
    path("proposals/", Proposals.as_view()),
    path("proposals/<int:id>/", OneProposal.as_view()),
    path("proposals/<int:id>/preview/", ProposalPreview.as_view()),
    path("proposals/<int:id>/approve/", Approve.as_view()),
    path("proposals/<int:id>/decline/", Decline.as_view()),
]
