"""The letters about a payment that was returned, or that the policy cannot use."""

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.terms import Mode
from policyadmin.policies import desk, transactions
from tests.notices.reading import amount_after, only, people
from tests.support.book import TESTER, day


def kinds(notices):
    return [notice.kind for notice in notices]


def monthly(book, number="A1"):
    """$105 a month from January 3, with no cash value. Unpaid, it lapses after February 3."""
    terms = {"premium": 1200, "premium_mode": Mode.MONTHLY, "face": 100_000, "people": people()}
    book.write(number, "AL-2017", issued="2024-09-03", paid_to="2025-01-03", **terms)
    book.cycle("2025-01-02")


def test_a_returned_payment_says_what_is_unpaid_and_by_when(book, send):
    monthly(book)
    first = book.pay("A1", "2025-01-03", 105)
    book.cycle("2025-03-08")
    book.pay("A1", "2025-02-03", 105)
    book.cycle("2025-03-09")
    book.post("A1", facts.FactReversed, "2025-03-09", reverses=first, reason="No *funds*.")

    sent = send()

    text = only("returned_payment", sent).text
    assert "$105.00 dated January 3, 2025 was returned" in text
    assert "The reason: No *funds*." in text
    assert amount_after("Unpaid in all", text) == 210
    # The grace of March's premium ends on April 3, so both are needed by the extended day.
    assert "we must have all of it by April 8, 2025" in text
    assert "please pay $210.00 by April 8, 2025" in only("lapse_warning", sent).text
    assert send() == []


def test_paying_what_a_warning_asks_keeps_the_policy(book, send):
    monthly(book)
    payment = book.pay("A1", "2025-01-03", 315)
    book.cycle("2025-03-09")
    book.post("A1", facts.FactReversed, "2025-03-09", reverses=payment, reason="No funds.")
    warning = only("lapse_warning", send())

    book.pay("A1", "2025-04-08", amount_after("please pay", warning.text))
    book.cycle("2025-04-20")

    assert "Premium due on February 3, 2025" in warning.text
    assert book.standing("A1").status == "in_grace"


@pytest.mark.parametrize("how", ["moved", "replaced", "entered again"])
def test_money_that_is_only_moved_or_entered_again_was_not_returned(book, send, how):
    monthly(book)
    monthly(book, "A2")
    payment = book.pay("A1", "2025-01-03", 105)
    book.cycle("2025-01-10")
    if how == "moved":
        desk.post(transactions.reassignment("M", payment, "A2", "The wrong policy."), TESTER)
    else:
        book.reverse("A1", payment, "2025-01-10")
        again = (210, {"replaces": payment}) if how == "replaced" else (105, {})
        book.pay("A1", "2025-01-03", again[0], **again[1])
    book.cycle("2025-01-10")

    assert "returned_payment" not in kinds(send())


def test_a_return_that_was_a_mistake_is_retracted(book, send):
    monthly(book)
    reversal = book.reverse("A1", book.pay("A1", "2025-01-03", 105), "2025-01-10")
    book.cycle("2025-01-10")
    told = only("returned_payment", send())

    book.reverse("A1", reversal, "2025-01-11")
    book.cycle("2025-01-11")

    retraction = only("returned_payment", send())
    assert (retraction.replaces, retraction.is_retraction) == (told, True)


@pytest.mark.parametrize("rest", [None, "2025-01-06"])
def test_money_short_of_a_premium_is_told_unless_the_rest_has_come(book, send, rest):
    monthly(book)
    book.pay("A1", "2025-01-05", 60)
    if rest:
        book.pay("A1", rest, 45)
    book.cycle("2025-01-06")

    texts = [notice.text for notice in send() if notice.kind == "money"]

    assert len(texts) == (0 if rest else 1)
    assert all("send $45.00 more" in text and "February 3, 2025" in text for text in texts)


def test_a_short_payment_that_bounces_gets_one_letter_more(book, send):
    monthly(book)
    payment = book.pay("A1", "2025-01-05", 60)
    book.cycle("2025-01-06")
    send()

    book.post("A1", facts.FactReversed, "2025-01-06", reverses=payment, reason="No funds.")

    assert kinds(send()) == ["returned_payment"]


def test_money_after_a_lapse_is_told_with_its_refund_date(book, send):
    monthly(book)
    book.pay("A1", "2025-02-10", 105)
    book.cycle("2025-02-10")

    text = only("money", send()).text

    assert "You are not covered" in text
    assert "we will refund $105.00 on April 11, 2025" in text
    book.cycle("2025-05-01")
    assert send() == []


@pytest.mark.parametrize(
    ("through", "held"), [("2025-05-20", [210]), ("2025-12-01", [0]), ("2026-06-01", [])]
)
def test_a_catch_up_tells_of_kept_money_in_one_letter_for_a_year(book, send, through, held):
    monthly(book)
    for month in (2, 3, 4, 5):
        book.pay("A1", f"2025-0{month}-10", 105)
    book.cycle(through)

    texts = [notice.text for notice in send() if notice.kind == "money"]

    assert [amount_after("Still held for you", text) for text in texts] == held
    assert all(amount_after("could not apply", text) == 420 for text in texts)


def test_money_for_a_reinstatement_is_held_and_not_refunded(book, send):
    monthly(book)
    book.load("A1", facts.ReinstatementRequested, "2025-03-10", amount=100, evidence="Exam.")
    book.cycle("2025-03-10")

    text = only("money", send()).text

    assert "holding $100.00 toward the reinstatement" in text
    assert "Until January 3, 2028" in text


def test_money_too_late_for_any_reinstatement_is_told_as_refunded(book, send):
    book.write("A1", "AL", issued="2001-05-10", premium=200, paid_to="2002-05-10")
    book.pay("A1", "2006-01-10", 200)
    book.cycle("2006-01-10")

    assert "$200.00 has been released for refund" in only("money", send()).text


def test_money_after_the_last_premium_is_told(book, send):
    terms = {"premium_to_age": 45, "plan": "life", "paid_to": "2000-05-10"}
    book.write("A1", "AL", issued="1990-05-10", **terms)
    book.pay("A1", "2001-01-10", 300)
    book.cycle("2001-01-10")

    assert "every premium has been paid" in only("money", send()).text
    assert book.standing("A1").paid_to_date == day("2000-05-10")
