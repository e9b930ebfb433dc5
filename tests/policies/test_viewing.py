"""What was true on a day, and what was believed at a time."""

import pytest
from django.core.management import call_command

from policyadmin.contracts import facts
from policyadmin.ledger.writing import now
from policyadmin.policies.columns import UNRECORDED_HOLD
from policyadmin.policies.models import PolicyState
from policyadmin.policies.viewing import views
from policyadmin.refusal import NotFound, Refusal
from tests.support.book import day


@pytest.fixture
def ratcheted(book):
    book.index("2001-01", "2004-12", growth=0.10)
    book.write("P1", issued="2001-05-10", premium=600, paid_to="2003-05-10")
    book.cycle("2003-08-01")
    return book


def test_as_of_a_day(ratcheted):
    days = ("2002-05-09", "2002-05-10", "2003-06-10", "2003-06-11")
    assert [(s.status, s.death_benefit) for s in (ratcheted.standing("P1", d) for d in days)] == [
        ("in_force", 10_000),
        ("in_force", 11_000),
        ("in_grace", 12_100),
        ("lapsed", 0),
    ]
    assert len(ratcheted.view("P1", "2002-05-09").years) == 1


def test_a_day_outside_what_has_been_processed_is_refused(ratcheted):
    with pytest.raises(Refusal, match="not issued until 2001-05-10"):
        ratcheted.view("P1", "2001-05-09")
    with pytest.raises(Refusal, match="processed only through 2003-08-01"):
        ratcheted.view("P1", "2003-08-02")


def test_as_known_before_a_late_payment(ratcheted):
    then, moment = ratcheted.standing("P1"), now()
    ratcheted.post("P1", facts.PaymentReceived, "2003-06-01", amount=600)
    ratcheted.cycle("2004-01-01")
    assert ratcheted.standing("P1", "2003-08-01").status == "in_force"
    assert ratcheted.view("P1", known_at=moment).standing == then
    assert (then.as_of, then.status) == (day("2003-08-01"), "lapsed")


def test_a_policy_is_unknown_before_it_was_recorded(book):
    moment = now()
    book.write("P1", "AL", issued="2001-05-10")
    assert (book.standing("P1").as_of, book.view("P1").years) == (day("2001-05-10"), [])
    with pytest.raises(NotFound, match="as known at"):
        book.view("P1", known_at=moment)


def test_a_hold_that_only_the_row_records_is_shown(ratcheted):
    hold, moment = f"{UNRECORDED_HOLD} The row was refused.", now()
    PolicyState.objects.filter(number="P1").update(hold=hold, stalled=True)
    assert ratcheted.standing("P1").hold == hold
    assert ratcheted.standing("P1", "2002-05-10").hold is None
    assert ratcheted.view("P1", known_at=moment).standing.hold is None


def test_many_policies_take_the_queries_of_one(book, django_assert_num_queries):
    numbers = [f"P{n}" for n in range(5)]
    for number in numbers:
        book.write(number, "AL", issued="2001-05-10")
    with django_assert_num_queries(4):
        assert [shown.number for shown in views([*numbers, "nobody"])] == numbers


def test_show_prints_the_values_the_years_and_the_ledger(ratcheted, capsys):
    call_command("show", "P1", "--as-of", "2002-05-10", "--ledger")
    printed = capsys.readouterr().out
    assert "Death benefit               $11,000.00" in printed
    assert "1 2002-05-10 11,000.00" in " ".join(printed.split())
    assert "CWUR0000SA0 for February 2002 was 110.000000, up 10% since issue" in printed
