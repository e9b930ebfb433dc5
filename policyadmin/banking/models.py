"""Bank drafts and the bank's answers. The tables keep the names that release 0.1.0 gave them."""

from django.db import models
from django.db.models import Q


def _money() -> models.DecimalField:
    return models.DecimalField(max_digits=18, decimal_places=2)


class DraftAuthorization(models.Model):
    """Permission to draw a policy's premiums from a bank account."""

    class AccountType(models.TextChoices):
        CHECKING = "checking"
        SAVINGS = "savings"

    number = models.TextField(db_collation="C", db_index=True)
    # Who paid the policy's premiums when this was given. It does not pass to a new payer.
    payer_id = models.TextField()
    holder = models.TextField()
    routing_number = models.TextField()
    # Encrypted, and erased on revoking.
    sealed_account = models.TextField()
    masked_account = models.TextField()
    account_type = models.TextField(choices=AccountType)
    added_by = models.TextField()
    added_at = models.DateTimeField(auto_now_add=True)
    revoked_by = models.TextField(default="")
    revoked_at = models.DateTimeField(null=True)
    revoked_because = models.TextField(default="")

    class Meta:
        db_table = "intake_mandate"
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["number"], condition=Q(revoked_at__isnull=True), name="mandate_in_force"
            )
        ]

    def __str__(self) -> str:
        return f"{self.number}: {self.holder}, {self.account_type} {self.masked_account}"


class BankFile(models.Model):
    """A file of debits, kept so that it can be written again."""

    due_by = models.DateField()
    effective_date = models.DateField()
    created_by = models.TextField()
    created_at = models.DateTimeField()
    count = models.IntegerField()
    total = _money()
    # Where the next file's trace numbers start.
    next_sequence = models.IntegerField()
    sealed_content = models.TextField()

    class Meta:
        db_table = "intake_bankfile"
        default_permissions = ()

    def __str__(self) -> str:
        return f"Bank file {self.pk}"


class Debit(models.Model):
    file = models.ForeignKey(BankFile, models.PROTECT, related_name="debits")
    authorization = models.ForeignKey(
        DraftAuthorization, models.PROTECT, db_column="mandate_id", related_name="debits"
    )
    trace_number = models.TextField(db_collation="C", db_index=True)
    # That of the payment in the ledger.
    reference = models.TextField(db_collation="C")
    amount = _money()
    # The due date of the last premium that it draws.
    last_due = models.DateField()
    return_code = models.TextField(default="")

    class Meta:
        db_table = "intake_debit"
        default_permissions = ()

    def __str__(self) -> str:
        return self.reference


class BankItem(models.Model):
    """Something from the bank that a clerk must look at."""

    class Kind(models.TextChoices):
        CHANGE = "change", "change notice"
        UNMATCHED = "unmatched", "unmatched return"
        REVOKED = "revoked", "revoked authorization"

    kind = models.TextField(choices=Kind)
    # Tells one answer of the bank from another, so that none is queued twice.
    key = models.TextField(unique=True)
    on = models.DateField()
    code = models.TextField()
    trace_number = models.TextField()
    debit = models.ForeignKey(Debit, models.PROTECT, null=True, related_name="+")
    # Blank unless the debit was found.
    number = models.TextField(db_collation="C")
    matter = models.TextField()
    # A change notice's new details: encrypted, and erased on closing.
    sealed_change = models.TextField(default="")
    closed_at = models.DateTimeField(null=True)
    closed_by = models.TextField(default="")
    note = models.TextField(default="")

    class Meta:
        db_table = "intake_bankitem"
        default_permissions = ()

    def __str__(self) -> str:
        return self.matter
