"""What the owner of a term policy is told about converting it."""

import pytest

from policyadmin.contracts import facts
from tests.notices.reading import only, people


def term(book, paid_to):
    terms = {"issued": "2020-03-01", "face": 100_000, "people": people()}
    book.write("T", "TERM-20", paid_to=paid_to, **terms)


@pytest.mark.parametrize(
    ("paid_to", "money"),
    [("2026-03-01", "$338.58 is payable to you"), ("2025-03-01", "Please send $19.63")],
)
def test_a_conversion_closes_one_policy_and_opens_the_other(book, send, paid_to, money):
    term(book, paid_to)
    book.load("T", facts.ConversionRequested, "2025-03-21", product="PAR-WL", new_policy_number="N")
    book.cycle("2025-03-21")
    sent = send()
    closing, schedule = only("ending", sent).text, only("schedule", sent).text
    assert "continues without a break under policy N" in closing
    assert money in closing
    assert "Your coverage continues from policy T" in schedule
    assert "no death benefit is payable" not in schedule


def test_a_statement_says_how_long_the_right_lasts(book, send):
    term(book, "2026-03-01")
    book.cycle("2025-03-01")
    assert "permanent insurance before March 1, 2040" in only("statement", send()).text


def test_letters_are_withdrawn_when_a_conversion_is_undone(book, send):
    term(book, "2026-03-01")
    new = {"product": "PAR-WL", "new_policy_number": "N"}
    book.load("T", facts.ConversionRequested, "2025-03-21", **new)
    book.load("T", facts.ConversionRequested, "2025-03-21", **new | {"new_policy_number": "M"})
    book.cycle("2025-03-21")
    assert {notice.number for notice in send()} == {"T", "N"}
    book.post("T", facts.DeathReported, "2025-03-20")
    assert {notice.number for notice in send() if notice.is_retraction} == {"T", "N"}
