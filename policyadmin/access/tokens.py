"""Tokens for the API. One has its account's role, whatever that is when it is used."""

import secrets
from datetime import timedelta
from hashlib import sha256

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone

from policyadmin.access import accounts
from policyadmin.access.abilities import Ability, can, recorded_name
from policyadmin.access.models import Token
from policyadmin.contracts.form import check_name
from policyadmin.refusal import NotFound, Refusal

# Lets a scanner recognise a secret that has been left in a file.
PREFIX = "policyadmin_"
LONGEST_LABEL = 100
# `last_used_at` is no more exact than this, so that most requests need not write it.
USE_NOTED_EVERY = timedelta(minutes=1)


def add(name: str, label: str, by: str) -> tuple[Token, str]:
    """The token and its secret, which can never be shown again."""
    check_name("label", label, LONGEST_LABEL)
    user = accounts.find(name)
    if not user.is_active:
        raise Refusal(f"The account {user.username} is disabled. Enable it first.")
    secret = PREFIX + secrets.token_hex(32)
    return Token.objects.create(user=user, label=label, digest=_digest(secret), added_by=by), secret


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
    usable = everyones().filter(revoked_at=None, user__is_active=True)
    token, now = usable.filter(digest=_digest(secret)).first(), timezone.now()
    if token is None:
        return None
    if token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY:
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token.user


def _revoke(among: QuerySet[Token], token_id: int, by: str) -> Token:
    among.filter(pk=token_id, revoked_at=None).update(revoked_at=timezone.now(), revoked_by=by)
    if token := among.filter(pk=token_id).first():
        return token
    raise NotFound(f"There is no token {token_id}.")


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so they need neither a salt nor a slow hash.
    return sha256(secret.encode()).hexdigest()
