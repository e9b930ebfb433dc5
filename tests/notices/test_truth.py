"""Only what is still true is sent, once, and what was sent is corrected."""

from decimal import Decimal

import pytest
from django.db import DatabaseError, transaction

from policyadmin.contracts import facts
from policyadmin.contracts.people import Address, Person
from policyadmin.contracts.terms import Mode
from policyadmin.notices import archive, filing, making
from policyadmin.notices.models import Document, Notice
from policyadmin.policies import revising
from policyadmin.policies.models import NoticeOwed
from tests.notices.reading import amount_after, amounts_after, people, prepare, text_of
from tests.support.book import CPI_W, TESTER, day


def topics(notices):
    return [notice.topic for notice in notices]


def correct_index(month, value):
    with revising.revising(TESTER, confirmed=True) as editor:
        editor.correct_index(CPI_W, day(month), Decimal(value), "A misprint.")


@pytest.fixture
def indexed(book):
    book.index("2001-01", "2006-12", growth=0.03)
    book.write("P1", issued="2001-05-10", paid_to="2010-05-10")


@pytest.mark.parametrize("made_between", [False, True])
def test_a_catch_up_in_several_runs_sends_one_statement(book, indexed, send, made_between):
    for through in ("2002-06-01", "2004-06-01", "2006-06-01"):
        book.cycle(through)
        if made_between:
            prepare()

    assert topics(send()) == ["statement:5"]
    assert not NoticeOwed.objects.exists()
    assert making.to_review() == []


def test_being_owed_twice_makes_one_notice(book, indexed, send):
    book.cycle("2002-06-01")
    owed = list(NoticeOwed.objects.all())
    prepare()
    for _ in range(2):
        NoticeOwed.objects.bulk_create(owed)
        send()

    assert topics(Notice.objects.all()) == ["statement:1"]


def test_a_catch_up_leaves_out_what_has_gone_stale(book, send):
    book.write("LOANS", "AL", issued="1990-05-10", paid_to="2020-05-10")
    for year in (2003, 2006, 2010):
        book.load("LOANS", facts.LoanRequested, f"{year}-02-01", amount=100, reference=f"L{year}")
    book.load("LOANS", facts.ModeChangeRequested, "2004-01-01", premium_mode=Mode.QUARTERLY)
    book.write("GONE", "AL", issued="1990-05-10", paid_to="2020-05-10")
    book.load("GONE", facts.SurrenderRequested, "2005-01-01", reference="S")
    book.write("LATE", "AL", issued="1990-05-10", premium=200, paid_to="2010-05-10")
    book.pay("LATE", "2010-05-25", 200)
    book.cycle("2010-06-01")

    assert [(notice.number, notice.topic) for notice in send()] == [
        ("GONE", "ending:for:S"),
        ("LATE", "statement:20"),
        ("LOANS", "loan:for:L2010"),
        ("LOANS", "statement:20"),
    ]


def test_a_conversion_is_told_as_one_statement_of_the_position_taken_on(book, send):
    old = facts.Conversion(day("2010-09-01"), loan_balance=Decimal(500))
    book.write("KEPT", "AL", issued="1990-05-10", paid_to="2011-05-10", conversion=old)
    stopped = facts.Conversion(day("2010-09-01"), facts.Status.LAPSED)
    book.write("LAPSED", "AL", issued="2009-05-10", paid_to="2010-05-10", conversion=stopped)
    book.cycle("2010-08-01")
    assert send() == []

    book.cycle("2010-09-01")

    (statement,) = send()
    standing = book.standing("KEPT")
    assert amount_after("Net surrender value", statement.text) == standing.cash_value - 500


def test_an_unsent_warning_is_withdrawn_once_the_premium_is_paid(book, send):
    book.write("A1", "AL", issued="2001-05-10", premium=200, paid_to="2002-05-10")
    book.cycle("2002-05-12")
    prepare()

    book.pay("A1", "2002-05-12", 200)
    assert send() == []
    assert [state.number for state in making.waiting_for_cycle()] == ["A1"]
    book.cycle("2002-05-12")

    (statement,) = send()
    assert "No action is needed" in statement.text
    assert Notice.objects.get(kind="lapse_warning").status == "withdrawn"


def test_a_notice_is_not_delivered_until_it_has_been_checked_again(book, indexed, tmp_path):
    book.cycle("2002-06-01")
    prepare()
    book.post("P1", facts.DeathReported, "2002-06-01")

    assert filing.write_files(tmp_path, TESTER) == 0


def test_an_unsent_notice_follows_a_change_of_address(book, send):
    book.write("A1", "AL", issued="2001-05-10", paid_to="2010-05-10", people=people())
    book.cycle("2002-06-01")
    prepare()

    moved = Person("Ada Lovelace", "Ada Lovelace", Address("9 New Road", "Ames", "IA", "50010"))
    book.post("A1", facts.PersonUpdated, "2002-06-01", person=moved)

    assert ["9 New Road" in notice.text for notice in send()] == [True, True]


