import io
import json

import pytest
from django.core.management import call_command

from policyadmin.access import accounts
from policyadmin.refusal import Refusal

pytestmark = pytest.mark.django_db


@pytest.fixture
def user(monkeypatch):
    def run(*arguments, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        output = io.StringIO()
        call_command("user", *arguments, stdout=output, stderr=io.StringIO())
        return output.getvalue()

    return run


def test_a_generated_password_is_printed_and_works(user):
    password = user("add", "ann", "--role", "clerk").removeprefix("Password: ").strip()
    ann = accounts.find("ann")
    assert ann.check_password(password)
    assert (ann.is_staff, ann.is_superuser, accounts.role_of(ann)) == (True, False, "clerk")


def test_a_piped_password_replaces_the_old_one_and_is_not_printed(user):
    user("add", "ann", "--role", "clerk")
    assert user("password", "ann", "--password-stdin", typed="a long pass phrase\n") == ""
    assert accounts.find("ann").check_password("a long pass phrase")


def test_roles_change_and_accounts_are_disabled(user):
    user("add", "ann", "--role", "clerk")
    user("role", "ann", "--role", "actuary")
    user("disable", "ann")
    assert json.loads(user("list", "--json")) == [
        {"name": "ann", "role": "actuary", "enabled": False}
    ]
    assert not accounts.anyone_can_sign_in()
    user("enable", "ann")
    assert user("list").split()[-3:] == ["ann", "actuary", "enabled"]


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        (["add", "ANN", "--role", "clerk"], "already an account"),
        (["add", "operator:root", "--role", "clerk"], "cannot name an account"),
        (["add", "bob", "--role", "clerk", "--password-stdin"], "too short"),
        (["disable", "bob"], "no account named 'bob'"),
    ],
)
def test_refusals_leave_the_accounts_as_they_were(user, arguments, sentence):
    user("add", "ann", "--role", "viewer")
    with pytest.raises(Refusal, match=sentence):
        user(*arguments, typed="short\n")
    assert [account.username for account in accounts.everyone()] == ["ann"]


@pytest.mark.parametrize("errors", ["strict", "surrogateescape"])
def test_a_piped_password_in_another_encoding_is_refused(monkeypatch, errors):
    piped = io.BytesIO("a long pass phrase, café".encode("latin-1"))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(piped, "utf-8", errors))
    with pytest.raises(Refusal, match="UTF-8"):
        call_command("user", "add", "ann", "--role", "clerk", "--password-stdin")
