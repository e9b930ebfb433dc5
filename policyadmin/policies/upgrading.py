"""Taking a book that release 0.1.0 ran over to the present rules. No recorded result changes."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.db import transaction
from django.db.models import Max, Q

from policyadmin.contracts import codec, law
from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.events import Entry
from policyadmin.contracts.facts import WarningSent
from policyadmin.contracts.servicing.grace import WarningCounted
from policyadmin.ledger import locks
from policyadmin.ledger.models import LedgerEvent
from policyadmin.policies import store
from policyadmin.policies.models import PolicyState
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date

RECORDER = "upgrade"
_CHUNK_POLICIES = 200


def adopt_present_rules() -> None:
    """Safe to run again, and finishes a run that was cut short."""
    if (after := _mark_the_day()) != date.min:
        while _refresh_some(after):
            pass


def count_sendings(sent: Mapping[str, Sequence[WarningSent]]) -> list[WorkingCopy]:
    """Put warnings that went before the upgrade in their places, in locked policies.

    As late facts they would cause a redo, which would try the later results by the new rules.
    """
    data, copies = feeds.held_steady(), list(store.lock(sent).values())
    for working in copies:
        assert working.snapshot.policy and working.snapshot.policy.position
        reached, next_due = working.snapshot.policy.position, working.next_due or date.max
        working.next_due = min(next_due, data.market.law.upgraded + DAY)
        for fact in sent[working.number]:
            working.news.append(fact)
            if fact.position < reached or (fact.on < next_due and not working.stalled):
                counted = WarningCounted(due=fact.due, role=fact.role, last_day=fact.last_day)
                working.news.append(Entry(fact.position, 0, counted))
            else:
                # The policy has not got that far, and will meet it in its turn.
                working.next_due = min(working.next_due, fact.on)
        working.snapshot = working.history().replay()
    store.save(copies, data, RECORDER)
    return copies


@transaction.atomic
def _mark_the_day() -> date:
    locks.lock("reference")
    after = feeds.current().market.law.upgraded
    if after == date.min and LedgerEvent.objects.filter(rules=1).exists():
        # A book that has never been cycled has gone as far as its clerks have taken it.
        after = business_date() or PolicyState.objects.aggregate(day=Max("last_step"))["day"]
        upgraded = law.RulesUpgraded(rules_version=2, after=after or date.min)
        feeds.append({law.FEED: [(upgraded.after, upgraded)]}, RECORDER)
    return after or date.min


@transaction.atomic
def _refresh_some(after: date) -> bool:
    """With a premium unpaid or a loan, the last day of coverage or the next step may move."""
    data = feeds.held_steady()
    at_stake = Q(cover_ends__isnull=False) | Q(loan_balance__gt=0)
    rows = PolicyState.objects.filter(at_stake, cache_format__lt=codec.CACHE_FORMAT)
    copies = store.lock_some(rows, _CHUNK_POLICIES)
    for working in copies:
        working.next_due = min(working.next_due or date.max, after + DAY)
    store.save(copies, data, RECORDER)
    return bool(copies)
