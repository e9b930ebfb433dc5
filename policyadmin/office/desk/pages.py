"""Form, quote, confirm."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path

from policyadmin.access.abilities import Ability
from policyadmin.approvals import acting
from policyadmin.approvals.models import Proposal
from policyadmin.approvals.rules import why_second_person
from policyadmin.contracts.money import dollars
from policyadmin.office import navigation
from policyadmin.office.desk import kinds
from policyadmin.office.desk.base import Subject, TransactionForm
from policyadmin.office.desk.kinds import Kind
from policyadmin.office.desk.quotes import quoted
from policyadmin.office.links import policy_url, url
from policyadmin.office.pages import Page
from policyadmin.office.parts.cells import Link, day
from policyadmin.office.policy import figures, people
from policyadmin.office.policy.claim import claim_details
from policyadmin.policies import desk, transactions, viewing
from policyadmin.policies.desk import Quote, QuoteChanged
from policyadmin.policies.models import PolicyListing
from policyadmin.refusal import NotFound, Refusal

_MOST_SENTENCES = 3


class TransactionPage(Page):
    """The quote carries the form's fields and its own token, so the server remembers nothing."""

    ability = Ability.TRANSACT
    template_name = "office/desk/form.html"
    kinds: dict[str, Kind]

    @cached_property
    def kind(self) -> Kind:
        if self.kwargs["kind"] not in self.kinds:
            raise NotFound("There is no such transaction.")
        return self.kinds[self.kwargs["kind"]]

    @cached_property
    def subject(self) -> Subject:
        return Subject()

    def back(self) -> Link:
        return Link("Policies", url("policies_policy_changelist"))

    def context(self) -> dict[str, Any]:
        back = self.back()
        return {"title": self.kind.label, "crumbs": [back], "cancel": back}

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._form(self.kind.form(self.subject))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.kind.form(self.subject, request.POST)
        if "edit" in request.POST or not form.is_valid():
            return self._form(form)
        try:
            if token := request.POST.get("token"):
                return self._done(acting.transact(self.user, form.submissions(), token))
            return self._quote(form, desk.quote(form.submissions()))
        except QuoteChanged as changed:
            return self._quote(form, changed.quote, str(changed))
        except Refusal as refusal:
            form.add_error(None, str(refusal))
            return self._form(form)

    def _form(self, form: TransactionForm) -> HttpResponse:
        view = self.subject.view
        shown = {"figures": figures.headline(view), "claim": claim_details(view)} if view else {}
        return self.render_to_response(self.get_context_data(form=form, **shown))

    def _quote(self, form: TransactionForm, quote: Quote, changed: str = "") -> HttpResponse:
        if quote.repeated:
            return self._done(quote)
        if quote.refusal:
            needed = f"The amount must be {dollars(quote.needed)}." if quote.needed else ""
            form.add_error(None, " ".join(filter(None, (changed, quote.refusal, needed))))
            return self._form(form)
        self.template_name = "office/desk/quote.html"
        second = why_second_person(quote, self.user)
        shown = {"quote": quote, "quoted": quoted(quote), "second": second}
        return self.render_to_response(self.get_context_data(form=form, changed=changed, **shown))

    def _done(self, outcome: Quote | Proposal) -> HttpResponse:
        if isinstance(outcome, Proposal):
            messages.info(self.request, "Sent for approval. Nothing is posted until then.")
            return redirect(url("proposal", outcome.pk))
        facts = [fact for effect in outcome.effects for fact in effect.facts]
        # A sentence that ends in a clerk's reason may lack its full stop.
        said = dict.fromkeys(f"{fact.sentence().removesuffix('.')}." for fact in facts)
        sentences = list(said)[:_MOST_SENTENCES]
        opening = "Already posted, and not posted again." if outcome.repeated else "Posted."
        messages.success(self.request, " ".join([opening, *sentences]))
        return redirect(self.after(outcome))

    def after(self, posted: Quote) -> str:
        effect = [effect for effect in posted.effects if effect.facts][-1]
        return policy_url(effect.number) if effect.after else url("index")


class NewBusiness(TransactionPage):
    kind = kinds.NEW_BUSINESS


class OnPolicy(TransactionPage):
    kinds = kinds.ON_POLICY

    @cached_property
    def subject(self) -> Subject:
        return Subject(view=viewing.view(self.kwargs["number"]))

    def back(self) -> Link:
        view = self.subject.view
        assert view is not None
        return Link(f"{view.number} · {view.policy.people.insured.name}", policy_url(view.number))


class OnFact(TransactionPage):
    kinds = kinds.ON_FACT

    @cached_property
    def subject(self) -> Subject:
        return Subject(recorded=transactions.recorded(self.kwargs["reference"]))

    def context(self) -> dict[str, Any]:
        assert self.subject.recorded is not None
        fact = self.subject.recorded.fact
        about = f"{fact.reference}, dated {day(fact.on)}: {fact.sentence()}"
        return super().context() | {"subtitle": about}

    def back(self) -> Link:
        assert self.subject.recorded is not None
        number = self.subject.recorded.number
        if PolicyListing.objects.filter(state_id=number).exists():
            return Link(number, policy_url(number))
        return Link("Unmatched money", url("unmatched", number))


class OnPerson(TransactionPage):
    kinds = kinds.ON_PERSON

    @cached_property
    def subject(self) -> Subject:
        return Subject(person=people.known_person(self.kwargs["person"]))

    def back(self) -> Link:
        assert self.subject.person is not None
        return Link(self.subject.person.name, url("person", self.subject.person.id))

    def after(self, posted: Quote) -> str:
        return self.back().url if len(posted.effects) > 1 else super().after(posted)


navigation.add(navigation.Group.DESK, "New business", "note_add", "new_business", 20)

urlpatterns = [
    path("new-business/", NewBusiness.as_view(), name="new_business"),
    path("policies/policy/<text:number>/do/<slug:kind>/", OnPolicy.as_view(), name="transact"),
    path("facts/<text:reference>/<slug:kind>/", OnFact.as_view(), name="fact"),
    path("people/<text:person>/<slug:kind>/", OnPerson.as_view(), name="person_transaction"),
]
