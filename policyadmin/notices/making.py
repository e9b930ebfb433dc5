"""Turning what is owed into frozen notices, a chunk of policies at a time.

A policy is reviewed when the write path says that it owes a notice, when a premium comes near, and
when it or the business date has moved on from an unsent notice.

One that has facts still to be acted on waits: what could be said of it now might not be true after
the next cycle. One that is held is reviewed in part, for the notices that a hold does not delay,
and again in full once it goes on.
"""

import logging
from collections import Counter, defaultdict
from collections.abc import Collection
from datetime import date, timedelta

from django.conf import settings
from django.db import DatabaseError, InterfaceError, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from policyadmin.notices import alerts, returns
from policyadmin.notices.models import ANNOUNCING, UNSENT, Kind, Notice, Review, take_turn
from policyadmin.notices.occasions import DESPITE_HOLD, Story
from policyadmin.notices.reviewing import Reviewer
from policyadmin.policies import streams
from policyadmin.policies.models import NoticeOwed, PolicyState, QueueItem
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
    review, sequence = Review.objects.filter(number=OuterRef("number")), OuterRef("sequence")
    reviewed = review.filter(sequence=sequence)
    billed = reviewed.filter(premium_due=OuterRef("next_premium"))
    states = PolicyState.objects.exclude(_behind(today))
    states = states.exclude(Exists(review.filter(held_sequence=sequence)), stalled=True)
    wanted = (
        states.filter(_among(NoticeOwed.objects.all())),
        states.filter(~Exists(billed), stalled=False, next_premium__lte=_horizon(today)),
        states.filter(
            ~Exists(reviewed.filter(interest_due=OuterRef("next_anniversary"))),
            stalled=False,
            loan_balance__gt=0,
            next_anniversary__lte=_horizon(today),
        ),
        states.filter(~Exists(reviewed), _among(Notice.objects.filter(UNSENT))),
        states.filter(_among(_reviewed_in_part())),
        states.filter(_among(Notice.objects.filter(UNSENT, fresh_until__lt=today))),
    )
    return sorted({number for rows in wanted for number in rows.values_list("number", flat=True)})


def waiting_for_cycle() -> QuerySet[PolicyState]:
    """The policies that may have notices to send, but are held or not up to date."""
    waiting = PolicyState.objects.filter(Q(stalled=True) | _behind(business_date() or date.min))
    unsent = Notice.objects.filter(UNSENT)
    return waiting.filter(
        _among(NoticeOwed.objects.all()) | _among(unsent) | _among(_reviewed_in_part())
    )


def ready() -> QuerySet[Notice]:
    """The unsent, rendered notices that are known to be true: their policy has not moved since."""
    today = business_date() or date.min
    state = PolicyState.objects.filter(number=OuterRef("number"), revised_from=None)
    sequence = Subquery(state.values("sequence"))
    review = Review.objects.filter(number=OuterRef("number"))
    in_part = Exists(review.filter(held_sequence=sequence))
    year_over = Exists(state.filter(next_anniversary__lte=today))
    despite_hold = Q(in_part, ~Q(year_over, kind=Kind.STATEMENT), kind__in=DESPITE_HOLD)
    true = Exists(review.filter(sequence=sequence)) | Q(despite_hold, replaces=None)
    # While a cycle is under way, a last day may have passed without the policy's showing it yet.
    overtaken = Q(Exists(state.filter(next_due__lte=today)), kind__in=ANNOUNCING)
    rendered = Notice.objects.filter(UNSENT, true, ~overtaken, rendered_at__isnull=False)
    return rendered.exclude(fresh_until__lt=today).defer("content")


@transaction.atomic
def review(numbers: Collection[str]) -> Counter[str]:
    """Safe to repeat and to race. A policy that fails is logged, and tried again next time."""
    take_turn()
    chunk, failed = _Chunk(numbers), 0
    for number in chunk.states:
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
        states = states.only("stalled", "next_premium", "next_anniversary", "loan_balance")
        self.states = {state.number: state for state in states}
        self.histories = streams.histories(self.states)
        self.unreported = returns.unreported(self.histories.values())
        self.data = feeds.current()
        self.earlier = Review.objects.in_bulk(numbers)
        self.notices: dict[str, list[Notice]] = defaultdict(list)
        for notice in Notice.objects.filter(number__in=numbers, withdrawn_at=None).defer("content"):
            self.notices[notice.number].append(notice)
        self.made: list[Notice] = []
        self.withdrawn: list[Notice] = []
        self.reviews: list[Review] = []
        self.alerts: list[QueueItem] = []

    def review(self, number: str) -> None:
        history, state = self.histories[number], self.states[number]
        review = self.earlier.get(number) or Review(number)
        premium_due = self._if_near(state.next_premium)
        interest_due = self._if_near(state.next_anniversary) if state.loan_balance > 0 else None
        if history.last_issue():
            story = Story(
                number, history, self.data, self.today, self.unreported, held=state.stalled
            )
            bills = {Kind.PREMIUM_DUE: premium_due, Kind.INTEREST_DUE: interest_due}
            reviewer = Reviewer(story, self.notices[number], review.sequence, bills)
            made, kept, withdrawn = reviewer.changes()
            self.alerts += alerts.for_missing_addresses(story, (*made, *kept))
            self.made += made
            self.withdrawn += withdrawn
        if state.stalled:
            review.held_sequence = len(history.records)
        else:
            review = Review(number, len(history.records), premium_due, interest_due)
        self.reviews.append(review)

    def _if_near(self, day: date | None) -> date | None:
        return day if day and day <= _horizon(self.today or date.min) else None

    def save(self) -> None:
        now = timezone.now()
        Notice.objects.filter(pk__in=[n.pk for n in self.withdrawn]).update(withdrawn_at=now)
        for notice in self.made:
            notice.made_at = now
        Notice.objects.bulk_create(self.made)
        alerts.keep_only(self.alerts, [r.number for r in self.reviews if r.held_sequence is None])
        Review.objects.bulk_create(
            self.reviews,
            update_conflicts=True,
            unique_fields=["number"],
            update_fields=["sequence", "premium_due", "interest_due", "held_sequence"],
        )
        # What a clerk has recorded since the histories were read is left for the next review.
        seen = {review.number: review.held_sequence or review.sequence for review in self.reviews}
        owed = NoticeOwed.objects.filter(number__in=seen).values_list("pk", "number", "sequence")
        done = [pk for pk, number, sequence in owed if sequence <= seen[number]]
        NoticeOwed.objects.filter(pk__in=done).delete()


def _behind(today: date) -> Q:
    return Q(next_due__lte=today) | Q(revised_from__isnull=False)


def _among(rows: QuerySet) -> Q:
    return Q(number__in=rows.values("number"))


def _reviewed_in_part() -> QuerySet[Review]:
    return Review.objects.filter(held_sequence__isnull=False)


def _horizon(today: date) -> date:
    return today + timedelta(days=settings.PREMIUM_NOTICE_DAYS)
