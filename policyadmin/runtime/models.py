from django.db import models


class Release(models.Model):
    """One upgrade of this database. Every release reads the last row, so never rename a column."""

    version = models.TextField()
    # Of the version, the migrations and the built-in products.
    fingerprint = models.CharField(max_length=64)
    installed_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.version
