"""Accounts. Each has one role, kept as the Django group of that name.

An account is disabled and never deleted, because the ledger names it for ever. Whatever changes one
records who did it: `by` is a name as the ledger would give it.
"""

import enum
import secrets

from django.contrib.auth.models import Group, User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import QuerySet

from policyadmin.access.models import AccountChange, Action
from policyadmin.refusal import Conflict, NotFound, Refusal

# Nothing that is easily misread, or that a shell would interpret.
_PASSWORD_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"


class Role(enum.StrEnum):
    VIEWER = "viewer"
    CLERK = "clerk"
    SUPERVISOR = "supervisor"
    ACTUARY = "actuary"
    ADMINISTRATOR = "administrator"


def generate_password() -> str:
    """Four groups of five characters: about 99 bits."""
    groups = ("".join(secrets.choice(_PASSWORD_ALPHABET) for _ in range(5)) for _ in range(4))
    return "-".join(groups)


@transaction.atomic
def add(name: str, role: Role, password: str, by: str) -> User:
    user = User(username=User.normalize_username(name), is_staff=True)
    _check_name(user)
    _give_password(user, password)
    try:
        user.save()
    except IntegrityError as error:
        raise _taken(name) from error
    _give_role(user, role)
    AccountChange.record(user, Action.ADDED, by, role)
    return user


@transaction.atomic
def set_role(name: str, role: Role, by: str) -> AccountChange:
    user = find(name)
    _give_role(user, role)
    return AccountChange.record(user, Action.ROLE_CHANGED, by, role)


@transaction.atomic
def set_password(name: str, password: str, by: str) -> AccountChange:
    """This also signs the account out everywhere."""
    user = find(name)
    _give_password(user, password)
    user.save(update_fields=["password"])
    return AccountChange.record(user, Action.PASSWORD_CHANGED, by)


@transaction.atomic
def set_enabled(name: str, enabled: bool, by: str) -> AccountChange:
    user = find(name)
    user.is_active = enabled
    user.save(update_fields=["is_active"])
    return AccountChange.record(user, Action.ENABLED if enabled else Action.DISABLED, by)


def changes(user: User) -> QuerySet[AccountChange]:
    """Newest first."""
    return AccountChange.objects.filter(user=user).order_by("-pk")


def find(name: str) -> User:
    try:
        return User.objects.get(username=User.normalize_username(name))
    except (User.DoesNotExist, UnicodeError):
        raise NotFound(f"There is no account named {name!r}.") from None


def everyone() -> list[User]:
    return list(User.objects.prefetch_related("groups").order_by("username"))


def anyone_can_sign_in() -> bool:
    return User.objects.filter(is_active=True, is_staff=True).exists()


def role_of(user: User) -> Role | None:
    names = {group.name for group in user.groups.all()}
    return next((role for role in Role if role in names), None)


def _check_name(user: User) -> None:
    try:
        user.clean_fields(exclude=["password"])
    except ValidationError as error:
        raise Refusal(
            f"{user.username!r} cannot name an account. "
            "Use up to 150 letters, digits and the signs @ . + - _"
        ) from error
    # In the ledger, two names that differed only in case would read as one person.
    if User.objects.filter(username__iexact=user.username).exists():
        raise _taken(user.username)


def _give_role(user: User, role: Role) -> None:
    user.groups.set([Group.objects.get_or_create(name=role.value)[0]])


def _give_password(user: User, password: str) -> None:
    if not password.isprintable():
        raise Refusal("A password is printable text, in UTF-8.")
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Refusal(" ".join(error.messages)) from error
    user.set_password(password)


def _taken(name: str) -> Conflict:
    return Conflict(f"There is already an account named {name!r}.")
