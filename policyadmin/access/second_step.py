"""The second step of signing in: a code from an authenticator app (TOTP)."""

from base64 import b32encode
from textwrap import wrap

import django_otp
from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest
from django_otp.plugins.otp_totp.models import TOTPDevice

from policyadmin.access.abilities import recorded_name
from policyadmin.access.models import AccountChange, Action
from policyadmin.refusal import Refusal


def enrolled(user: User) -> bool:
    return TOTPDevice.objects.filter(user=user, confirmed=True).exists()


def everyone_enrolled() -> set[int]:
    return set(TOTPDevice.objects.filter(confirmed=True).values_list("user_id", flat=True))


def passed(request: HttpRequest) -> bool:
    return getattr(request.user, "otp_device", None) is not None


def owed(request: HttpRequest) -> bool:
    """Whether this session has given a password, and must still give a code."""
    user = request.user
    if not isinstance(user, User) or passed(request):
        return False
    return settings.REQUIRE_TOTP or enrolled(user)


@transaction.atomic
def device_of(user: User) -> TOTPDevice:
    """The user's one authenticator, locked. It is unconfirmed until it has given a right code."""
    User.objects.select_for_update().get(pk=user.pk)
    new = {"name": "authenticator", "confirmed": False}
    return TOTPDevice.objects.get_or_create(user_id=user.pk, defaults=new)[0]


def written_key(device: TOTPDevice) -> str:
    """For an app that cannot scan."""
    return " ".join(wrap(b32encode(device.bin_key).decode(), 4))


def verify(request: HttpRequest, user: User, code: str) -> None:
    """Each code works once, and each wrong one doubles the wait before the next try."""
    # The refusals come after the commit, so that a wrong try is remembered.
    with transaction.atomic():
        device = device_of(user)
        allowed, _ = device.verify_is_allowed()
        right = allowed and device.verify_token(code.replace(" ", ""))
        if right and not device.confirmed:
            device.confirmed = True
            device.save()
            AccountChange.record(user, Action.TOTP_SET_UP, recorded_name(user))
    if not allowed:
        raise Refusal("There were too many wrong codes. Wait a little, and try again.")
    if not right:
        raise Refusal("That code is wrong, or has been used. Try the next one.")
    request.session.cycle_key()
    django_otp.login(request, device)


@transaction.atomic
def reset(user: User, by: str) -> AccountChange:
    """For a lost phone: the account sets up an authenticator afresh."""
    TOTPDevice.objects.filter(user=user).delete()
    return AccountChange.record(user, Action.TOTP_RESET, by)
