from django.db import models

from policyadmin.plurals import counted

_COUNTS = (
    "due",
    "policies",
    "issued",
    "anniversaries",
    "status_changes",
    "refused",
    "redone",
    "events",
    "held",
)


class CycleRun(models.Model):
    """One cycle, and the summary of what it did. Its counts are written with each chunk."""

    through = models.DateField()
    started_by = models.TextField()
    started_at = models.DateTimeField()
    progressed_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)
    # The later run that took over what this one had left.
    continued_by = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    # Failures since the last chunk that succeeded, and the latest of them.
    failures = models.IntegerField(default=0)
    failure = models.TextField(default="")
    failure_at = models.DateTimeField(null=True)
    # It is not expected to fix by itself. A chunk that succeeds after all clears this.
    failed = models.BooleanField(default=False)

    due = models.IntegerField(default=0)
    policies = models.IntegerField(default=0)
    issued = models.IntegerField(default=0)
    anniversaries = models.IntegerField(default=0)
    status_changes = models.IntegerField(default=0)
    refused = models.IntegerField(default=0)
    redone = models.IntegerField(default=0)
    events = models.BigIntegerField(default=0)
    held = models.IntegerField(default=0)

    class Meta:
        db_table = "cycle_run"
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Run {self.pk} through {self.through}"

    @property
    def recorder(self) -> str:
        """The name under which this run's events are recorded."""
        return f"cycle:{self.pk}"

    def figures(self) -> dict[str, object]:
        """The summary, for a log."""
        seconds = ((self.finished_at or self.progressed_at) - self.started_at).total_seconds()
        counts = {name: getattr(self, name) for name in _COUNTS}
        return {"run": self.pk, "through": self.through, "seconds": round(seconds, 1), **counts}

    def sentence(self) -> str:
        counts = (
            counted(self.policies, "policy", "policies"),
            f"{self.issued:,} issued",
            counted(self.anniversaries, "anniversary", "anniversaries"),
            f"{counted(self.status_changes, 'change')} of status",
            f"{self.redone:,} redone",
            f"{counted(self.refused, 'transaction')} refused",
            f"{self.held:,} on hold",
        )
        return f"{self}: {', '.join(counts)}."


class Alarm(models.Model):
    """A failed or late run of which the administrators have been told."""

    about = models.TextField(primary_key=True)
    sentence = models.TextField()
    raised_at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.sentence
