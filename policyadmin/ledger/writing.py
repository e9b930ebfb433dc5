"""The one way into the ledger: a batch of streams, written by COPY."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from itertools import chain

from django.db import connection, models
from django.utils import timezone
from msgspec import Struct
from msgspec.structs import astuple

from policyadmin.ledger.chain import Head, link, stamp
from policyadmin.ledger.models import LedgerEvent, Posting


class Line(Struct, frozen=True, gc=False):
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


# A stream's name, its head, and what is to follow that.
Addition = tuple[str, Head, Iterable[Draft]]


class Batch:
    """Make one inside a transaction, after locking its streams, so that time never runs backwards
    within a stream."""

    def __init__(self, recorded_by: str) -> None:
        assert connection.in_atomic_block, "a batch is written whole or not at all"
        self.recorded_by = recorded_by
        self.recorded_at = now()

    def append(self, additions: Iterable[Addition]) -> list[Head]:
        """Write the events and their postings, and return each stream's new head."""
        heads: list[Head] = []
        postings: list[tuple] = []
        # PostgreSQL stores the first events while the later ones are encoded and hashed.
        copy_rows(LedgerEvent, self._chained(additions, heads, postings))
        copy_rows(Posting, postings)
        return heads

    def _chained(
        self, additions: Iterable[Addition], heads: list[Head], postings: list[tuple]
    ) -> Iterator[tuple]:
        at, by = self.recorded_at, self.recorded_by
        stamped, booked_on = stamp(at), timezone.localdate(at)
        for stream, (sequence, previous), drafts in additions:
            for name, version, on, body, reference, key, rules, lines in map(astuple, drafts):
                sequence += 1
                row = (stream, sequence, name, version, on, at, by, reference, key, rules, body)
                previous = link(previous, row, stamped)
                yield (*row, previous)
                for number, line in enumerate(lines, 1):
                    postings.append((stream, sequence, number, *astuple(line), booked_on, at))
            heads.append(Head(sequence, previous))


def now() -> datetime:
    """The database's clock, which every worker shares."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT clock_timestamp()")
        return cursor.fetchone()[0]


def copy_rows(model: type[models.Model], rows: Iterable[tuple], into: str = "") -> None:
    """Insert rows that hold the model's columns in order, less any that the database numbers.

    The connection is busy meanwhile, so making a row must not query it.
    """
    rows = iter(rows)
    if (first := next(rows, None)) is None:
        return
    columns, types = _layout(model)
    statement = f"COPY {into or model._meta.db_table} ({columns}) FROM STDIN (FORMAT BINARY)"
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(statement) as copy,
    ):
        copy.set_types(types)
        for row in chain([first], rows):
            copy.write_row(row)


@cache
def _layout(model: type[models.Model]) -> tuple[str, list[str]]:
    fields = [f for f in model._meta.concrete_fields if not isinstance(f, models.AutoField)]
    types = [str(field.db_type(connection)).partition("(")[0] for field in fields]
    return ", ".join(f'"{field.column}"' for field in fields), types
