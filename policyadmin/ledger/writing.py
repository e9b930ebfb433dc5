"""The one way into the ledger: a batch of streams, written by COPY."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import connection, models
from django.utils import timezone
from msgspec import Struct
from msgspec.structs import astuple

from policyadmin.ledger.chain import Head, link, stamp
from policyadmin.ledger.models import Event, Posting


class Line(NamedTuple):
    debit: str
    credit: str
    amount: Decimal
    effective_date: date


class Draft(Struct, frozen=True, gc=False):
    """An event that is about to be written, with the money that it moves."""

    name: str
    version: int
    effective_date: date
    body: str
    reference: str | None = None
    key: str | None = None
    rules: int | None = None
    lines: Sequence[Line] = ()


class Batch:
    """Make one inside a transaction, after locking its streams, so that time never runs backwards
    within a stream."""

    def __init__(self, recorded_by: str) -> None:
        assert connection.in_atomic_block, "a batch is written whole or not at all"
        self.recorded_by = recorded_by
        self.recorded_at = now()
        self._stamp = stamp(self.recorded_at)
        self._booked_on = timezone.localdate(self.recorded_at)
        self.events: list[tuple] = []
        self.postings: list[tuple] = []

    def append(self, stream: str, head: Head, drafts: Iterable[Draft]) -> Head:
        sequence, previous = head
        at, by = self.recorded_at, self.recorded_by
        for name, version, on, body, reference, key, rules, lines in map(astuple, drafts):
            sequence += 1
            row = (stream, sequence, name, version, on, at, by, reference, key, rules, body)
            previous = link(previous, row, self._stamp)
            self.events.append((*row, previous))
            for number, line in enumerate(lines, 1):
                self.postings.append((stream, sequence, number, *line, self._booked_on, at))
        return Head(sequence, previous)

    def write(self) -> None:
        copy_rows(Event, self.events)
        copy_rows(Posting, self.postings)


def now() -> datetime:
    """The database's clock, which every worker shares."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT clock_timestamp()")
        return cursor.fetchone()[0]


def copy_rows(model: type[models.Model], rows: Sequence[tuple], into: str = "") -> None:
    """Insert rows that hold the model's columns in order, less any that the database numbers."""
    if not rows:
        return
    fields = [f for f in model._meta.concrete_fields if not isinstance(f, models.AutoField)]
    columns = ", ".join(f'"{field.column}"' for field in fields)
    statement = f"COPY {into or model._meta.db_table} ({columns}) FROM STDIN (FORMAT BINARY)"
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(statement) as copy,
    ):
        copy.set_types([_column_type(field) for field in fields])
        for row in rows:
            copy.write_row(row)


def _column_type(field: models.Field) -> str:
    return str(field.db_type(connection)).partition("(")[0]
