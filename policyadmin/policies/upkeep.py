"""What a person does about the queue, a hold for changed rules, or a damaged cache."""

from collections.abc import Collection

from django.db import transaction
from django.utils import timezone

from policyadmin.contracts.events import RULES_VERSION
from policyadmin.contracts.form import check_name
from policyadmin.contracts.holds import RulesAccepted
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.ledger import chain, reading
from policyadmin.policies import queues, store
from policyadmin.policies.streams import stream_of
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date
from policyadmin.refusal import NotFound, Refusal


def close_item(item: int, note: str, by: str) -> None:
    check_name("note", note, LONGEST_TEXT)
    still_open = queues.open_items().filter(pk=item)
    if not still_open.update(closed_at=timezone.now(), closed_by=by, note=note):
        raise NotFound("That item is no longer in the queue.")


@transaction.atomic
def accept_rules(number: str, reason: str, by: str) -> None:
    """Let the redo that is held for changed rules go ahead."""
    check_name("reason", reason, LONGEST_TEXT)
    data, today = feeds.held_steady(), timezone.localdate()
    working = store.lock([number])[number]
    if not working.head.sequence:
        raise NotFound(f"There is no policy {number}.")
    if not (working.snapshot.hold and working.snapshot.hold.cause == "changed_rules"):
        raise Refusal(f"The policy {number} is not held for a change of rules.")
    working.note(RulesAccepted(rules_version=RULES_VERSION, reason=reason), today)
    working.bring_up(data, business_date() or today)
    store.save([working], data, by)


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
