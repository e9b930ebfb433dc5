from django.conf import settings
from django.db import models


class FirstAnswer(models.Model):
    """What a transaction was told, kept so that a repeat is told the same."""

    reference = models.TextField(primary_key=True, db_collation="C")
    # The JSON that was sent, to tell a repeat from other content.
    request = models.TextField()
    status = models.SmallIntegerField()
    body = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"The answer to {self.reference}"


class Usage(models.Model):
    """An account's requests in the last minute in which it made any."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="+"
    )
    minute = models.DateTimeField()
    requests = models.IntegerField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.requests} requests from {self.minute}"
