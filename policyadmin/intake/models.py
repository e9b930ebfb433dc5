"""The record of files and of the bank's debits.

The JSON columns hold the structs that their comments name, by field name. A field of those is never
renamed or given another meaning, and a new one has a default, so that old rows can still be read.
"""

from django.conf import settings
from django.db import models
from django.db.models import Q


def _money() -> models.DecimalField:
    return models.DecimalField(max_digits=18, decimal_places=2)


class Load(models.Model):
    """A file that was loaded. The fields are those of `loading.Summary`."""

    kind = models.TextField()
    name = models.TextField()
    sha256 = models.TextField()
    # `loading.Options`. With the hash, they say exactly what was read, and how.
    options = models.JSONField()
    loaded_by = models.TextField()
    loaded_at = models.DateTimeField(auto_now_add=True)
    rows = models.IntegerField()
    new = models.IntegerField()
    # Amounts as text, by what they add up.
    totals = models.JSONField()
    # A list of `reading.Finding`.
    warnings = models.JSONField()
    warning_count = models.IntegerField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.kind} from {self.name}"


class Upload(models.Model):
    """A file from the office or the API, on its way through a preview to a load."""

    class State(models.TextChoices):
        PREVIEWING = "previewing"
        READY = "ready"
        LOADING = "loading"
        LOADED = "loaded"
        REFUSED = "refused"
        ABANDONED = "abandoned"

    AT_WORK = (State.PREVIEWING, State.LOADING)

    kind = models.TextField()
    name = models.TextField()
    size = models.BigIntegerField(default=0)
    # `loading.Options`.
    options = models.JSONField()
    uploaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(auto_now_add=True)
    state = models.TextField(choices=State, default=State.PREVIEWING)
    # How often a worker has begun the present step.
    attempts = models.IntegerField(default=0)
    # The line reached, and about how many there are. A workbook does not tell.
    line = models.IntegerField(default=0)
    lines = models.IntegerField(null=True)
    # A `loading.Summary` and a list of `reading.Finding`.
    summary = models.JSONField(null=True)
    faults = models.JSONField(default=list)
    fault_count = models.IntegerField(default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.kind} from {self.name}"

    @property
    def percent(self) -> int | None:
        return min(100, 100 * self.line // self.lines) if self.lines else None


class UploadPart(models.Model):
    """Bytes are kept in the database, which is all that a web server and a worker need share."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="parts")
    content = models.BinaryField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Part of upload {self.upload_id}"


class Mandate(models.Model):
    """Leave to draw a policy's premiums from a bank account."""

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
        default_permissions = ()

    def __str__(self) -> str:
        return f"Bank file {self.pk}"


class Debit(models.Model):
    file = models.ForeignKey(BankFile, models.PROTECT, related_name="debits")
    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="debits")
    trace_number = models.TextField(db_collation="C", db_index=True)
    # That of the payment in the ledger.
    reference = models.TextField(db_collation="C")
    amount = _money()
    # The due date of the last premium that it draws.
    last_due = models.DateField()
    return_code = models.TextField(default="")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.reference


class BankItem(models.Model):
    """Something from the bank that a clerk must look at."""

    class Kind(models.TextChoices):
        CHANGE = "change", "change notice"
        UNMATCHED = "unmatched", "unmatched return"
        REVOKED = "revoked", "revoked mandate"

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
        default_permissions = ()

    def __str__(self) -> str:
        return self.matter
