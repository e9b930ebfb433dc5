from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import Q

from policyadmin.contracts.terms import Status


def _money() -> models.DecimalField:
    return models.DecimalField(max_digits=18, decimal_places=2, db_default=0)


class PolicyState(models.Model):
    """A cache of one policy's stream, and the row that clerk and cycle lock.

    The cycle rewrites it at every step, so it has few indexes. Money for an unknown policy number
    has a row too, with no status.
    """

    number = models.TextField(primary_key=True, db_collation="C")
    # The head of the stream.
    sequence = models.IntegerField(db_default=0)
    hash = models.BinaryField(db_default=b"")
    cache_format = models.SmallIntegerField(db_default=0)
    snapshot = models.TextField(db_default="{}")

    # The cycle takes the rows for which this is not after the business date.
    next_due = models.DateField(null=True)
    # Set when reference data has changed under the policy: the day from which to redo it.
    revised_from = models.DateField(null=True)
    # Waiting for data or for a person. Each cycle tries these again.
    stalled = models.BooleanField(db_default=False)

    # The rest is read off the snapshot, for searches and queues.
    status = models.TextField(db_default="", choices=[(s.value, s.label) for s in Status])
    hold = models.TextField(db_default="")
    last_step = models.DateField(null=True)
    paid_to = models.DateField(null=True)
    next_anniversary = models.DateField(null=True)
    # When the owner must next pay, and, once that is overdue, the last day of coverage.
    next_premium = models.DateField(null=True)
    cover_ends = models.DateField(null=True)
    # Blank, "reported" or "approved"; blank again once paid.
    claim = models.TextField(db_default="")
    death_benefit = _money()
    loan_balance = _money()
    suspense = _money()
    # Cash on record that the contract has not reached.
    unapplied = _money()
    payable = _money()

    class Meta:
        default_permissions = ()
        indexes = [
            models.Index(
                fields=["next_due"], name="policy_due", condition=Q(next_due__isnull=False)
            ),
            models.Index(fields=["stalled"], name="policy_stalled", condition=Q(stalled=True)),
            models.Index(
                fields=["cover_ends"],
                name="policy_near_lapse",
                condition=Q(cover_ends__isnull=False),
            ),
            # Most policies are in force, and a search for those stops at its first page.
            models.Index(
                fields=["status"], name="policy_status", condition=~Q(status=Status.IN_FORCE.value)
            ),
            models.Index(fields=["claim"], name="policy_claim", condition=~Q(claim="")),
            models.Index(fields=["payable"], name="policy_payable", condition=Q(payable__gt=0)),
            models.Index(
                fields=["unapplied"],
                name="policy_unmatched",
                condition=Q(last_step__isnull=True, unapplied__gt=0),
            ),
        ]

    def __str__(self) -> str:
        return self.number


class PolicyListing(models.Model):
    """What a policy is found by. It changes only when its terms or its people do."""

    state = models.OneToOneField(
        PolicyState,
        models.DO_NOTHING,
        primary_key=True,
        db_column="number",
        db_constraint=False,
        related_name="policy",
    )
    product = models.TextField()
    product_version = models.IntegerField()
    issue_date = models.DateField()
    face_amount = _money()
    insured_name = models.TextField()
    owner_name = models.TextField()
    # The number and every name, in small letters and without accents.
    search_text = models.TextField(db_collation="C")
    person_ids = ArrayField(models.TextField())
    # The state whose rules govern it. Blank if none was given.
    issue_state = models.TextField(db_default="")

    class Meta:
        db_table = "policies_policy"
        verbose_name_plural = "policies"
        indexes = [GinIndex(fields=["person_ids"], name="policy_people")]

    def __str__(self) -> str:
        return self.number

    @property
    def number(self) -> str:
        return self.state_id


class QueueItem(models.Model):
    """A consequence that a clerk must look at. A redo that undoes it closes the item."""

    number = models.TextField(db_collation="C")
    sequence = models.IntegerField()
    on = models.DateField()
    # The fact behind it, if any, and whether the contract refused that fact.
    reference = models.TextField()
    refused = models.BooleanField()
    matter = models.TextField()
    closed_at = models.DateTimeField(null=True)
    closed_by = models.TextField(db_default="")
    note = models.TextField(db_default="")

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["number", "sequence"], name="queue_item_event")
        ]
        indexes = [
            models.Index(fields=["on"], name="queue_item_open", condition=Q(closed_at__isnull=True))
        ]

    def __str__(self) -> str:
        return f"{self.number}: {self.matter}"


class NoticeOwed(models.Model):
    """A policy has something to tell, or to correct. This is written in the same transaction as
    its cause, and deleted by whoever has then made the policy's notices."""

    number = models.TextField(db_collation="C")
    # The last event of that transaction.
    sequence = models.IntegerField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.number} at {self.sequence}"
