"""A warning that has really gone is a fact, and where a lapse needs notice grace counts from it."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from policyadmin.contracts import facts
from policyadmin.contracts.people import Address, Person
from policyadmin.contracts.terms import Status
from policyadmin.notices import archive, filing, mailing, making
from policyadmin.notices.models import Notice
from policyadmin.policies import queues
from policyadmin.policies.working_copy import WorkingCopy
from tests.notices.reading import HOME, command, people, prepare
from tests.support.book import TESTER, day

TESS = Person("t", "Tess Third", HOME)


def overdue(book, named=None, state="CA", through="2025-06-06", **terms):
    """Due on April 10, so that California's 60 days end on June 9, and the usual 31 on May 11."""
    terms |= {"issued": "2024-04-10", "premium": 200, "state": state, "people": named or people()}
    book.write("A1", "AL", paid_to="2025-04-10", **terms)
    book.cycle("2025-04-10")
    book.cycle(through)


def sendings(book):
    found = book.view("A1").history.live_facts()
    return [fact for fact in found if isinstance(fact, facts.WarningSent)]


def warnings(notices):
    return [notice for notice in notices if notice.kind == "lapse_warning"]


def test_grace_ends_thirty_days_after_the_printing(book, tmp_path):
    overdue(book)
    prepare()
    assert book.standing("A1").grace_ends is None

    filing.write_print_files(tmp_path, TESTER)

    (sent,) = sendings(book)
    assert sent.reference == f"notice:{Notice.objects.get(kind='lapse_warning').pk}"
    assert (sent.on, sent.due) == (day("2025-06-06"), day("2025-04-10"))
    assert (sent.channel, sent.address) == ("print", "418 Alder Street, Madison, WI 53703")
    assert sent.last_day == book.standing("A1").grace_ends == day("2025-07-06")
    book.cycle("2025-07-06")
    assert book.standing("A1").status == "in_grace"
    book.cycle("2025-07-07")
    assert book.standing("A1").status == "lapsed"
    assert not queues.open_items()


def test_neither_its_sending_nor_the_days_after_correct_a_warning(book, send):
    overdue(book, people(third_party=TESS))
    assert len(warnings(send())) == 2

    for through in ("2025-06-06", "2025-06-07", "2025-06-20"):
        book.pay("A1", "2025-04-11", 1, reference=through)
        book.cycle(through)
        assert warnings(send()) == []


def test_one_copy_going_does_not_hold_back_the_next(book, send, monkeypatch):
    monkeypatch.setattr(filing, "CHUNK_NOTICES", 1)
    overdue(book, people(third_party=TESS))

    assert [notice.role for notice in warnings(send())] == ["owner", "third_party"]
    assert book.standing("A1").grace_ends == day("2025-07-06")


def test_a_waiting_warning_is_made_again_to_give_the_full_notice(book, send, tmp_path):
    overdue(book)
    prepare()
    book.cycle("2025-06-20")
    assert [state.number for state in queues.kept_by_unsent_warning(day("2025-06-20"))] == ["A1"]
    assert [notice.number for notice in archive.delaying_lapse()] == ["A1"]
    assert warnings(making.ready()) == []

    (warning,) = warnings(send())

    assert (warning.title, warning.dated) == ("Lapse warning", day("2025-06-20"))
    assert "$200.00 by July 20, 2025" in warning.text
    assert not archive.delaying_lapse()
    assert not queues.kept_by_unsent_warning(day("2025-06-20"))
    assert making.to_review() == []


def test_elsewhere_a_late_warning_gives_the_usual_day(book, send):
    overdue(book, state="OH", through="2025-05-01")

    (warning,) = warnings(send())

    assert "by May 11, 2025" in warning.text
    assert sendings(book)[0].last_day == book.standing("A1").grace_ends == day("2025-05-11")


def test_a_warning_with_no_address_is_written_once_and_waits_for_one(book, send, tmp_path):
    overdue(book, people(address=None))
    for through in ("2025-06-06", "2025-06-07", "2025-09-01"):
        book.cycle(through)
        assert "1 policy cannot lapse until a warning is sent" in command(out=tmp_path)

    assert len(list(tmp_path.glob("A1_lapse_warning*"))) == 1
    assert (sendings(book), book.standing("A1").status) == ([], "in_grace")
    (item,) = queues.open_items()
    assert "no address for Ada Lovelace (the owner)" in item.matter

    book.post("A1", facts.PersonUpdated, "2025-09-01", person=people().insured)

    (warning,) = warnings(send())
    assert "by October 1, 2025" in warning.text
    assert book.standing("A1").grace_ends == day("2025-10-01")
    assert not queues.open_items()


def test_a_warning_with_no_address_counts_once_handed_over(book, send):
    overdue(book, people(address=None))
    send()
    book.cycle("2025-06-10")

    archive.record_sent_by_hand(archive.delaying_lapse().get().pk, "At the counter.", "clerk")

    assert [(sent.channel, sent.address) for sent in sendings(book)] == [
        ("hand", "At the counter.")
    ]
    assert book.standing("A1").grace_ends == day("2025-07-10")
    assert not queues.open_items()


def test_an_email_counts(book, inbox):
    overdue(book, people(address=None, email="ada@example.com"))

    command(email=True)

    assert [sent.address for sent in sendings(book)] == ["ada@example.com"]
    assert book.standing("A1").grace_ends == day("2025-07-06")
    assert not queues.open_items()


def test_a_warning_made_again_each_night_still_gives_up_on_email(book, inbox, tmp_path):
    overdue(book, people(email="dead@example.com"))
    inbox.refuses.add("dead@example.com")
    for night in range(1, 7):
        book.cycle(day("2025-06-06") + timedelta(days=night))
        prepare()
        mailing.send_emails(timezone.now() + timedelta(days=night), TESTER)

    filing.write_print_files(tmp_path, TESTER)

    assert book.standing("A1").grace_ends == day("2025-07-12")


