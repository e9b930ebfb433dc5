"""Every route in the URLconf, with every role and with none."""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver

from policyadmin.access.accounts import Role
from policyadmin.api import urls
from policyadmin.ledger.models import LedgerEvent
from tests.api.calling import ROOT, Caller, furnish, problem

OPEN = {"schema/", "docs/"}
EVERYONE = set(Role)
DESK = {"clerk", "supervisor", "administrator"}
NOT_VIEWERS = EVERYONE - {"viewer"}
# Anyone may use any other GET. A new POST must be listed here.
ADMITTED = {
    "POST quotes/": DESK,
    "POST transactions/": DESK,
    "POST queue/<int:id>/close/": DESK,
    "POST proposals/<int:id>/approve/": {"supervisor", "administrator"},
    "POST proposals/<int:id>/decline/": {"supervisor", "administrator"},
    "POST reference-data/impacts/": NOT_VIEWERS,
    "POST reference-data/changes/": NOT_VIEWERS,
    "POST reference-data/follow-up/": {"supervisor", "actuary", "administrator"},
    "POST runs/": {"supervisor", "administrator"},
    "GET uploads/": NOT_VIEWERS,
    "POST uploads/": NOT_VIEWERS,
    "GET uploads/<int:id>/": NOT_VIEWERS,
    # The upload is of payments, and is someone else's.
    "POST uploads/<int:id>/commit/": set(),
    "POST uploads/<int:id>/abandon/": DESK,
}
QUERIES = {"queue/": "?section=refused", "products/<str:code>/ratebook/": "?age=35"}
BODIES = {"proposals/<int:id>/decline/": {"note": "No."}}


def operations(samples):
    (version,) = (each for each in urls.urlpatterns if isinstance(each, URLResolver))
    for pattern in version.url_patterns:
        route = str(pattern.pattern)
        if route not in OPEN:
            given = samples | {"id": samples.get(route.partition("/")[0])}
            address = re.sub(r"<\w+:(\w+)>", "{\\1}", route).format(**given)
            for method in ("GET", "POST"):
                if hasattr(pattern.callback.view_class, method.lower()):
                    yield method, route, address + QUERIES.get(route, "")


def test_each_role_is_admitted_to_just_its_own_routes(book):
    listed, callers = list(operations(furnish(book))), [Caller(role) for role in Role]
    events, admitted = LedgerEvent.objects.count(), {}
    for method, route, address in listed:
        admitted[f"{method} {route}"] = roles = set()
        for caller in callers:
            if method == "GET":
                response = caller.client.get(ROOT + address)
                response.getvalue()
            else:
                with transaction.atomic():
                    response = caller.post(address, BODIES.get(route))
                    transaction.set_rollback(True)
            if response.status_code == 403:
                problem(response, 403, "forbidden")
                continue
            roles.add(caller.user.username)
            unseen = route == "uploads/<int:id>/" and caller.user.username == "actuary"
            allowed = {404} if unseen else {200} if method == "GET" else {200, 202, 400, 415}
            assert response.status_code in allowed, (method, address, response.getvalue())
    reads = {f"GET {route}": EVERYONE for method, route, _ in listed if method == "GET"}
    assert admitted == reads | ADMITTED
    assert LedgerEvent.objects.count() == events


@pytest.mark.parametrize("who", ["nobody", "a wrong token", "an account with no role"])
def test_no_route_is_open(db, who):
    client, refusal = Client(), (401, "unauthenticated")
    if who == "a wrong token":
        client = Client(headers={"Authorization": "Bearer policyadmin_0"})
    elif who == "an account with no role":
        caller = Caller("administrator")
        caller.user.groups.clear()
        client, refusal = caller.client, (403, "forbidden")
    samples = dict.fromkeys(("number", "duration", "code", "series", "fund", "name"), 1)
    samples |= dict.fromkeys(("notices", "proposals", "queue", "runs", "uploads"), 1)
    for method, _, address in operations(samples):
        problem(client.generic(method, ROOT + address), *refusal)


@pytest.mark.parametrize("route", sorted(OPEN))
def test_the_schema_and_its_page_are_open_and_read_only(client, route):
    assert client.get(ROOT + route).status_code == 200
    problem(client.post(ROOT + route), 405, "method_not_allowed")
