"""The clerks' item for a warning that has nowhere to go. It closes once that is no longer so."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from django.utils import timezone

from policyadmin.notices.models import Notice
from policyadmin.notices.occasions import Story
from policyadmin.policies import queues
from policyadmin.policies.models import QueueItem

_OPENING = "A warning cannot be sent, as there is no address for"
_CLOSER = "notices"


def for_missing_addresses(story: Story, unsent: Iterable[Notice]) -> list[QueueItem]:
    """One for each warning, however many copies it has. It hangs on the warning's own event."""
    stranded = defaultdict(list)
    for notice in unsent:
        if notice.is_warning and not notice.can_go:
            stranded[notice.topic].append(notice)
    items = []
    for topic, copies in stranded.items():
        entry, record = story.history.standing[story.occasions[topic].at]
        names = " or ".join(f"{n.addressee} (the {n.role.replace('_', ' ')})" for n in copies)
        waits = " The policy cannot lapse until then." * any(n.delays_lapse for n in copies)
        matter = f"{_OPENING} {names}. Give an address, or deliver it by hand.{waits}"
        items.append(
            QueueItem(
                number=story.number,
                sequence=record.sequence,
                on=entry.on,
                reference="",
                refused=False,
                matter=matter,
            )
        )
    return items


def keep_only(items: Collection[QueueItem], numbers: Collection[str]) -> None:
    """Make these the open items of those policies. One that a clerk has closed stays closed."""
    wanted = {(item.number, item.sequence): item for item in items}
    ours = QueueItem.objects.filter(number__in=numbers, matter__startswith=_OPENING)
    # A redo that is closing an item has it locked, and will be followed by another review.
    for item in ours.select_for_update(skip_locked=True):
        if now := wanted.pop((item.number, item.sequence), None):
            if item.closed_by == _CLOSER or (not item.closed_at and item.matter != now.matter):
                reopened = {"closed_at": None, "closed_by": "", "note": ""}
                ours.filter(pk=item.pk).update(matter=now.matter, **reopened)
        elif not item.closed_at:
            closed = {"closed_at": timezone.now(), "closed_by": _CLOSER}
            queues.open_items().filter(pk=item.pk).update(note="No longer waiting.", **closed)
    QueueItem.objects.bulk_create(wanted.values(), ignore_conflicts=True)
