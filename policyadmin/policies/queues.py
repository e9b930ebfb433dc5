"""What waits for a person. Pages, routes, reports and commands each put it in their own order."""

from django.db.models import QuerySet

from policyadmin.contracts.terms import Status
from policyadmin.policies.models import PolicyState, QueueItem


def held() -> QuerySet[PolicyState]:
    return PolicyState.objects.filter(stalled=True).exclude(hold="")


def unmatched() -> QuerySet[PolicyState]:
    """The numbers that hold money and have no policy, or only one whose issue was reversed."""
    holding = PolicyState.objects.filter(last_step=None, unapplied__gt=0)
    return holding.filter(status__in=["", Status.CANCELLED])


def open_items() -> QuerySet[QueueItem]:
    """What a contract has refused or raised, and no one has closed."""
    return QueueItem.objects.filter(closed_at=None)


def claims() -> QuerySet[PolicyState]:
    return PolicyState.objects.exclude(claim="")


def payable() -> QuerySet[PolicyState]:
    return PolicyState.objects.filter(payable__gt=0)


def lapsing() -> QuerySet[PolicyState]:
    """Those whose cover will end unless money comes."""
    return PolicyState.objects.filter(cover_ends__isnull=False)
