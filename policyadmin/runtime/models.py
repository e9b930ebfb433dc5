from django.db import models


class Release(models.Model):
    """A set of migrations and built-in products that this database has been brought up to."""

    fingerprint = models.CharField(primary_key=True, max_length=64)
    installed_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.fingerprint
