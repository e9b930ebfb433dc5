"""What a person does about the queue, changed rules, or a damaged cache."""

from collections.abc import Collection, Sequence

from django.db import transaction
from django.utils import timezone

from policyadmin.contracts.facts import WarningSent
from policyadmin.contracts.form import check_name
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.ledger import chain, reading
from policyadmin.policies import advancing, queues, rule_changes, store
from policyadmin.policies.streams import stream_of
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date
from policyadmin.refusal import NotFound


def close_item(item: int, note: str, by: str) -> None:
    check_name("note", note, LONGEST_TEXT)
    still_open = queues.open_items().filter(pk=item)
    if not still_open.update(closed_at=timezone.now(), closed_by=by, note=note):
        raise NotFound("That item is no longer in the queue.")


@transaction.atomic
def accept_rules(number: str, reason: str, by: str, sent: Sequence[WarningSent]) -> None:
    """Redo a policy from its issue under today's rules: one that is held for them, or that they
    treat otherwise. `sent` is every warning that its notices show to have gone out."""
    check_name("reason", reason, LONGEST_TEXT)
    data = feeds.held_steady()
    working = store.lock([number])[number]
    rule_changes.redo(working, data, reason, sent)
    store.save([working], data, by)
    advancing.follow([working], data, business_date() or timezone.localdate(), by)


@transaction.atomic
def rebuild(numbers: Collection[str], by: str) -> list[str]:
    """Replace cached rows with their replay, or make them again if they are lost.

    A policy whose ledger has itself been altered is left alone. Returns a sentence for each such.
    """
    sound, refusals = [], []
    for working in store.lock(numbers).values():
        events = reading.stream(stream_of(working.number))
        if not working.head.sequence:
            if not events:
                raise NotFound(f"There is no policy {working.number}.")
            working.head = chain.Head(events[-1].sequence, events[-1].hash)
        if fault := next(chain.faults(events, working.head), None):
            refusals.append(f"The policy {working.number} cannot be rebuilt: {fault}.")
        else:
            working.rebuild()
            sound.append(working)
    store.save(sound, feeds.current(), by)
    return refusals
