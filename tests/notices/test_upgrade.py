"""What release 0.1.0 sent or acted on, as the present notice rules meet it."""

import pytest
from django.utils import timezone

from policyadmin.contracts import facts, law
from policyadmin.contracts.history import ContractRedone
from policyadmin.notices import upgrading
from policyadmin.notices.models import UNSENT, Notice
from policyadmin.policies import queues
from policyadmin.reference import feeds
from tests.notices.reading import people, prepare
from tests.notices.test_sendings import overdue, sendings
from tests.support.book import TESTER, day


def send_without_recording():
    prepare()
    Notice.objects.filter(UNSENT).update(sent_at=timezone.now(), sent_how="file")


def upgrade(after):
    upgraded = law.RulesUpgraded(rules_version=2, after=day(after))
    feeds.append({law.FEED: [(upgraded.after, upgraded)]}, TESTER)
    for _ in range(2):
        upgrading.count_earlier_warnings()


@pytest.mark.parametrize("moved_on", [False, True])
def test_a_warning_already_sent_counts_from_the_business_date_of_its_sending(book, send, moved_on):
    overdue(book, through="2025-05-20")
    prepare()
    book.cycle("2025-05-25")
    send_without_recording()
    if moved_on:
        book.load("A1", facts.ModeChangeRequested, "2025-05-28", premium_mode=facts.Mode.MONTHLY)
    book.cycle("2025-06-01")

    upgrade("2025-06-01")

    assert [sent.on for sent in sendings(book)] == [day("2025-05-25")]
    assert book.standing("A1").grace_ends == day("2025-06-24")
    assert not any(isinstance(r.event, ContractRedone) for r in book.view("A1").history.records)
    assert [notice.kind for notice in send()] == ["change"] * moved_on
    book.cycle("2025-06-25")
    assert [notice.kind for notice in send()] == ["lapse"]


def test_a_warning_written_with_no_address_goes_to_a_clerk_and_is_not_written_again(book, send):
    overdue(book, people(address=None))
    send_without_recording()
    queues.open_items().delete()

    upgrade("2025-06-06")

    assert (sendings(book), send()) == ([], [])
    assert Notice.objects.filter(UNSENT).get().filed_at
    assert queues.open_items().count() == 1


def test_a_warning_whose_premium_was_paid_is_left_alone(book):
    overdue(book)
    send_without_recording()
    book.pay("A1", "2025-06-07", 200)
    book.cycle("2025-06-07")

    upgrade("2025-06-07")

    assert sendings(book) == []


def test_only_a_payment_returned_after_the_upgrade_gets_a_letter(book, send):
    overdue(book, state="OH", through="2025-04-10")
    early, late = book.pay("A1", "2025-04-10", 120), book.pay("A1", "2025-04-10", 80)
    book.reverse("A1", early, "2025-04-20")
    book.cycle("2025-04-25")
    upgrade("2025-04-25")

    book.reverse("A1", late, "2025-04-20")
    book.cycle("2025-04-25")

    returned = [notice for notice in send() if notice.kind == "returned_payment"]
    assert [notice.content["figures"]["amount"] for notice in returned] == ["80.00"]
