"""Every route, with every role and with none."""

import pytest
from django.test import Client

from policyadmin.access.abilities import ABILITIES
from policyadmin.ledger.models import LedgerEvent
from policyadmin.office.pages import Page
from tests.office.routes import MARKUP, furnished


@pytest.fixture
def pages(book, staff):
    routes = furnished(book, staff)
    assert {r.name for r in routes if not issubclass(r.page, Page)} == {"login", "logout"}
    return [route for route in routes if issubclass(route.page, Page)]


def test_nobody_gets_past_sign_in_without_an_account(pages):
    for page in pages:
        for send in (Client().get, Client().post):
            response = send(page.address)
            assert response.status_code == 302, page.name
            assert response.url.startswith("/admin/login/"), page.name


def test_each_role_opens_just_the_pages_that_it_is_able_to(pages, staff):
    for role, abilities in ABILITIES.items():
        client = staff.client(role)
        for page in pages:
            if page.page.ability in (None, *abilities):
                # 405 is a route that only takes a POST.
                status = client.get(page.address, follow=True).status_code
                assert status in (200, 405), (role, page.name)
            else:
                assert client.get(page.address).status_code == 403, (role, page.name)
                assert client.post(page.address).status_code == 403, (role, page.name)


def test_a_superuser_with_no_role_sees_nothing_of_the_book(pages, admin_client):
    opened = {page.name for page in pages if admin_client.get(page.address).status_code != 403}
    assert opened == {"second_step", "password_change"}


def test_markup_shows_as_text_and_no_page_writes_on_a_get(pages, staff):
    client, events = staff.client("administrator"), LedgerEvent.objects.count()
    for page in pages:
        response = client.get(page.address, follow=True)
        if response["Content-Type"].startswith("text/html"):
            assert MARKUP[:4] not in response.text, page.name
    assert LedgerEvent.objects.count() == events


def test_every_post_needs_a_csrf_token(pages, staff):
    client = staff.client("administrator", enforce_csrf_checks=True)
    for page in pages:
        assert "That form has expired" in client.post(page.address).text, page.name


def test_an_empty_form_breaks_nothing(pages, staff):
    client = staff.client("administrator")
    for page in pages:
        assert client.post(page.address).status_code < 500, page.name
