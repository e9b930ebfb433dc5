import pgtrigger
from django.contrib.postgres.indexes import BrinIndex
from django.db import models
from django.db.models import F, Q


def _append_only() -> list[pgtrigger.Trigger]:
    refuse = "RAISE EXCEPTION '% is append-only: % is refused', TG_TABLE_NAME, TG_OP;"
    return [
        pgtrigger.Trigger(
            name="append_only",
            level=pgtrigger.Statement,
            when=pgtrigger.Before,
            operation=pgtrigger.Update | pgtrigger.Delete | pgtrigger.Truncate,
            func=refuse,
        )
    ]


class LedgerEvent(models.Model):
    pk = models.CompositePrimaryKey("stream", "sequence")
    stream = models.TextField(db_collation="C")
    sequence = models.IntegerField()
    name = models.TextField()
    version = models.SmallIntegerField()
    effective_date = models.DateField()
    recorded_at = models.DateTimeField()
    recorded_by = models.TextField()
    # What the sender calls an event that came from outside.
    reference = models.TextField(null=True, db_collation="C")  # noqa: DJ001
    # For an event that was worked out from others: its place, and the rules that made it.
    key = models.TextField(null=True)  # noqa: DJ001
    rules = models.SmallIntegerField(null=True)
    # JSON, held as text because jsonb would not return the bytes that were hashed.
    body = models.TextField()
    hash = models.BinaryField()

    class Meta:
        db_table = "ledger_event"
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["reference"],
                condition=Q(reference__isnull=False),
                name="ledger_event_reference",
            )
        ]
        indexes = [BrinIndex(fields=["recorded_at"], name="ledger_event_recorded")]
        triggers = _append_only()

    def __str__(self) -> str:
        return f"{self.stream} #{self.sequence} {self.name}"


class Posting(models.Model):
    """One amount, debited to one account and credited to another. With both sides in one row, an
    unbalanced entry cannot be written."""

    pk = models.CompositePrimaryKey("stream", "sequence", "line")
    stream = models.TextField(db_collation="C")
    # That of the event which moved the money.
    sequence = models.IntegerField()
    line = models.IntegerField()
    debit = models.TextField()
    credit = models.TextField()
    amount = models.DecimalField(max_digits=18, decimal_places=2)
    effective_date = models.DateField()
    # The company's date at `recorded_at`, kept in case its time zone ever changes.
    booked_on = models.DateField()
    recorded_at = models.DateTimeField()

    class Meta:
        default_permissions = ()
        constraints = [
            models.CheckConstraint(
                condition=Q(amount__gt=0) & ~Q(debit=F("credit")) & ~Q(debit="") & ~Q(credit=""),
                name="ledger_posting_balanced",
            )
        ]
        indexes = [BrinIndex(fields=["booked_on"], name="ledger_posting_booked")]
        triggers = _append_only()

    def __str__(self) -> str:
        return f"{self.amount} from {self.credit} to {self.debit}"
