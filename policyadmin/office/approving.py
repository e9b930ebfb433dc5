"""What waits for a second person: the list, and the page on which it is decided."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path

from policyadmin.access.abilities import Ability
from policyadmin.approvals import acting
from policyadmin.approvals.models import Proposal
from policyadmin.office import navigation
from policyadmin.office.desk.quotes import quoted
from policyadmin.office.forms import Form, LineField
from policyadmin.office.links import policy_link, url
from policyadmin.office.pages import Page
from policyadmin.office.parts.cells import Badge, Link, Tone
from policyadmin.office.parts.tables import Details, Paged, Table
from policyadmin.office.policy.claim import claim_details
from policyadmin.office.reference.effect import effect_of
from policyadmin.policies import desk, viewing
from policyadmin.policies.models import PolicyListing
from policyadmin.policies.revising import follow_up
from policyadmin.refusal import Forbidden, Refusal

_TONES: dict[str, Tone] = {Proposal.State.PENDING: "warn", Proposal.State.APPROVED: "good"}


def _state(proposal: Proposal) -> Badge:
    return Badge(proposal.get_state_display(), _TONES.get(proposal.state, "plain"))


class Proposals(Page):
    ability = Ability.VIEW
    title = "Approvals"
    template_name = "office/approving/list.html"

    def context(self) -> dict[str, Any]:
        decided = Proposal.objects.exclude(state=Proposal.State.PENDING).order_by("-id")
        waiting = Paged(self.request, acting.pending(), name="waiting")
        past = Paged(self.request, decided.select_related("proposed_by"), 25, anchor="decided")
        return {
            "waiting": [self._table(waiting, "Nothing is waiting."), waiting],
            "decided": [self._table(past, "Nothing has been decided yet."), past],
        }

    def _table(self, page: Paged, empty: str) -> Table:
        rows = [
            [
                Link(f"No. {proposal.pk}", url("proposal", proposal.pk)),
                proposal.number,
                proposal.summary,
                proposal.proposed_by.username,
                proposal.proposed_at,
                _state(proposal),
            ]
            for proposal in page.rows
        ]
        return Table(["Proposal", "Policy", "To be recorded", "By", "When", "State"], rows, empty)


class DeclineForm(Form):
    note = LineField(label="Reason")


class ProposalPage(Page):
    """Anyone may look. Who may decide is for `acting` to say."""

    ability = Ability.VIEW
    template_name = "office/approving/proposal.html"

    @cached_property
    def proposal(self) -> Proposal:
        return acting.find(self.kwargs["proposal"])

    def context(self) -> dict[str, Any]:
        proposal = self.proposal
        shown = {
            "title": f"Proposal {proposal.pk}",
            "crumbs": [Link("Approvals", url("proposals"))],
            "proposal": proposal,
            "state": _state(proposal),
            "details": self._details(),
        }
        if proposal.state != Proposal.State.PENDING:
            return shown
        return shown | {
            "form": DeclineForm(),
            "may_approve": acting.may_approve(self.user, proposal),
            "is_own": proposal.proposed_by_id == self.user.pk,
            **self._effect(),
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        proposal = self.proposal
        try:
            if "approve" in request.POST:
                self._approve(request.POST["approve"])
            else:
                acting.decline(self.user, proposal.pk, self._note())
                messages.info(request, "Declined. Nothing was posted.")
        except Forbidden:
            raise
        except Refusal as refusal:
            messages.warning(request, str(refusal))
        return redirect(url("proposal", proposal.pk))

    def _approve(self, token: str) -> None:
        acting.approve(self.user, self.proposal.pk, token)
        if self.proposal.kind == Proposal.Kind.TRANSACTION:
            messages.success(self.request, "Approved and posted.")
            return
        followed = follow_up(self.by).sentence()
        messages.success(self.request, f"Approved and recorded. {followed}".strip())

    def _note(self) -> str:
        form = DeclineForm(self.request.POST)
        if not form.is_valid():
            raise Refusal("Give a reason for declining, in one line.")
        return form.cleaned_data["note"]

    def _details(self) -> Details:
        proposal, number = self.proposal, self.proposal.number
        is_policy = number and PolicyListing.objects.filter(state_id=number).exists()
        decided = proposal.decided_by and [proposal.decided_at, f"by {proposal.decided_by}"]
        return Details(
            [
                ("To be recorded", proposal.summary),
                ("Policy", policy_link(number) if is_policy else number),
                ("Proposed", [proposal.proposed_at, f"by {proposal.proposed_by}"]),
                ("Rule", proposal.why),
                (proposal.get_state_display(), decided),
                ("Reason", proposal.note),
            ]
        )

    def _effect(self) -> dict[str, Any]:
        """As the book stands now, which may not be as it stood when this was proposed."""
        try:
            if self.proposal.kind == Proposal.Kind.REFERENCE:
                return effect_of(acting.change_of(self.proposal))
            quote = desk.quote(acting.submissions_of(self.proposal))
        except Refusal as refusal:
            return {"obstacle": str(refusal)}
        if quote.refusal:
            return {"obstacle": quote.refusal}
        claims = map(claim_details, viewing.views([self.proposal.number]))
        return {"quote": quote, "quoted": quoted(quote), "claim": next(claims, None)}


navigation.add(navigation.Group.DESK, "Approvals", "fact_check", "proposals", 30)

urlpatterns = [
    path("approvals/", Proposals.as_view(), name="proposals"),
    path("approvals/<int:proposal>/", ProposalPage.as_view(), name="proposal"),
]
