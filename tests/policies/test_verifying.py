"""`verify` names what differs, whatever was tampered with."""

import pytest
from django.db import connection

from policyadmin.contracts import codec, facts
from policyadmin.policies import streams, upkeep, verifying
from policyadmin.policies.models import PolicyState
from policyadmin.refusal import Refusal
from tests.support.book import TESTER, Book


@pytest.fixture
def sound(db):
    """A book that tests may damage, so it is not verified afterward."""
    book = Book()
    book.index("2000-01", "2012-01", growth=0.03)
    for number in ("P1", "P2", "P3"):
        book.write(number, issued="2001-05-10", premium=600, paid_to="2010-05-10")
    book.pay("P2", "2010-05-10", 650)
    book.load("P2", facts.LoanRequested, "2010-06-01", amount=500)
    book.cycle("2010-06-05")
    assert book.faults() == []
    return book


def tamper(statement):
    with connection.cursor() as cursor:
        for table in ("ledger_event", "ledger_posting"):
            cursor.execute(f"ALTER TABLE {table} DISABLE TRIGGER USER")
        cursor.execute(statement)
        assert cursor.rowcount


P2 = "stream = 'policy:P2'"
DAMAGE = {
    "an altered amount": (
        f"UPDATE ledger_event SET body = replace(body, '650', '950') WHERE {P2} AND sequence = 2",
        "Policy P2: event 2 (PaymentReceived) does not match its hash",
    ),
    "an unreadable body": (
        f"UPDATE ledger_event SET body = 'x' WHERE {P2} AND sequence = 5",
        "Policy P2: its events cannot be replayed",
    ),
    "a deleted event": (
        f"DELETE FROM ledger_event WHERE {P2} AND sequence = 6",
        "Policy P2: event 6 is missing",
    ),
    "a deleted stream": (
        f"DELETE FROM ledger_event WHERE {P2}",
        "Policy P2: the ledger ends at event 0",
    ),
    "an altered index month": (
        "UPDATE ledger_event SET recorded_by = 'x' WHERE stream LIKE 'index:%' AND sequence = 3",
        "index:CWUR0000SA0: event 3 (IndexPublished) does not match its hash",
    ),
    "a deleted business date": (
        "DELETE FROM ledger_event WHERE stream = 'calendar'",
        "calendar: the ledger ends at event 0",
    ),
    "an altered posting": (
        f"UPDATE ledger_posting SET amount = 651 WHERE {P2} AND sequence = 2",
        "Policy P2: the postings of event 2 are not those that it makes",
    ),
    "a deleted posting": (
        "DELETE FROM ledger_posting WHERE debit = 'loans'",
        "The loans account stands at 0.00, but the policies' loan_balance adds up to 500.00",
    ),
    "a cached column": (
        "UPDATE policies_policystate SET suspense = 51 WHERE number = 'P2'",
        "Policy P2: its cached suspense is 51.00, but replay gives 50.00",
    ),
    "the cached state": (
        """UPDATE policies_policystate SET snapshot =
           replace(snapshot, '"suspense":"50.00"', '"suspense":"5.00"') WHERE number = 'P2'""",
        "Policy P2: its cached policy.suspense is 5.00, but replay gives 50.00",
    ),
    "an unreadable cache": (
        "UPDATE policies_policystate SET snapshot = '[' WHERE number = 'P2'",
        "Policy P2: its cached state is unreadable",
    ),
    "a policy that would never be due": (
        "UPDATE policies_policystate SET next_due = NULL WHERE number = 'P2'",
        "Policy P2: it has something to do on 2011-05-10",
    ),
    "a listing": (
        "UPDATE policies_policy SET insured_name = 'Other' WHERE number = 'P2'",
        "Policy P2: its cached insured_name is Other",
    ),
    "a deleted last row": (
        "DELETE FROM policies_policystate WHERE number = 'P3'",
        "Policy P3: it has events, postings or a listing, but no cached row",
    ),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_named(sound, damage, monkeypatch):
    monkeypatch.setattr(verifying, "PAGE_POLICIES", 1)
    statement, expected = DAMAGE[damage]
    tamper(statement)
    faults = sound.faults()
    assert [fault for fault in faults if fault.startswith(expected)], faults
    assert not [fault for fault in faults if "P1" in fault]


def test_pages_of_any_size_check_everything_once(sound, monkeypatch):
    whole = verifying.verify()
    monkeypatch.setattr(verifying, "PAGE_EVENTS", 1)
    assert list(verifying.pages()) == [("", "P2"), ("P2", "P3"), ("P3", None)]
    assert verifying.verify() == whole
    assert whole.policies == 3


def test_a_damaged_cache_is_rebuilt_from_the_ledger(sound):
    before = sound.standing("P2")
    tamper(DAMAGE["the cached state"][0])
    tamper(DAMAGE["a listing"][0])
    upkeep.rebuild(["P2"], TESTER)
    assert sound.faults() == []
    assert sound.standing("P2") == before


def test_a_cache_is_not_rebuilt_from_an_altered_ledger(sound):
    tamper(DAMAGE["an altered amount"][0])
    tamper(DAMAGE["a deleted last row"][0])
    (refusal,) = upkeep.rebuild(streams.every_number(), TESTER)
    assert "P2 cannot be rebuilt: event 2 (PaymentReceived) does not match its hash" in refusal
    assert [fault for fault in sound.faults() if "P3" in fault] == []


def test_an_unreadable_event_is_named_and_not_shown(sound):
    tamper(DAMAGE["an unreadable body"][0])
    with pytest.raises(Refusal, match="Event 5 of policy:P2 cannot be read"):
        sound.view("P2")


def test_a_cache_in_another_format_is_rebuilt_when_next_used(sound):
    PolicyState.objects.update(cache_format=codec.CACHE_FORMAT - 1, snapshot="older")
    assert sound.faults() == []
    sound.pay("P2", "2011-05-10", 550)
    sound.cycle("2011-05-10")
    assert str(sound.standing("P2").paid_to_date) == "2012-05-10"
    assert sound.faults() == []
