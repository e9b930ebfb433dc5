import re

import pytest
from django.db import DatabaseError, transaction

from policyadmin.ledger.models import LedgerEvent
from policyadmin.office.home import pages
from tests.support.staff import Staff

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("address", ["/admin/login/", "/admin/", "/admin/nowhere/"])
def test_pages_have_safe_headers_and_need_nothing_inline_or_outside(address):
    response = Staff().client("administrator").get(address)
    assert response["Content-Security-Policy"].startswith("default-src 'self';")
    assert "unsafe" not in response["Content-Security-Policy"]
    assert response["X-Frame-Options"] == "DENY"
    assert response["X-Content-Type-Options"] == "nosniff"
    assert not re.search(r'(src|href)="(\w+:)?//| style=|<style|<script>', response.text)


def test_the_book_is_never_cached():
    assert "no-store" in Staff().client("viewer").get("/admin/")["Cache-Control"]


def test_errors_are_sentences(monkeypatch):
    client = Staff().client("viewer", raise_request_exception=False)
    monkeypatch.setattr(pages, "business_date", lambda: 1 / 0)
    for address, status, said in [
        ("/admin/", 500, "Something went wrong"),
        ("/admin/nowhere/", 404, "There is no page at this address."),
        ("/admin/policies/policy/X/change/", 404, "There is no policy X."),
        ("/admin/accounts/", 403, "Your role may not manage accounts."),
    ]:
        response = client.get(address)
        assert (response.status_code, said in response.text) == (status, True)
        assert "ZeroDivisionError" not in response.text


def test_not_even_a_superuser_can_edit_or_delete_an_event(book, admin_user):
    book.write("P1", "AL", issued="2015-05-10")
    client = Staff().client("administrator", admin_user.username)
    for address in ("ledger/event/", "policies/policy/P1/delete/", "auth/user/"):
        assert client.post(f"/admin/{address}").status_code == 404
    for change in (lambda: LedgerEvent.objects.update(body="{}"), LedgerEvent.objects.all().delete):
        with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
            change()
