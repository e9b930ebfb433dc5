"""Counting the warnings that release 0.1.0 sent, where their grace was still running."""

from datetime import date

from django.db import transaction

from policyadmin.contracts.policy import Policy
from policyadmin.notices import sending
from policyadmin.notices.models import UNSENT, WARNINGS, Notice, take_turn
from policyadmin.policies import queues, sendings, store, upgrading
from policyadmin.policies.models import NoticeOwed
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date

_CHUNK_POLICIES = 200


def count_earlier_warnings() -> None:
    """Safe to run again, and finishes a run that was cut short."""
    if feeds.current().market.law.upgraded == date.min:
        return
    uncounted = Notice.objects.filter(kind__in=WARNINGS, counted_as="", withdrawn_at=None)
    at_stake = queues.lapsing().filter(number__in=uncounted.values("number"))
    numbers = list(at_stake.values_list("number", flat=True))
    for start in range(0, len(numbers), _CHUNK_POLICIES):
        _count_some(numbers[start : start + _CHUNK_POLICIES])


@transaction.atomic
def _count_some(numbers: list[str]) -> None:
    sendings.lock(numbers)
    take_turn()
    copies = store.read(numbers)
    warnings = Notice.objects.filter(number__in=numbers, kind__in=WARNINGS, counted_as="")
    sent = warnings.exclude(sent_at=None).order_by("pk")
    standing = [n for n in sent if _still_matters(n, copies[n.number].snapshot.policy)]
    facts = sending.as_facts(standing, lambda notice: business_date(notice.sent_at) or date.min)
    sending.keep_reviewed(upgrading.count_sendings(facts))
    # One that had no address is owed again, and one that has not gone may give the wrong day.
    owing = {notice.number for notice in standing if not notice.counted_as}
    NoticeOwed.objects.bulk_create(
        NoticeOwed(number=number, sequence=copies[number].head.sequence) for number in owing
    )
    warnings.filter(UNSENT).update(fresh_until=date.min, digest="")


def _still_matters(warning: Notice, policy: Policy | None) -> bool:
    if policy is None or (terms := sending.announced(warning)) is None:
        return False
    due, last_day = terms
    if due is None:
        return policy.loan is not None and policy.loan.deadline == last_day
    return any(bill.due == due for bill in policy.unpaid)
