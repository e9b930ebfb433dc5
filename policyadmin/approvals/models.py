from django.conf import settings
from django.db import models
from django.db.models import F, Q


class Proposal(models.Model):
    """A transaction or a change to reference data that waits for a second person."""

    class Kind(models.TextChoices):
        TRANSACTION = "transaction"
        REFERENCE = "reference_data"

    class State(models.TextChoices):
        PENDING = "pending"
        APPROVED = "approved"
        DECLINED = "declined"

    kind = models.TextField(choices=Kind)
    # That of the transaction's first fact, or the change's own; one reference is proposed once.
    reference = models.TextField()
    number = models.TextField(blank=True)
    # JSON, as `payloads` describes it.
    payload = models.TextField()
    summary = models.TextField()
    why = models.TextField()
    proposed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField(auto_now_add=True)
    state = models.TextField(choices=State, default=State.PENDING)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    decided_at = models.DateTimeField(null=True)
    note = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["kind", "reference"],
                condition=Q(state="pending"),
                name="proposal_pending_once",
            ),
            models.CheckConstraint(
                condition=~Q(state="approved")
                | Q(decided_by__isnull=False) & ~Q(decided_by=F("proposed_by")),
                name="proposal_second_person",
            ),
        ]

    def __str__(self) -> str:
        return self.summary
