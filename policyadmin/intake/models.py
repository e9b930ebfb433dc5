"""The record of files that were uploaded or loaded.

The JSON columns hold the structs that their comments name, by field name. A field of those is never
renamed or given another meaning, and a new one has a default, so that old rows can still be read.
"""

from django.conf import settings
from django.db import models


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
