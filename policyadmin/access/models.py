from django.conf import settings
from django.db import models


class Token(models.Model):
    """Lets a program act as an account. Only the secret's hash is kept."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    label = models.TextField()
    digest = models.TextField(unique=True)
    added_by = models.TextField()
    added_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True)
    revoked_by = models.TextField(default="")
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Token {self.pk} ({self.label})"

    @property
    def state(self) -> str:
        """One of active, revoked, and suspended while its account is disabled."""
        if self.revoked_at:
            return "revoked"
        return "active" if self.user.is_active else "suspended"
