import hashlib
from datetime import UTC, date, datetime, timedelta, timezone

import pytest

from policyadmin.ledger import chain
from policyadmin.ledger.chain import Head, Stored

AT = datetime(2020, 1, 2, 3, 4, 5, tzinfo=UTC)


def linked(count):
    events, previous = [], b""
    for sequence in range(1, count + 1):
        row = ("s", sequence, "Noted", 1, date(2020, 1, 1), AT, "me", "r", "k", 1, "{}")
        previous = chain.link(previous, row, chain.stamp(AT))
        events.append(Stored(*row, previous))
    return events, Head(count, previous)


def test_an_auditor_can_compute_a_hash_from_the_columns():
    columns = ["s", "1", "Noted", "1", "2020-01-01", "2020-01-02T03:04:05.000000+00:00"]
    text = "\0".join([*columns, "me", "r", "k", "1", "{}"])
    assert linked(1)[1].hash == hashlib.sha256(text.encode()).digest()


def test_a_sound_chain_has_no_faults_in_any_time_zone():
    events, head = linked(3)
    elsewhere = AT.astimezone(timezone(timedelta(hours=-5)))
    assert list(chain.faults([e._replace(recorded_at=elsewhere) for e in events], head)) == []


@pytest.mark.parametrize(
    "change",
    [
        {"stream": "t"},
        {"name": "Other"},
        {"version": 2},
        {"effective_date": date(2020, 1, 2)},
        {"recorded_at": AT + timedelta(microseconds=1)},
        {"recorded_by": "you"},
        {"reference": None},
        {"key": "j"},
        {"rules": 2},
        {"body": "{ }"},
    ],
    ids=lambda change: next(iter(change)),
)
def test_every_column_is_covered(change):
    events, head = linked(3)
    events[1] = events[1]._replace(**change)
    (fault,) = chain.faults(events, head)
    assert fault.startswith("event 2 ")


def test_a_gap_and_a_cut_off_tail_are_named():
    events, head = linked(4)
    assert list(chain.faults([events[0], *events[2:]], head)) == ["event 2 is missing"]
    assert list(chain.faults(events[:3], head)) == [
        "the ledger ends at event 3, but 4 were recorded"
    ]


def test_a_last_event_rewritten_with_a_good_hash_is_caught_by_the_head():
    events, head = linked(2)
    forged = events[1]._replace(body="[]")
    forged = forged._replace(hash=chain.link(events[0].hash, forged, chain.stamp(AT)))
    assert list(chain.faults([events[0], forged], head)) == [
        "event 2 is not the last event that was recorded"
    ]
