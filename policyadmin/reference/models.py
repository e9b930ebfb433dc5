from django.db import models

from policyadmin.ledger.chain import Head


class Feed(models.Model):
    """The head of one stream of reference data."""

    stream = models.TextField(primary_key=True, db_collation="C")
    sequence = models.IntegerField(default=0)
    hash = models.BinaryField(default=b"")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.stream

    @property
    def head(self) -> Head:
        return Head(self.sequence, bytes(self.hash))
