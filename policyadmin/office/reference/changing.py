"""Changing reference data: a form, then its effect on the book, then confirmation."""

from typing import Any, NamedTuple

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, path

from policyadmin.access.abilities import Ability, can
from policyadmin.approvals import acting
from policyadmin.approvals.models import Proposal
from policyadmin.contracts.fields import Field
from policyadmin.office.links import url
from policyadmin.office.pages import FormPage
from policyadmin.office.parts.cells import Link
from policyadmin.office.reference import forms
from policyadmin.office.reference.effect import effect_of
from policyadmin.policies.revising import Unconfirmed, follow_up
from policyadmin.reference import change_fields, changes


class _Section(NamedTuple):
    """Where the changes to one kind of thing belong."""

    title: str
    route: str
    # The sidebar marks the entry whose address begins a page's own.
    prefix: str
    # The page that shows the stream changed, if each has its own.
    stream_route: str | None = None


_FIGURES = ("CPI and prices", "reference", "reference")
# By the field that names what is changed.
_SECTIONS: dict[Field, _Section] = {
    change_fields.SERIES: _Section(*_FIGURES, "index_series"),
    change_fields.FUND: _Section(*_FIGURES, "fund_prices"),
    change_fields.PRODUCT: _Section(*_FIGURES, "declared_rates"),
    change_fields.STATE: _Section("State rules", "state_rules", "reference/rules"),
    change_fields.PARTICIPATING_PRODUCT: _Section(
        "Dividend scales", "dividend_scales", "reference/dividends", "product_scales"
    ),
}


class ChangePage(FormPage):
    ability = Ability.KEEP_REFERENCE
    template_name = "office/reference/form.html"
    form_class: type[forms.ChangeForm]
    button = "Show the effect"

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def cancel(self) -> Link:
        section = _SECTIONS[_subject(self.form_class.kind)]
        return Link(section.title, url(section.route))

    def context(self) -> dict[str, Any]:
        return {"title": self.form_class.kind.title, "intro": self.form_class.kind.summary}

    def perform(self, form: forms.ChangeForm) -> str | HttpResponse:
        pressed = self.request.POST
        if "edit" in pressed:
            return self.form_invalid(form)
        if "confirm" not in pressed:
            return self._effect(form)
        try:
            done = acting.change_reference(self.user, form.change(), confirmed="sure" in pressed)
        except Unconfirmed:
            messages.warning(self.request, "Nothing was recorded, as the figure needs confirming.")
            return self._effect(form)
        if isinstance(done, Proposal):
            messages.info(self.request, "Sent for approval. Nothing changes until it is given.")
            return url("proposal", done.pk)
        outcome = "Recorded." if done.news else "That is already on record."
        messages.success(self.request, f"{outcome} {follow_up(self.by).sentence()}".strip())
        subject = _subject(form.kind)
        if route := _SECTIONS[subject].stream_route:
            return url(route, form.cleaned_data[subject.name])
        return self.cancel().url

    def _effect(self, form: forms.ChangeForm) -> HttpResponse:
        change = form.change()
        second = acting.why_change_waits(self.user, change)
        context = self.get_context_data(form=form, second=second, **effect_of(change))
        return TemplateResponse(self.request, "office/reference/confirm.html", context)


class SubstitutePage(ChangePage):
    """A clerk may ask for one too, since it is the clerks who meet the hold."""

    ability = Ability.VIEW

    def context(self) -> dict[str, Any]:
        return super().context() | {"barred": not may_substitute(self.user)}


def may_substitute(user: User) -> bool:
    return can(user, Ability.TRANSACT) or can(user, Ability.KEEP_REFERENCE)


def _subject(kind: type[changes.Change]) -> Field:
    return next(iter(kind.inputs().values()))


def _route(kind: type[changes.Change]) -> URLPattern:
    page = SubstitutePage if kind is changes.Substitute else ChangePage
    view = page.as_view(form_class=forms.form_of(kind))
    prefix = _SECTIONS[_subject(kind)].prefix
    return path(f"{prefix}/{kind.word().replace('_', '-')}/", view, name=kind.word())


urlpatterns = [_route(kind) for kind in changes.CHANGES]