def test_mail_that_came_back_is_sent_again(book, send):
    overdue(book)
    send()
    moved = Person("Ada Lovelace", "Ada Lovelace", Address("9 New Road", "Ames", "IA", "50010"))
    book.load("A1", facts.PersonUpdated, "2025-06-15", person=moved)
    book.reverse("A1", sendings(book)[0].reference, "2025-06-15")
    book.cycle("2025-06-15")
    assert book.standing("A1").grace_ends is None

    (warning,) = warnings(send())

    assert (warning.title, "9 New Road" in warning.text) == ("Lapse warning", True)
    assert book.standing("A1").grace_ends == day("2025-07-15")


@pytest.mark.parametrize("before", [None, Person("x", "Former Friend", HOME)])
def test_a_third_party_named_later_is_warned_too(book, send, before):
    overdue(book, people(third_party=before))
    send()
    book.cycle("2025-06-15")
    book.post("A1", facts.PersonNamed, "2025-06-15", role="third_party", person=TESS)

    assert [notice.addressee for notice in warnings(send())] == ["Tess Third"]
    assert book.standing("A1").grace_ends == day("2025-07-15")


@pytest.mark.parametrize("state", ["CA", "OH"])
@pytest.mark.parametrize("business_date", ["2025-06-10", "2025-06-12"])
def test_a_returned_payment_brings_a_fresh_warning_once(book, send, state, business_date):
    overdue(book, state=state, through="2025-05-10")
    assert len(warnings(send())) == 1
    payment = book.pay("A1", "2025-05-11", 200)
    book.cycle(business_date)
    book.post("A1", facts.FactReversed, "2025-06-12", reverses=payment, reason="No funds.")

    (warning,) = warnings(send())

    assert (warning.title, "by July 12, 2025" in warning.text) == ("Lapse warning", True)
    assert book.standing("A1").grace_ends == day("2025-07-12")
    assert send() == []


def test_a_policy_converted_in_grace_is_still_warned(book, send):
    taken_on = facts.Conversion(day("2025-06-01"), Status.IN_GRACE)
    overdue(book, conversion=taken_on)

    assert len(warnings(send())) == 1
    assert book.standing("A1").grace_ends == day("2025-07-06")


def test_no_warning_promises_a_day_beyond_the_plan(book, send):
    terms = {"premium": 9000, "premium_mode": facts.Mode.MONTHLY, "people": people()}
    book.index("2005-01")
    book.write(
        "A1", "CIA-E20-RISING", issued="2005-07-01", paid_to="2025-05-01", state="CA", **terms
    )
    book.cycle("2025-06-20")

    (warning,) = warnings(send())

    assert "by June 30, 2025" in warning.text


def test_a_debt_warning_counts(book, send):
    owing = facts.Conversion(day("2010-06-01"), loan_balance=Decimal(4000))
    terms = {"paid_to": "2011-05-10", "conversion": owing, "people": people()}
    book.write("A1", "AL", issued="1990-05-10", **terms)
    book.cycle("2010-06-02")
    send()
    book.cycle("2010-07-03")

    assert [(sent.due, sent.last_day) for sent in sendings(book)] == [(None, day("2010-07-02"))]
    assert book.standing("A1").status == "lapsed"
    assert not [item for item in queues.open_items() if "no warning" in item.matter]


def test_an_extension_retracts_the_lapse_and_counts_as_a_warning(book, send):
    overdue(book, state="OH", through="2025-05-20")
    (lapse,) = send()
    until = day("2025-06-30")
    book.post("A1", facts.GraceExtensionGranted, "2025-05-20", until=until, reason="In hospital.")

    sent = {notice.kind: notice for notice in send()}

    assert (sent["lapse"].replaces, sent["lapse"].is_retraction) == (lapse, True)
    assert "coverage continues through June 30, 2025" in sent["extension"].text
    assert f"notice:{sent['extension'].pk}" in [fact.reference for fact in sendings(book)]
    assert {fact.last_day for fact in sendings(book)} == {until}
    assert send() == []


def test_a_reference_that_is_taken_does_not_stop_the_mail(book, send):
    overdue(book)
    prepare()
    book.pay("OTHER", "2025-06-01", 5, reference=f"notice:{archive.delaying_lapse().get().pk}")

    send()

    assert book.standing("A1").grace_ends == day("2025-07-06")


def test_a_policy_that_fails_keeps_its_sending_for_the_cycle(book, send, monkeypatch):
    overdue(book)
    with monkeypatch.context() as patch:
        patch.setattr(WorkingCopy, "bring_up", lambda *_: 1 / 0)
        assert len(warnings(send())) == 1

    book.cycle("2025-06-08")

    assert book.standing("A1").grace_ends == day("2025-07-06")


def test_a_warning_long_past_is_not_retracted_when_a_redo_drops_it(book, send):
    overdue(book, state="OH", through="2025-04-20")
    assert len(warnings(send())) == 1
    book.pay("A1", "2025-04-25", 200)
    book.cycle("2025-09-01")

    book.pay("A1", "2025-04-10", 200)
    book.cycle("2025-09-02")

    assert warnings(send()) == []


def test_a_warning_that_is_still_running_is_retracted_if_it_was_never_owed(book, send):
    overdue(book, state="OH", through="2025-04-20")
    send()

    book.pay("A1", "2025-04-10", 200)
    book.cycle("2025-04-21")

    assert [notice.is_retraction for notice in warnings(send())] == [True]
