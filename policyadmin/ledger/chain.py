"""Each stream is hash-chained by itself, so writers of different streams never meet."""

from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime
from functools import lru_cache
from hashlib import sha256
from typing import NamedTuple


class Head(NamedTuple):
    """A stream's last event. Its owner keeps this, which is how a cut-off tail is noticed."""

    sequence: int = 0
    hash: bytes = b""


class Stored(NamedTuple):
    """A row of the event table, in the order of its columns."""

    stream: str
    sequence: int
    name: str
    version: int
    effective_date: date
    recorded_at: datetime
    recorded_by: str
    reference: str | None
    key: str | None
    rules: int | None
    body: str
    hash: bytes


def stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


# A batch's events share a few dates, and writing one out costs half as much as the hash.
_iso_date = lru_cache(2**12)(date.isoformat)


def link(previous: bytes, row: tuple, recorded: str) -> bytes:
    """SHA-256 of the previous hash and every column, with `stamp` for the time.

    NUL separates them, since PostgreSQL's text cannot hold one.
    """
    stream, sequence, name, version, on, _, by, reference, key, rules, body = row[:11]
    columns = (
        f"{stream}\0{sequence}\0{name}\0{version}\0{_iso_date(on)}\0{recorded}\0{by}\0"
        f"{reference or ''}\0{key or ''}\0{rules or ''}\0{body}"
    )
    return sha256(previous + columns.encode()).digest()


def faults(events: Iterable[Stored], head: Head) -> Iterator[str]:
    """What is wrong with one stream's events, given in order."""
    last = Head()
    for event in events:
        if event.sequence != last.sequence + 1:
            yield f"event {last.sequence + 1} is missing"
        elif event.hash != link(last.hash, event, stamp(event.recorded_at)):
            yield f"event {event.sequence} ({event.name}) does not match its hash: it was altered"
        last = Head(event.sequence, event.hash)
    if last.sequence != head.sequence:
        yield f"the ledger ends at event {last.sequence}, but {head.sequence} were recorded"
    elif last != head:
        yield f"event {last.sequence} is not the last event that was recorded"
