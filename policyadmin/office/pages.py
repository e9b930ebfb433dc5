"""The base of every page: it demands a signed-in person, and the ability that it declares."""

from collections.abc import Callable
from typing import Any, ClassVar, cast

from django.contrib.auth.models import User
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.views.generic import TemplateView
from django.views.generic.edit import FormMixin, ProcessFormView

from policyadmin.access.abilities import Ability, recorded_name, require
from policyadmin.office.parts.cells import Link
from policyadmin.office.site import site
from policyadmin.refusal import Forbidden, NotFound, Refusal


class Page(TemplateView):
    """A `Refusal` that escapes a page is shown as its sentence, with a fitting status."""

    # It has no default, so that no page is left open by mistake. None admits any account.
    ability: ClassVar[Ability | None]
    title = ""

    @classmethod
    def as_view(cls, **options: Any) -> Callable[..., Any]:
        if not hasattr(cls, "ability"):
            raise TypeError(f"{cls.__name__} must declare the ability that it needs")
        return site.admin_view(super().as_view(**options))

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    @property
    def by(self) -> str:
        """How the ledger names whoever is signed in."""
        return recorded_name(self.user)

    def context(self) -> dict[str, Any]:
        """What the template shows. It may include `title`, `subtitle` and `crumbs`."""
        return {}

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            if self.ability is not None:
                require(request.user, self.ability)
            return super().dispatch(request, *args, **kwargs)
        except Refusal as refusal:
            return self._refused(refusal)

    def get_context_data(self, **extra: Any) -> dict[str, Any]:
        shell = site.each_context(self.request) | {"title": self.title}
        return super().get_context_data(**(shell | extra | self.context()))

    def _refused(self, refusal: Refusal) -> HttpResponse:
        status, title = 400, "That cannot be done"
        if isinstance(refusal, Forbidden):
            status, title = 403, "Not allowed"
        elif isinstance(refusal, NotFound):
            status, title = 404, "Not found"
        context = site.each_context(self.request) | {"title": title, "sentence": str(refusal)}
        return TemplateResponse(self.request, "office/refused.html", context, status=status)


class ProgressPage(Page):
    """It reloads itself for as long as a worker has something to do for it."""

    def under_way(self) -> bool:
        raise NotImplementedError

    def render_to_response(self, context: dict[str, Any], **options: Any) -> HttpResponse:
        response = super().render_to_response(context, **options)
        if self.under_way():
            response["Refresh"] = "2"
        return response


class FormPage(Page, FormMixin, ProcessFormView):
    """A form and one button. A `Refusal` from `perform` is shown above the fields."""

    template_name = "office/form.html"
    http_method_names = ["get", "head", "post"]
    button = "Save"
    intro = ""

    def perform(self, form: Any) -> str | HttpResponse:
        """Do the work, and give the address to go to next, or a response."""
        raise NotImplementedError

    def cancel(self) -> Link | None:
        """The way back, which is also the page's breadcrumb."""
        return None

    def get_context_data(self, **extra: Any) -> dict[str, Any]:
        back = self.cancel()
        usual = {"cancel": back, "crumbs": [back] if back else []}
        return super().get_context_data(**(usual | extra))

    def form_valid(self, form: BaseForm) -> HttpResponse:
        try:
            outcome = self.perform(form)
        except Forbidden:
            raise
        except Refusal as refusal:
            form.add_error(None, str(refusal))
            return self.form_invalid(form)
        return redirect(outcome) if isinstance(outcome, str) else outcome
