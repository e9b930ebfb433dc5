import enum

import pgtrigger
from django.conf import settings
from django.contrib.auth.models import User
from django.db import models
from django.utils import timezone


class Action(enum.StrEnum):
    """What can be done to an account. The values are stored, so they never change."""

    ADDED = "added"
    ROLE_CHANGED = "role_changed"
    PASSWORD_CHANGED = "password_changed"
    ENABLED = "enabled"
    DISABLED = "disabled"
    UNLOCKED = "unlocked"
    TOTP_SET_UP = "totp_set_up"
    TOTP_RESET = "totp_reset"
    TOKEN_ADDED = "token_added"
    TOKEN_REVOKED = "token_revoked"


_SENTENCES = {
    Action.ADDED: "The account was made, as {}.",
    Action.ROLE_CHANGED: "The role is now {}.",
    Action.PASSWORD_CHANGED: "The password was changed.",
    Action.ENABLED: "The account was enabled.",
    Action.DISABLED: "The account was disabled.",
    Action.UNLOCKED: "The account was unlocked.",
    Action.TOTP_SET_UP: "Two-step sign-in was set up.",
    Action.TOTP_RESET: "Two-step sign-in was reset.",
    Action.TOKEN_ADDED: "API token {} was added.",
    Action.TOKEN_REVOKED: "API token {} was revoked.",
}


class AccountChange(models.Model):
    """Who did what to an account. Each operation writes its own, in the same transaction."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    action = models.TextField()
    # The role that was given, or the token's id.
    detail = models.TextField(blank=True)
    made_by = models.TextField()
    made_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        default_permissions = ()
        triggers = [
            pgtrigger.Protect(name="append_only", operation=pgtrigger.Update | pgtrigger.Delete)
        ]

    def __str__(self) -> str:
        return _SENTENCES[Action(self.action)].format(self.detail)

    @classmethod
    def record(cls, user: User, action: Action, by: str, detail: object = "") -> "AccountChange":
        return cls.objects.create(user=user, action=action, detail=str(detail), made_by=by)


class Token(models.Model):
    """Lets a program act as an account. Only the secret's hash is kept."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    label = models.TextField()
    digest = models.TextField(unique=True)
    added_by = models.TextField()
    added_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(null=True)
    last_used_at = models.DateTimeField(null=True)
    revoked_by = models.TextField(default="")
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Token {self.pk} ({self.label})"

    @property
    def state(self) -> str:
        """One of active, revoked, expired, and suspended while its account is disabled."""
        if self.revoked_at:
            return "revoked"
        if self.expires_at and self.expires_at <= timezone.now():
            return "expired"
        return "active" if self.user.is_active else "suspended"
