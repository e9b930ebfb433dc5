"""Reading events back, as they were stored."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime

from django.db.models import QuerySet

from policyadmin.ledger.chain import Stored
from policyadmin.ledger.models import LedgerEvent


def stream(name: str, known_at: datetime | None = None) -> list[Stored]:
    return streams([name], known_at)[name]


def streams(names: Collection[str], known_at: datetime | None = None) -> dict[str, list[Stored]]:
    events = LedgerEvent.objects.filter(stream__in=names)
    return by_stream(events.filter(recorded_at__lte=known_at) if known_at else events)


def names(prefix: str) -> list[str]:
    first = LedgerEvent.objects.filter(stream__startswith=prefix, sequence=1).order_by("stream")
    return list(first.values_list("stream", flat=True))


def by_stream(events: QuerySet[LedgerEvent]) -> dict[str, list[Stored]]:
    found: dict[str, list[Stored]] = defaultdict(list)
    for row in events.order_by("stream", "sequence").values_list(*Stored._fields):
        found[row[0]].append(Stored._make(row))
    return found


def by_reference(references: Collection[str]) -> dict[str, Stored]:
    rows = LedgerEvent.objects.filter(reference__in=references).values_list(*Stored._fields)
    return {str(event.reference): event for event in map(Stored._make, rows)}


def last(name: str, known_at: datetime | None = None) -> Stored | None:
    events = LedgerEvent.objects.filter(stream=name).order_by("-sequence")
    events = events.filter(recorded_at__lte=known_at) if known_at else events
    row = events.values_list(*Stored._fields).first()
    return Stored._make(row) if row else None
