"""Tokens, sessions and the rate limit."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from io import StringIO

import pytest
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.utils import timezone

from policyadmin.access import accounts, tokens
from policyadmin.access.models import Token
from policyadmin.refusal import NotFound, Refusal
from tests.api.calling import ROOT, Caller, answer, problem, transaction
from tests.support.staff import Staff


def token_command(*arguments):
    printed = StringIO()
    call_command("token", *arguments, stdout=printed, stderr=StringIO())
    return printed.getvalue()


def test_a_token_works_from_the_command_that_adds_it_to_the_one_that_revokes_it(db):
    Staff().user("viewer", "vera")
    secret = token_command("add", "vera", "--label", "Portal").strip()
    client = Client(headers={"Authorization": f"Bearer {secret}"})
    assert answer(client.get(ROOT)) == {"account": "vera", "role": "viewer", "business_date": None}

    (listed,) = json.loads(token_command("list", "--json"))
    assert (listed["account"], listed["label"], listed["state"]) == ("vera", "Portal", "active")
    assert listed["last_used_at"]
    assert secret[-20:] not in str(list(Token.objects.values())) + token_command("list")

    token_command("revoke", str(listed["id"]))
    response = client.get(ROOT)
    problem(response, 401, "unauthenticated")
    assert response["WWW-Authenticate"].startswith("Bearer")
    assert "revoked" in token_command("list")


def test_a_token_works_to_the_end_of_the_day_on_which_it_expires(db, settings, monkeypatch):
    settings.TIME_ZONE = "America/New_York"
    now = datetime(2025, 1, 1, 12, tzinfo=UTC)
    monkeypatch.setattr(timezone, "now", lambda: now)
    Staff().user("viewer", "vera")
    with pytest.raises(Refusal, match="already passed"):
        token_command("add", "vera", "--expires", "2024-12-31")
    secret = token_command("add", "vera", "--expires", "2025-01-31").strip()
    client = Client(headers={"Authorization": f"Bearer {secret}"})

    now = datetime(2025, 2, 1, 4, 59, tzinfo=UTC)
    assert client.get(ROOT).status_code == 200
    now += timedelta(minutes=1)
    problem(client.get(ROOT), 401, "unauthenticated")

    (listed,) = json.loads(token_command("list", "--json"))
    assert (listed["state"], listed["expires_at"][:16]) == ("expired", "2025-02-01T04:59")
    assert "2025-01-31 23:59" in token_command("list")
    assert "Expired" in Staff().client("viewer", "vera").get("/admin/tokens/").text


def test_a_token_follows_its_account(clerk):
    accounts.set_role("clerk", accounts.Role.VIEWER, "operator:test")
    problem(clerk.post("transactions/"), 403, "forbidden")
    accounts.set_enabled("clerk", False, "operator:test")
    problem(clerk.get(""), 401, "unauthenticated")
    with pytest.raises(Refusal, match="disabled"):
        tokens.add("clerk", "Another", "operator:test")


def test_people_see_and_revoke_their_own_tokens_and_an_administrator_anyones(clerk, supervisor):
    administrator = Staff().user("administrator")
    assert list(tokens.visible_to(clerk.user)) == [clerk.token]
    assert list(tokens.visible_to(administrator)) == [clerk.token, supervisor.token]
    with pytest.raises(NotFound):
        tokens.revoke_as(clerk.user, supervisor.token.pk)
    assert supervisor.get("").status_code == 200
    assert tokens.revoke_as(clerk.user, clerk.token.pk).revoked_by == "user:clerk"
    assert tokens.revoke_as(administrator, clerk.token.pk).revoked_by == "user:clerk"
    assert tokens.revoke_as(administrator, supervisor.token.pk).state == "revoked"


def test_a_session_posts_only_with_its_csrf_token(policy):
    client = Staff().client("clerk", enforce_csrf_checks=True)
    payment = (ROOT + "transactions/", transaction("payment", amount="10"), "application/json")
    assert "CSRF" in problem(client.post(*payment), 403, "forbidden")["message"]
    csrf = client.get(ROOT + "docs/").context["csrf_token"]
    assert client.post(*payment, headers={"X-CSRFToken": str(csrf)}).status_code == 201


def test_a_session_that_owes_its_code_is_not_let_in_and_a_token_is(clerk, settings):
    client = Staff().client("clerk")
    assert client.get(ROOT).status_code == 200
    settings.REQUIRE_TOTP = True
    assert "code" in problem(client.get(ROOT), 401, "unauthenticated")["message"]
    assert clerk.get("").status_code == 200


def test_an_idle_session_is_not_let_in(db, settings, monkeypatch):
    client = Staff().client("clerk")
    assert client.get(ROOT).status_code == 200
    later = timezone.now() + timedelta(seconds=settings.SESSION_COOKIE_AGE + 1)
    monkeypatch.setattr(timezone, "now", lambda: later)
    problem(client.get(ROOT), 401, "unauthenticated")


def test_a_token_opens_no_session_and_no_page_of_the_office(clerk):
    clerk.get("")
    assert not Session.objects.exists()
    assert clerk.client.get("/admin/").status_code == 302


def test_the_rate_is_counted_by_account_and_minute(clerk, supervisor, settings, monkeypatch):
    settings.API_REQUESTS_PER_MINUTE = 2
    now = datetime(2025, 1, 1, 12, 0, 45, tzinfo=UTC)
    monkeypatch.setattr(timezone, "now", lambda: now)
    second_token = Caller("clerk")
    assert [caller.get("").status_code for caller in (clerk, second_token)] == [200, 200]
    response = clerk.get("")
    problem(response, 429, "throttled")
    assert response["Retry-After"] == "15"
    assert supervisor.get("").status_code == 200
    now += timedelta(seconds=15)
    assert clerk.get("").status_code == 200


def test_the_rate_holds_across_connections(transactional_db, settings, monkeypatch):
    settings.API_REQUESTS_PER_MINUTE = 10
    now = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now)

    def call(caller):
        statuses = [caller.get("").status_code for _ in range(6)]
        connection.close()
        return statuses

    with ThreadPoolExecutor(4) as pool:
        answered = pool.map(call, [Caller("clerk") for _ in range(4)])
    assert sorted(status for each in answered for status in each) == [200] * 10 + [429] * 14


def test_the_office_lists_and_revokes_ones_own_tokens(supervisor):
    Staff().user("clerk")
    token, secret = tokens.add("clerk", "<b>Portal</b>", "operator:test")
    office, address = Staff().client("clerk"), "/admin/tokens/"
    page = office.get(address).text
    assert "&lt;b&gt;Portal" in page
    assert "<b>Portal" not in page
    assert supervisor.token.label not in page
    assert office.post(address, {"revoke": supervisor.token.pk}).status_code == 404
    assert "is revoked" in office.post(address, {"revoke": token.pk}, follow=True).text
    assert tokens.holder(secret) is None
