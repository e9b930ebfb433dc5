import re

import pgtrigger
from django.conf import settings
from django.db import models
from django.db.models import Q

from policyadmin.ledger import locks

UNSENT = Q(sent_at__isnull=True, withdrawn_at__isnull=True)


def take_turn() -> None:
    """Whatever makes, withdraws, renders or sends notices does so in turn, a chunk at a time."""
    locks.lock("notices")


class Kind(models.TextChoices):
    STATEMENT = "statement", "Annual statement"
    SCHEDULE = "schedule", "Policy schedule"
    PREMIUM_DUE = "premium_due", "Premium notice"
    LAPSE_WARNING = "lapse_warning", "Lapse warning"
    DEBT_WARNING = "debt_warning", "Loan warning"
    LAPSE = "lapse", "Lapse or nonforfeiture notice"
    LOAN = "loan", "Loan notice"
    CHANGE = "change", "Change notice"
    ENDING = "ending", "Closing notice"
    CLAIM = "claim", "Claim settlement"
    EXTENSION = "extension", "Extension of grace"
    RETURNED_PAYMENT = "returned_payment", "Returned payment notice"
    MONEY = "money", "Unapplied payment notice"
    INTEREST_DUE = "interest_due", "Loan interest notice"


# These tell of a day still to come, and so have no event behind them.
BILLS = (Kind.PREMIUM_DUE, Kind.INTEREST_DUE)
WARNINGS = (Kind.LAPSE_WARNING, Kind.DEBT_WARNING)
# To send one of these can give a policy more time, and so is a fact about it.
ANNOUNCING = (*WARNINGS, Kind.EXTENSION)


class Channel(models.TextChoices):
    FILE = "file"
    PRINT = "print"
    EMAIL = "email"
    HAND = "hand"


class Notice(models.Model):
    """One letter to one person. What it says never changes: a new notice takes its place."""

    number = models.TextField("policy number", db_collation="C", db_index=True)
    kind = models.TextField(choices=Kind)
    # What it is about, such as "statement:12". A redo leaves this the same.
    topic = models.TextField()
    role = models.TextField()
    # How many times that role has already been sent this warning afresh.
    repeat = models.SmallIntegerField(default=0)
    # The day of what it tells, and the business date on which it was made.
    on = models.DateField()
    dated = models.DateField()
    made_at = models.DateTimeField()

    addressee = models.TextField()
    has_address = models.BooleanField()
    zip = models.TextField(db_collation="C")
    # Blank unless the addressee chose email.
    email = models.TextField()

    # See `frozen`. The digest tells whether an unsent notice would still be made the same.
    content = models.JSONField()
    digest = models.TextField()
    # The sent notice that this corrects or retracts.
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="corrections")
    is_retraction = models.BooleanField()
    # Where its last day counts from the sending, it is made again after this business date.
    fresh_until = models.DateField(null=True)
    # Whether the policy cannot lapse until this has gone.
    delays_lapse = models.BooleanField(default=False)

    rendered_at = models.DateTimeField(null=True)
    # Why it could not be rendered.
    problem = models.TextField(default="")
    withdrawn_at = models.DateTimeField(null=True)

    sent_at = models.DateTimeField(null=True)
    sent_how = models.TextField(choices=Channel, default="")
    # The file, the email address, or a clerk's note.
    sent_to = models.TextField(default="")
    sent_by = models.TextField(default="")
    # The reference of the fact that records a warning's sending.
    counted_as = models.TextField(default="")
    # A warning with no address is written to a file once, and stays unsent.
    filed_at = models.DateTimeField(null=True)

    email_attempts = models.SmallIntegerField(default=0)
    email_after = models.DateTimeField(null=True)
    email_failure = models.TextField(default="")

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["number", "topic", "role", "repeat"],
                condition=Q(replaces__isnull=True, withdrawn_at__isnull=True),
                name="notice_made_once",
            ),
            models.UniqueConstraint(
                fields=["replaces"],
                condition=Q(withdrawn_at__isnull=True),
                name="notice_replaced_once",
            ),
            models.CheckConstraint(
                condition=Q(sent_at__isnull=True) | Q(withdrawn_at__isnull=True),
                name="notice_sent_or_withdrawn",
            ),
        ]
        indexes = [
            models.Index(fields=["id"], condition=UNSENT, name="notice_unsent"),
            models.Index(
                fields=["id"],
                condition=UNSENT & Q(rendered_at__isnull=True),
                name="notice_unrendered",
            ),
        ]
        triggers = [
            pgtrigger.ReadOnly(
                name="frozen",
                fields=[
                    *("number", "kind", "topic", "role", "on", "dated", "addressee"),
                    *("content", "replaces", "is_retraction"),
                ],
            ),
            pgtrigger.Protect(name="kept", operation=pgtrigger.Delete),
        ]

    def __str__(self) -> str:
        return f"{self.title} for policy {self.number}"

    @property
    def title(self) -> str:
        name = Kind(self.kind).label
        if self.is_retraction:
            return f"Correction: {name.lower()} withdrawn"
        return f"Corrected {name.lower()}" if self.replaces_id else name

    @property
    def is_warning(self) -> bool:
        return self.kind in WARNINGS and not self.is_retraction

    @property
    def can_go(self) -> bool:
        return self.has_address or bool(self.email and settings.MAIL_IS_CONFIGURED)

    @property
    def status(self) -> str:
        """One of sent, withdrawn, unprintable and unsent."""
        if self.sent_at or self.withdrawn_at:
            return "sent" if self.sent_at else "withdrawn"
        return "unprintable" if self.problem else "unsent"

    @property
    def file_name(self) -> str:
        """Safe on any file system, and made unique by the id."""
        number = re.sub(r'^\.|[/\\:*?"<>|]', "_", self.number)
        corrected = "_corrected" if self.replaces_id else ""
        return f"{number}_{self.kind}_{self.on}{corrected}_{self.pk}.pdf"


class Document(models.Model):
    """A notice as it was rendered, so that no later template, font or name alters a reprint."""

    notice = models.OneToOneField(Notice, models.PROTECT, primary_key=True)
    pdf = models.BinaryField()

    class Meta:
        default_permissions = ()
        triggers = [pgtrigger.Protect(name="kept", operation=pgtrigger.Update | pgtrigger.Delete)]

    def __str__(self) -> str:
        return f"The PDF of notice {self.pk}"


class Review(models.Model):
    """How far a policy had got when its notices were last checked against it."""

    number = models.TextField(primary_key=True, db_collation="C")
    sequence = models.IntegerField(default=0)
    # The due date of the premium that was considered, if one was near.
    premium_due = models.DateField(null=True)
    # Likewise the anniversary, if the policy has a loan.
    interest_due = models.DateField(null=True)
    # How far it had got at a later check of only those notices that a hold does not delay.
    held_sequence = models.IntegerField(null=True)

    class Meta:
        default_permissions = ()
        indexes = [
            models.Index(
                fields=["number"], condition=Q(held_sequence__isnull=False), name="review_in_part"
            )
        ]

    def __str__(self) -> str:
        return f"{self.number} at {self.sequence}"
