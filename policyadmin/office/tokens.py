"""The API's tokens: one's own, or everyone's for an administrator."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.html import format_html

from policyadmin.access import tokens
from policyadmin.access.abilities import Ability
from policyadmin.access.models import Token
from policyadmin.office import navigation
from policyadmin.office.links import url
from policyadmin.office.pages import Page
from policyadmin.office.parts.cells import Badge
from policyadmin.office.parts.tables import Paged, Right, Table
from policyadmin.refusal import Refusal

_REVOKE = (
    '<button class="button small" name="revoke" value="{}" aria-label="Revoke {}">Revoke</button>'
)


class Tokens(Page):
    ability = Ability.VIEW
    title = "API tokens"
    template_name = "office/tokens.html"

    def context(self) -> dict[str, Any]:
        page = Paged(self.request, tokens.visible_to(self.user).reverse())
        headings = [
            "Label",
            "Account",
            "State",
            "Added",
            "Expires",
            "Last used",
            Right("Next step"),
        ]
        table = Table(headings, [_row(token) for token in page.rows], "There are no tokens.")
        return {"table": table, "page": page}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            token_id = int(request.POST.get("revoke", ""))
        except ValueError:
            raise Refusal("Choose the token to revoke.") from None
        messages.success(request, f"{tokens.revoke_as(self.user, token_id)} is revoked.")
        return redirect(url("tokens"))


def _row(token: Token) -> list[object]:
    return [
        token.label,
        token.user.username,
        Badge(token.state.capitalize(), "good" if token.state == "active" else "plain"),
        token.added_at,
        token.expires_at or "Never",
        token.last_used_at or "Never",
        None if token.revoked_at else format_html(_REVOKE, token.pk, token.label),
    ]


navigation.add(navigation.Group.COMPANY, "API tokens", "key", "tokens", 85)

urlpatterns = [path("tokens/", Tokens.as_view(), name="tokens")]
