"""The admin site. Its routes are those in `urls` alone, so no model has a form of its own."""

from typing import Any

from django.http import HttpRequest
from unfold.sites import UnfoldAdminSite

from policyadmin.access import accounts
from policyadmin.office import navigation


class Office(UnfoldAdminSite):
    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        user = request.user
        return {
            "site_title": "policyadmin",
            "menu": navigation.menu(request),
            "role": accounts.role_of(user) if user.is_authenticated else None,
        }


site = Office()