def test_a_redo_corrects_the_statements_that_it_changes_and_keeps_both(book, indexed, send):
    sent = []
    for year in (2002, 2003, 2004, 2005):
        book.cycle(f"{year}-06-01")
        sent += send()

    correct_index("2003-02", 105)
    book.cycle("2005-06-01")

    second, third = send()
    assert [second.replaces, third.replaces] == sent[1:3]
    assert "Corrected annual statement" in second.text
    assert "the death benefit from $10,609.00 to $10,500.00" in second.text
    assert "only how things stood at the time: today the policy is in force" in second.text
    assert amounts_after("Death benefit", third.text) == [10_500, 10_927]
    assert text_of(archive.pdf_of(sent[1].pk)) == sent[1].text
    assert send() == []


def test_a_redo_before_sending_makes_no_correction(book, indexed, send):
    book.cycle("2002-06-01")
    prepare()
    correct_index("2002-02", 102)
    book.cycle("2002-06-01")

    (statement,) = send()

    assert statement.title == "Annual statement"
    assert amount_after("Death benefit", statement.text) == 10_200


def test_a_correction_that_is_undone_before_it_goes_is_withdrawn(book, indexed, send):
    book.cycle("2002-06-01")
    send()
    for value in (102, 103):
        correct_index("2002-02", value)
        book.cycle("2002-06-01")
        prepare()

    assert send() == []
    assert [notice.status for notice in archive.notices_of("P1")] == ["withdrawn", "sent"]


def test_a_payment_keyed_late_corrects_no_statement(book, send):
    book.write("A1", "AL", issued="2001-05-10", premium=200, paid_to="2002-05-10")
    book.cycle("2002-05-10")
    assert [notice.kind for notice in send()] == ["statement", "premium_due"]

    book.pay("A1", "2002-05-07", 200)
    book.cycle("2002-05-11")

    assert send() == []


def test_a_lapse_that_never_was_is_retracted_and_can_come_again(book, send):
    book.write("A1", "AL", issued="2001-05-10", premium=200, paid_to="2002-05-10")
    book.cycle("2002-07-01")
    (lapse,) = send()

    payment = book.pay("A1", "2002-06-01", 200)
    book.cycle("2002-07-02")
    statement, retraction = send()
    assert (statement.topic, retraction.replaces) == ("statement:1", lapse)
    assert "notice dated July 1, 2002. It no longer applies" in retraction.text
    assert "the policy is in force" in retraction.text

    book.reverse("A1", payment, "2002-07-03")
    book.cycle("2002-08-03")
    (again,) = (notice for notice in send() if notice.kind == "lapse")
    assert "your policy has lapsed" in again.text


def test_a_late_fact_that_undoes_nothing_can_still_correct_a_notice(book, send):
    book.write("A1", "AL", issued="2001-05-10", premium=200, paid_to="2002-05-10")
    book.cycle("2002-07-01")
    send()

    book.pay("A1", "2002-06-01", 50)
    book.cycle("2002-07-02")

    (corrected,) = send()
    assert amount_after("We will refund", corrected.text) == 50


def test_a_replaced_transaction_corrects_its_notice(book, send):
    book.write("A1", "AL", issued="1990-05-10", paid_to="2020-05-10")
    loan = book.load("A1", facts.LoanRequested, "2010-06-01", amount=1000)
    book.cycle("2010-06-02")
    send()

    book.reverse("A1", loan, "2010-06-02")
    book.load("A1", facts.LoanRequested, "2010-06-01", amount=100, replaces=loan)
    book.cycle("2010-06-02")

    (corrected,) = send()
    assert corrected.title == "Corrected loan notice"
    assert "the amount from $1,000.00 to $100.00" in corrected.text


def test_a_reversed_issue_retracts_its_schedule(book, send):
    book.write("A1", "AL", issued="2001-05-10", premium=200)
    book.pay("A1", "2001-05-10", 200)
    book.cycle("2001-05-10")
    send()

    book.reverse("A1", "issue:A1", "2001-05-12")
    book.cycle("2001-05-12")

    (retraction,) = send()
    assert "disregard our policy schedule" in retraction.text
    assert "has been canceled" in retraction.text


def test_one_policy_that_fails_does_not_stop_the_others(book, monkeypatch):
    for number in ("BAD", "GOOD"):
        book.write(number, "AL", issued="2001-05-10", paid_to="2010-05-10")
    book.cycle("2002-06-01")
    story = making.Story

    def good_only(number, *more, held):
        return story(number, *more, held=held) if number == "GOOD" else 1 / 0

    with monkeypatch.context() as patch:
        patch.setattr(making, "Story", good_only)
        assert making.make_all() == {"reviewed": 1, "made": 1, "failed": 1}

    assert making.make_all() == {"reviewed": 1, "made": 1}


@pytest.mark.parametrize(
    "tamper",
    [
        lambda: Notice.objects.update(content={}),
        lambda: Document.objects.update(pdf=b""),
        lambda: Document.objects.all().delete(),
    ],
)
def test_the_database_keeps_a_notice_as_it_was_made(book, indexed, tamper):
    book.cycle("2002-06-01")
    prepare()

    with pytest.raises(DatabaseError, match="pgtrigger"), transaction.atomic():
        tamper()
