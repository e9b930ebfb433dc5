"""Every change to an account says who made it, whether it came by the office or by a command."""

from io import StringIO

import pytest
from django.core.management import call_command
from django.db import DatabaseError, transaction

from policyadmin.access import accounts
from policyadmin.access.models import AccountChange, Token
from policyadmin.refusal import Refusal
from tests.support.staff import PASSWORD, Staff

pytestmark = pytest.mark.django_db

ANN = "/admin/accounts/named/ann/"
EVERYTHING = [
    ("added", "clerk"),
    ("role_changed", "actuary"),
    ("password_changed", ""),
    ("disabled", ""),
    ("enabled", ""),
    ("unlocked", ""),
    ("totp_reset", ""),
]
PLAIN_ACTIONS = ("password", "disable", "enable", "unlock", "reset-totp")


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setattr("sys.stdin", StringIO())
    return lambda *words: call_command(*words, stdout=StringIO(), stderr=StringIO())


def recorded(*columns):
    return list(accounts.changes(accounts.find("ann")).reverse().values_list(*columns))


def test_the_command_records_the_operator_and_the_office_shows_it(run):
    run("user", "add", "ann", "--role", "clerk")
    run("user", "role", "ann", "--role", "actuary")
    for action in PLAIN_ACTIONS:
        run("user", action, "ann")

    assert recorded("action", "detail") == EVERYTHING
    ((by,),) = set(recorded("made_by"))
    assert by.startswith("operator:")
    page = Staff().client("administrator").get(ANN).text
    assert by in page
    assert "The role is now actuary." in page


def test_the_office_records_the_administrator():
    office = Staff().client("administrator")
    office.post("/admin/accounts/new/", {"name": "ann", "role": "clerk"})
    office.post(ANN, {"action": "role", "role": "actuary"})
    for action in PLAIN_ACTIONS:
        office.post(ANN, {"action": action})

    assert recorded("action", "detail") == EVERYTHING
    assert set(recorded("made_by")) == {("user:administrator",)}


def test_ones_own_new_password_is_recorded_and_keeps_the_session():
    office, new = Staff().client("clerk", "ann"), "eleven-blue-binders"
    form = {"old_password": PASSWORD, "new_password1": new, "new_password2": new}
    office.post("/admin/password_change/", form)

    assert recorded("action", "made_by")[1:] == [("password_changed", "user:ann")]
    assert office.get("/admin/").status_code == 200


def test_a_token_is_recorded_when_added_and_when_first_revoked(run):
    office = Staff().client("clerk", "ann")
    run("token", "add", "ann")
    token = str(Token.objects.get().pk)
    office.post("/admin/tokens/", {"revoke": token})
    run("token", "revoke", token)

    added, revoked = recorded("action", "detail", "made_by")[1:]
    assert added[:2] == ("token_added", token)
    assert revoked == ("token_revoked", token, "user:ann")


def test_a_refusal_records_nothing_and_the_record_cannot_be_altered():
    Staff().user("clerk", "ann")
    with pytest.raises(Refusal, match="too short"):
        accounts.set_password("ann", "short", "operator:test")

    rows = AccountChange.objects.all()
    for alter in (rows.delete, lambda: rows.update(made_by="user:someone")):
        with pytest.raises(DatabaseError, match="Cannot"), transaction.atomic():
            alter()
    assert recorded("action") == [("added",)]
