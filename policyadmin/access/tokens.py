"""Tokens for the API. One has its account's role, whatever that is when it is used."""

import secrets
from datetime import datetime, timedelta
from hashlib import sha256

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from policyadmin.access import accounts
from policyadmin.access.abilities import Ability, can, recorded_name
from policyadmin.access.models import AccountChange, Action, Token
from policyadmin.contracts.form import check_name
from policyadmin.refusal import NotFound, Refusal

# Lets a scanner recognize a secret that has been left in a file.
PREFIX = "policyadmin_"
LONGEST_LABEL = 100
# `last_used_at` is no more exact than this, so that most requests need not write it.
USE_NOTED_EVERY = timedelta(minutes=1)


@transaction.atomic
def add(name: str, label: str, by: str, expires_at: datetime | None = None) -> tuple[Token, str]:
    """The token and its secret, which can never be shown again."""
    check_name("label", label, LONGEST_LABEL)
    user = accounts.find(name)
    if not user.is_active:
        raise Refusal(f"The account {user.username} is disabled. Enable it first.")
    if expires_at and expires_at <= timezone.now():
        raise Refusal("That expiry has already passed. Give a later one.")
    secret = PREFIX + secrets.token_hex(32)
    token = Token.objects.create(
        user=user, label=label, digest=_digest(secret), added_by=by, expires_at=expires_at
    )
    AccountChange.record(user, Action.TOKEN_ADDED, by, token.pk)
    return token, secret


def everyones() -> QuerySet[Token]:
    return Token.objects.select_related("user").order_by("pk")


def visible_to(user: User) -> QuerySet[Token]:
    """One's own, or everyone's to someone who manages accounts."""
    return everyones() if can(user, Ability.MANAGE_USERS) else everyones().filter(user=user)


def revoke(token_id: int, by: str) -> Token:
    """Revoking it again changes nothing."""
    return _revoke(everyones(), token_id, by)


def revoke_as(user: User, token_id: int) -> Token:
    return _revoke(visible_to(user), token_id, recorded_name(user))


def holder(secret: str) -> User | None:
    """The account that a secret now acts for, if any."""
    token, now = everyones().filter(digest=_digest(secret)).first(), timezone.now()
    if token is None or token.state != "active":
        return None
    if token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY:
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token.user


@transaction.atomic
def _revoke(among: QuerySet[Token], token_id: int, by: str) -> Token:
    token = among.select_for_update(of=["self"]).filter(pk=token_id).first()
    if token is None:
        raise NotFound(f"There is no token {token_id}.")
    if token.revoked_at is None:
        token.revoked_at, token.revoked_by = timezone.now(), by
        token.save(update_fields=["revoked_at", "revoked_by"])
        AccountChange.record(token.user, Action.TOKEN_REVOKED, by, token.pk)
    return token


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so they need neither a salt nor a slow hash.
    return sha256(secret.encode()).hexdigest()
