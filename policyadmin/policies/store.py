"""Taking policies out, and the one path by which they are written back: many at once."""

from collections.abc import Collection, Sequence
from datetime import date
from itertools import repeat

from django.db import IntegrityError, connection
from django.db.models import QuerySet

from policyadmin.contracts import codec
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.ledger.chain import Head
from policyadmin.ledger.writing import Batch, copy_rows
from policyadmin.policies import columns
from policyadmin.policies.models import NoticeOwed, PolicyListing, PolicyState, QueueItem
from policyadmin.policies.streams import draft, stream_of
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.refusal import Conflict

_MANY_ROWS = 100
_FIELDS = PolicyState._meta.concrete_fields
_COPIED_COLUMNS = [field.name for field in _FIELDS if field.name not in columns.Summary._fields]


def working_copies(rows: QuerySet[PolicyState]) -> list[WorkingCopy]:
    return [WorkingCopy(*row) for row in rows.values_list(*_COPIED_COLUMNS)]


def working_copy(row: PolicyState) -> WorkingCopy:
    return WorkingCopy(*(getattr(row, column) for column in _COPIED_COLUMNS))


def read(numbers: Collection[str]) -> dict[str, WorkingCopy]:
    """Without a lock, for quotes. A number with no row gets an empty working copy."""
    return _by_number(numbers, PolicyState.objects.filter(number__in=numbers))


def lock(numbers: Collection[str]) -> dict[str, WorkingCopy]:
    """Wait for these policies, and keep them until the transaction ends."""
    with connection.cursor() as cursor:
        # A new number gets its row first, so that two writers of it meet at the same lock.
        cursor.execute(
            f"INSERT INTO {PolicyState._meta.db_table} (number) SELECT unnest(%s::text[]) "
            "ON CONFLICT DO NOTHING",
            [sorted(numbers)],
        )
    rows = PolicyState.objects.filter(number__in=numbers).order_by("number")
    return _by_number(numbers, rows.select_for_update())


def try_lock(numbers: Collection[str]) -> bool:
    """Whether all of these rows could be taken without waiting."""
    if not numbers:
        return True
    free = PolicyState.objects.filter(number__in=numbers).select_for_update(skip_locked=True)
    return len(free.values_list("number")) == len(numbers)


def due(through: date) -> QuerySet[PolicyState]:
    return PolicyState.objects.filter(next_due__lte=through)


def lock_some(rows: QuerySet[PolicyState], limit: int) -> list[WorkingCopy]:
    """The longest due of these rows that nobody else has taken."""
    return working_copies(rows.order_by("next_due").select_for_update(skip_locked=True)[:limit])


def save(changed: Sequence[WorkingCopy], data: ReferenceData, by: str) -> None:
    """Write locked working copies' events, postings, rows, queue items and notices owed."""
    if not changed:
        return
    # First, as a working copy whose cache is outdated reads the ledger for its snapshot.
    listings = [listing for working in changed if (listing := working.new_listing())]
    batch = Batch(by)
    heads = _append(changed, batch)
    _update(changed, heads, data)
    _relist(listings)
    _close_undone(changed, batch)
    copy_rows(QueueItem, (item for working in changed for item in working.queue))
    owing = (pair for pair in zip(changed, heads, strict=True) if pair[0].owes_notice)
    copy_rows(NoticeOwed, ((working.number, head.sequence) for working, head in owing))


def _by_number(numbers: Collection[str], rows: QuerySet[PolicyState]) -> dict[str, WorkingCopy]:
    found = {working.number: working for working in working_copies(rows)}
    return {n: found.get(n) or WorkingCopy(n, 0, b"", 0, "{}", None, None, False) for n in numbers}


def _append(changed: Sequence[WorkingCopy], batch: Batch) -> list[Head]:
    try:
        return batch.append((stream_of(f.number), f.head, map(draft, f.news)) for f in changed)
    except IntegrityError as error:
        if "ledger_event_reference" in str(error):
            raise Conflict(
                "Someone else has just recorded a fact under the same reference."
            ) from None
        raise


def _row(working: WorkingCopy, head: Head, data: ReferenceData) -> tuple:
    cache = (codec.CACHE_FORMAT, codec.encode(working.snapshot))
    work = (working.next_due, working.revised_from, working.stalled)
    return (working.number, *head, *cache, *work, *columns.summary(working.snapshot, data))


def _update(changed: Sequence[WorkingCopy], heads: Sequence[Head], data: ReferenceData) -> None:
    """COPY to a scratch table and one UPDATE from it cost a fraction of passing arrays."""
    table = PolicyState._meta.db_table
    changes = ", ".join(f"{field.column} = new.{field.column}" for field in _FIELDS[1:])
    with connection.cursor() as cursor:
        cursor.execute(
            f"CREATE TEMPORARY TABLE IF NOT EXISTS new_state (LIKE {table}) ON COMMIT DELETE ROWS"
        )
        copy_rows(PolicyState, map(_row, changed, heads, repeat(data)), into="new_state")
        # The limit tells the planner how few they are. Guessing, it would read the whole book.
        cursor.execute(
            f"UPDATE {table} AS state SET {changes} FROM (TABLE new_state LIMIT %s) AS new "
            "WHERE state.number = new.number",
            [len(changed)],
        )
        # A load saves hundreds of times in one transaction, and would scan every deleted row.
        many = len(changed) >= _MANY_ROWS
        cursor.execute("TRUNCATE new_state" if many else "DELETE FROM new_state")


def _relist(listings: Sequence[columns.Listing]) -> None:
    if listings:
        PolicyListing.objects.filter(
            state_id__in=[listing.state_id for listing in listings]
        ).delete()
        copy_rows(PolicyListing, listings)


def _close_undone(changed: Sequence[WorkingCopy], batch: Batch) -> None:
    for working in changed:
        if working.undone:
            QueueItem.objects.filter(
                number=working.number, sequence__in=working.undone, closed_at=None
            ).update(closed_at=batch.recorded_at, closed_by=batch.recorded_by, note="Undone.")
