"""What waits for a person. Pages, routes, reports and commands each put it in their own order."""

from datetime import date
from typing import NamedTuple

from django.db.models import Count, Exists, Min, OuterRef, QuerySet, TextField, Value
from django.db.models.functions import Concat

from policyadmin.contracts.holds import PolicyHeld
from policyadmin.contracts.servicing.conversion import PositionTakenOn
from policyadmin.contracts.servicing.nonforfeiture import PremiumsStopped
from policyadmin.contracts.servicing.suspense import SuspenseCredited
from policyadmin.contracts.terms import Status
from policyadmin.ledger.models import LedgerEvent
from policyadmin.policies import columns, store
from policyadmin.policies.models import PolicyState, QueueItem
from policyadmin.policies.streams import PREFIX
from policyadmin.policies.working_copy import WorkingCopy


class HeldAlike(NamedTuple):
    hold: PolicyHeld
    policies: int
    first_number: str


def held() -> QuerySet[PolicyState]:
    return PolicyState.objects.filter(stalled=True).exclude(hold="")


def holds(most: int | None = None) -> list[HeldAlike]:
    """The held policies by their reason, the commonest first."""
    alike = held().values_list("hold").annotate(size=Count("*"), first=Min("number"))
    groups = list(alike.order_by("-size", "hold")[:most])
    copies = store.read([first for _, _, first in groups])
    return [HeldAlike(_hold(copies[first], reason), size, first) for reason, size, first in groups]


def held_for_rules() -> QuerySet[PolicyState]:
    reasons = [alike.hold.reason for alike in holds() if alike.hold.cause == "changed_rules"]
    return held().filter(hold__in=reasons)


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
    """Those whose coverage will end unless money comes."""
    return PolicyState.objects.filter(cover_ends__isnull=False)


def kept_by_unsent_warning(today: date) -> QuerySet[PolicyState]:
    """Those whose usual grace is over, and that cannot lapse until a warning has been sent."""
    up_to_date = lapsing().filter(stalled=False).exclude(next_due__lte=today)
    return up_to_date.filter(status=Status.IN_GRACE, cover_ends__lt=today)


def money_kept() -> QuerySet[PolicyState]:
    """Those on which release 0.1.0 kept money after premiums had stopped, with no refund day."""
    stream = Concat(Value(PREFIX), OuterRef("number"), output_field=TextField())
    old = LedgerEvent.objects.filter(stream=stream, rules=1)
    stopped = [Status.LAPSED, Status.EXPIRED, Status.EXTENDED_TERM, Status.PAID_UP]
    return PolicyState.objects.filter(
        Exists(old.filter(name=PremiumsStopped.__name__)),
        Exists(old.filter(name__in=[SuspenseCredited.__name__, PositionTakenOn.__name__])),
        status__in=stopped,
        suspense__gt=0,
    )


def _hold(working: WorkingCopy, reason: str) -> PolicyHeld:
    recorded = not reason.startswith(columns.UNRECORDED_HOLD) and working.snapshot.hold
    return recorded or PolicyHeld(cause="failure", reason=reason)
