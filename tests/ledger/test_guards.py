"""What PostgreSQL itself refuses, in transactions that really commit."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import DatabaseError, IntegrityError, connection, transaction

from policyadmin.ledger import reading
from policyadmin.ledger.chain import Head
from policyadmin.ledger.models import LedgerEvent, Posting
from policyadmin.ledger.writing import Batch, Draft, Line

pytestmark = pytest.mark.django_db(transaction=True)

DAY = date(2020, 1, 2)


def write(stream, head=None, *, reference=None, lines=(), body="{}"):
    with transaction.atomic():
        draft = Draft("Noted", 1, DAY, body, reference, lines=lines)
        [head] = Batch("operator:test").append([(stream, head or Head(), [draft])])
    return head


def test_nothing_recorded_can_be_changed_or_removed():
    write("s", lines=[Line("cash", "suspense", Decimal("5.00"), DAY)])
    for table in ("ledger_event", "ledger_posting"):
        for statement in (
            f"UPDATE {table} SET sequence = 9",
            f"DELETE FROM {table}",
            f"TRUNCATE {table}",
        ):
            with pytest.raises(DatabaseError, match="append-only"), connection.cursor() as cursor:
                cursor.execute(statement)
    with pytest.raises(DatabaseError, match="append-only"):
        LedgerEvent.objects.get(stream="s").delete()
    assert [event.sequence for event in reading.stream("s")] == [1]
    assert Posting.objects.get().amount == 5


def test_a_sequence_number_and_a_reference_are_each_used_once():
    head = write("s", reference="check-1")
    with pytest.raises(IntegrityError):
        write("s")
    with pytest.raises(IntegrityError):
        write("other", reference="check-1")
    write("s", head)
    assert LedgerEvent.objects.filter(stream__in=["s", "other"]).count() == 2


def test_an_unbalanced_entry_is_refused_with_its_event():
    unbalanced = [
        Line("cash", None, Decimal(5), DAY),
        Line(None, "cash", Decimal(5), DAY),
        Line("cash", "", Decimal(5), DAY),
        Line("cash", "cash", Decimal(5), DAY),
        Line("cash", "suspense", Decimal(0), DAY),
        Line("cash", "suspense", Decimal(-5), DAY),
    ]
    for line in unbalanced:
        with pytest.raises(IntegrityError):
            write("s", lines=[line])
    assert not reading.stream("s")
    assert not Posting.objects.exists()


def test_the_body_comes_back_byte_for_byte():
    body = '{"b": 1.50,  "a":"Zoë \\u00e9 \\\\ \\t", "a":2}'
    write("s", body=body)
    assert reading.stream("s")[0].body == body
