"""Turning what is owed into frozen notices, a chunk of policies at a time.

A policy is reviewed when the write path says that it owes a notice, when a premium comes near, and
when it has moved on from an unsent notice. One that is held, or that has facts still to be acted
on, waits: what could be said of it now might not be true after the next cycle.
"""

import logging
from collections import Counter, defaultdict
from collections.abc import Collection
from datetime import date, timedelta

from django.conf import settings
from django.db import DatabaseError, InterfaceError, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from policyadmin.notices.models import UNSENT, Notice, Review, take_turn
from policyadmin.notices.occasions import Story
from policyadmin.notices.reviewing import Reviewer
from policyadmin.policies import streams
from policyadmin.policies.models import NoticeOwed, PolicyState
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date

logger = logging.getLogger(__name__)

# Forty years of monthly premiums are two thousand events, and a chunk's are all read at once.
CHUNK_POLICIES = 50


def make_all(limit: int | None = None) -> Counter[str]:
    """Review the policies that need it, stopping soon after `limit` of them.

    Counts the policies "reviewed" and "failed", and the notices "made" and "withdrawn".
    """
    tally, numbers = Counter[str](), to_review()
    for start in range(0, len(numbers), CHUNK_POLICIES):
        tally += review(numbers[start : start + CHUNK_POLICIES])
        if limit and tally["reviewed"] >= limit:
            break
    return tally


def to_review() -> list[str]:
    today = business_date() or date.min
    states = PolicyState.objects.exclude(_behind(today))
    reviewed = Review.objects.filter(number=OuterRef("number"), sequence=OuterRef("sequence"))
    billed = reviewed.filter(premium_due=OuterRef("next_premium"))
    wanted = (
        states.filter(number__in=NoticeOwed.objects.values("number")),
        states.filter(~Exists(billed), next_premium__lte=_horizon(today)),
        states.filter(~Exists(reviewed), number__in=Notice.objects.filter(UNSENT).values("number")),
    )
    return sorted({number for rows in wanted for number in rows.values_list("number", flat=True)})


def waiting_for_cycle() -> QuerySet[PolicyState]:
    """The policies that have notices owed or unsent, but are held or not up to date."""
    owing = Q(number__in=NoticeOwed.objects.values("number"))
    unsent = Q(number__in=Notice.objects.filter(UNSENT).values("number"))
    return PolicyState.objects.filter(_behind(business_date() or date.min)).filter(owing | unsent)


def ready() -> QuerySet[Notice]:
    """The unsent, rendered notices that are known to be true: their policy has not moved since."""
    state = PolicyState.objects.filter(number=OuterRef("number"))
    current = Review.objects.filter(
        number=OuterRef("number"), sequence=Subquery(state.values("sequence"))
    )
    return Notice.objects.filter(UNSENT, Exists(current), rendered_at__isnull=False).defer(
        "content"
    )


@transaction.atomic
def review(numbers: Collection[str]) -> Counter[str]:
    """Safe to repeat and to race. A policy that fails is logged, and tried again next time."""
    take_turn()
    chunk, failed = _Chunk(numbers), 0
    for number in chunk.premiums:
        try:
            chunk.review(number)
        except (DatabaseError, InterfaceError):
            raise
        except Exception:
            logger.exception("The notices of policy %s could not be made", number)
            failed += 1
    chunk.save()
    made, withdrawn = len(chunk.made), len(chunk.withdrawn)
    return Counter(made=made, withdrawn=withdrawn, reviewed=len(chunk.reviews), failed=failed)


class _Chunk:
    def __init__(self, numbers: Collection[str]) -> None:
        self.today = business_date()
        states = PolicyState.objects.filter(number__in=numbers).order_by("number")
        states = states.exclude(_behind(self.today or date.min))
        self.premiums = dict(states.values_list("number", "next_premium"))
        self.histories = streams.histories(self.premiums)
        self.data = feeds.current()
        self.seen = dict(Review.objects.filter(pk__in=numbers).values_list("number", "sequence"))
        self.notices: dict[str, list[Notice]] = defaultdict(list)
        for notice in Notice.objects.filter(number__in=numbers, withdrawn_at=None).defer("content"):
            self.notices[notice.number].append(notice)
        self.made: list[Notice] = []
        self.withdrawn: list[Notice] = []
        self.reviews: list[Review] = []

    def review(self, number: str) -> None:
        history, due = self.histories[number], self.premiums[number]
        if due and due > _horizon(self.today or date.min):
            due = None
        if history.last_issue():
            story = Story(number, history, self.data, self.today)
            reviewer = Reviewer(story, self.notices[number], self.seen.get(number, 0), due)
            made, withdrawn = reviewer.changes()
            self.made += made
            self.withdrawn += withdrawn
        self.reviews.append(Review(number, len(history.records), due))

    def save(self) -> None:
        now = timezone.now()
        Notice.objects.filter(pk__in=[n.pk for n in self.withdrawn]).update(withdrawn_at=now)
        for notice in self.made:
            notice.made_at = now
        Notice.objects.bulk_create(self.made)
        Review.objects.bulk_create(
            self.reviews,
            update_conflicts=True,
            unique_fields=["number"],
            update_fields=["sequence", "premium_due"],
        )
        # What a clerk has recorded since the histories were read is left for the next review.
        seen = {review.number: review.sequence for review in self.reviews}
        owed = NoticeOwed.objects.filter(number__in=seen).values_list("pk", "number", "sequence")
        done = [pk for pk, number, sequence in owed if sequence <= seen[number]]
        NoticeOwed.objects.filter(pk__in=done).delete()


def _behind(today: date) -> Q:
    return Q(stalled=True) | Q(next_due__lte=today)


def _horizon(today: date) -> date:
    return today + timedelta(days=settings.PREMIUM_NOTICE_DAYS)
