import re
from base64 import b32decode
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.db.models import F
from django.test import Client
from django.utils import timezone
from django_otp.oath import totp

from policyadmin.access import accounts, lockout
from tests.office.clerking import submit, text_of
from tests.support.staff import PASSWORD, Staff

HOME, SIGN_IN, SECOND_STEP = "/admin/", "/admin/login/", "/admin/two-step/"


@pytest.fixture
def staff(db):
    Staff().user("clerk")
    return Staff()


def sign_in(name="clerk", password=PASSWORD):
    return submit(Client().get("/", follow=True), username=name, password=password)


def where(response):
    return response.request["PATH_INFO"]


def lock():
    return [sign_in(password="wrong").status_code for _ in range(5)]


def enrol(page):
    key = b32decode(re.search(r"<code>(.*?)</code>", page.text)[1].replace(" ", ""))
    return key, submit(page, code=f"{totp(key):06}")


def test_the_root_leads_through_sign_in_to_the_home_page_and_out_again(staff):
    home = sign_in()
    assert where(home) == HOME
    home.client.post("/admin/logout/")
    assert where(home.client.get(HOME, follow=True)) == SIGN_IN


def test_five_wrong_passwords_lock_that_account_alone_for_a_while(staff):
    assert lock() == [200, 200, 200, 200, 429]
    assert "This account is locked" in text_of(sign_in())
    assert lockout.locked_names() == {"clerk"}
    assert where(sign_in(staff.user("viewer").username)) == HOME
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert lockout.locked_names() == set()
    assert where(sign_in()) == HOME


@pytest.mark.parametrize("name", ["", "a\0b", "x" * 400])
def test_an_impossible_name_is_simply_wrong(staff, name):
    assert sign_in(name).status_code == 200


def test_the_command_and_an_administrator_both_unlock(staff):
    lock()
    call_command("user", "unlock", "clerk")
    assert where(sign_in()) == HOME
    lock()
    staff.client("administrator").post("/admin/accounts/named/clerk/", {"action": "unlock"})
    assert where(sign_in()) == HOME


def test_each_request_restarts_the_idle_time_and_an_idle_session_ends(staff):
    client, now = sign_in().client, timezone.now()
    Session.objects.update(expire_date=now + timedelta(minutes=1))
    client.get(HOME)
    left = Session.objects.get().expire_date - now
    assert timedelta(minutes=30) <= left < timedelta(minutes=31)
    Session.objects.update(expire_date=now)
    assert where(client.get(HOME, follow=True)) == SIGN_IN


def test_where_codes_are_required_a_password_alone_opens_nothing(staff, settings):
    settings.REQUIRE_TOTP = True
    asked = sign_in()
    assert 'src="data:image/svg+xml' in asked.text
    for address in (HOME, "/admin/password_change/", "/admin/new-business/"):
        assert asked.client.post(address).url.startswith(SECOND_STEP)
    assert asked.client.get("/api/v1/policies/").status_code == 401

    key, home = enrol(asked)
    assert where(home) == HOME
    again = sign_in()
    assert (where(again), "<code>" in again.text) == (SECOND_STEP, False)
    assert where(submit(again, code=f"{totp(key, drift=1):06}")) == HOME


def test_a_used_code_is_refused_and_wrong_codes_slow_the_next_try(staff, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 60
    key, _ = enrol(sign_in().client.get(SECOND_STEP))
    asked = sign_in()
    assert "wrong, or has been used" in text_of(submit(asked, code=f"{totp(key, drift=-1):06}"))
    assert "too many wrong codes" in text_of(submit(asked, code=f"{totp(key, drift=1):06}"))


def test_the_second_step_leads_only_within_the_office(staff):
    _, landed = enrol(sign_in().client.get(SECOND_STEP, {"next": "//elsewhere.example/"}))
    assert landed.redirect_chain == [(HOME, 302)]


def test_a_lost_authenticator_is_reset_by_an_administrator_or_the_command(staff):
    enrol(sign_in().client.get(SECOND_STEP))
    staff.client("administrator").post("/admin/accounts/named/clerk/", {"action": "reset-totp"})
    enrol(sign_in().client.get(SECOND_STEP))
    call_command("user", "reset-totp", "clerk")
    assert where(sign_in()) == HOME


def test_an_administrator_makes_changes_and_disables_an_account(staff):
    administrator, address = staff.client("administrator"), "/admin/accounts/named/new/"
    made = submit(administrator.get("/admin/accounts/new/"), name="new", role="viewer")
    theirs = sign_in("new", made.context["password"]).client
    assert theirs.get("/admin/new-business/").status_code == 403
    administrator.post(address, {"action": "role", "role": "clerk"})
    assert theirs.get("/admin/new-business/").status_code == 200

    password = administrator.post(address, {"action": "password"}).context["password"]
    assert where(theirs.get(HOME, follow=True)) == SIGN_IN
    theirs = sign_in("new", password).client
    log = text_of(administrator.post(address, {"action": "disable"}, follow=True))
    assert where(theirs.get(HOME, follow=True)) == SIGN_IN
    assert "administrator The role is now clerk." in log


def test_an_administrator_cannot_shut_themselves_out(staff):
    for change in ({"action": "disable"}, {"action": "role", "role": "viewer"}):
        staff.client("administrator").post("/admin/accounts/named/administrator/", change)
    user = accounts.find("administrator")
    assert (user.is_active, accounts.role_of(user)) == (True, "administrator")


def test_anyone_changes_their_own_password(staff):
    form, new = sign_in().client.get("/admin/password_change/"), "eleven-blue-binders"
    changed = submit(form, old_password=PASSWORD, new_password1=new, new_password2=new)
    assert "Your password was changed." in text_of(changed)
    assert where(sign_in(password=new)) == HOME
