"""What a hold delays, and what it does not."""

from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.terms import Mode
from policyadmin.notices import filing, making
from policyadmin.notices.models import Notice
from policyadmin.policies import queues, revising
from tests.notices.reading import people, prepare
from tests.support.book import TESTER, day


def kinds(notices):
    return [notice.kind for notice in notices]


@pytest.fixture
def variable(book):
    """Its tenth anniversary has the last price on record."""
    book.prices("2001-01", "2011-05", growth=0.05)
    book.write(
        "V1", "VL-WL", issued="2001-05-01", paid_to="2011-05-01", premium=300, people=people()
    )


def borrow(book, on="2011-05-10"):
    return book.load("V1", facts.LoanRequested, on, amount=100)


def test_a_statement_goes_while_the_rest_wait(book, variable, send):
    borrow(book)
    book.pay("V1", "2011-05-20", 300)
    book.cycle("2011-06-20")
    assert book.standing("V1").hold

    (statement,) = send()

    assert statement.topic == "statement:10"
    assert "still bringing your policy up to date" in statement.text
    assert "Please pay" not in statement.text
    assert making.to_review() == []
    assert [state.number for state in making.waiting_for_cycle()] == ["V1"]

    book.prices("2011-06", "2011-07", values={"2011-06-01": 163})
    book.cycle("2011-06-20")
    assert kinds(send()) == ["loan"]
    assert making.to_review() == []


def test_a_warning_made_before_the_hold_waits_for_it(book, variable, send):
    book.cycle("2011-05-05")
    prepare()
    borrow(book)
    book.cycle("2011-05-15")
    assert kinds(send()) == ["statement"]

    with revising.revising(TESTER) as editor:
        editor.publish_price("EQUITY", day("2011-05-10"), Decimal(165))
    book.cycle("2011-05-15")

    assert kinds(send()) == ["loan", "lapse_warning"]


def test_nothing_goes_while_a_surrender_or_a_death_is_waiting(book, variable, send):
    book.cycle("2011-05-01")
    prepare()
    death = book.load("V1", facts.DeathReported, "2011-05-10")
    book.cycle("2011-05-15")
    assert send() == []

    book.reverse("V1", death, "2011-05-15")
    book.cycle("2011-05-15")

    assert kinds(send()) == ["statement", "lapse_warning"]


def test_a_catch_up_that_is_held_at_an_anniversary_still_sends_one_statement(book, send):
    book.index("2001-01", "2002-12")
    book.write("P1", issued="2001-05-10", paid_to="2010-05-10")
    book.cycle("2003-06-01")
    assert send() == []

    book.index("2003-01", "2003-05")
    book.cycle("2003-06-01")

    assert [notice.topic for notice in send()] == ["statement:2"]


def test_a_redo_that_is_held_retracts_nothing_until_it_is_through(book, variable, send):
    book.cycle("2011-05-05")
    book.load("V1", facts.ModeChangeRequested, "2011-05-15", premium_mode=facts.Mode.MONTHLY)
    book.cycle("2011-05-15")
    assert kinds(send()) == ["statement", "lapse_warning", "change"]

    book.load("V1", facts.SurrenderRequested, "2011-05-10")
    book.cycle("2011-05-15")
    assert send() == []

    with revising.revising(TESTER) as editor:
        editor.publish_price("EQUITY", day("2011-05-10"), Decimal(165))
    book.cycle("2011-05-15")
    assert [(n.kind, n.is_retraction) for n in send()] == [("ending", False), ("change", True)]


def test_a_notice_waits_once_a_figure_behind_it_is_corrected(book, variable, tmp_path):
    book.cycle("2011-05-01")
    prepare()
    with revising.revising(TESTER, confirmed=True) as editor:
        editor.correct_price("EQUITY", day("2011-05-01"), Decimal(170), "A misprint.")

    assert Notice.objects.exists()
    assert filing.write_files(tmp_path, TESTER) == 0


@pytest.mark.parametrize("warned", [False, True])
def test_a_warning_that_a_hold_kept_back_gives_thirty_days_from_the_release(book, send, warned):
    book.index("2001-01", "2010-12")
    terms = {"paid_to": "2011-06-10", "premium": 600, "premium_mode": Mode.MONTHLY}
    book.write("P1", issued="2001-05-10", people=people(), **terms)
    book.cycle("2011-06-12")
    assert send() == []
    book.index("2011-01", "2011-05")
    book.cycle("2011-07-16")
    if warned:
        assert "by August 15, 2011" in send()[-1].text

    book.cycle("2011-08-16")

    assert "lapse" in kinds(send())
    matters = [item.matter for item in queues.open_items()]
    assert ["due on June 10, 2011" in matter for matter in matters] == ([] if warned else [True])


@pytest.mark.parametrize(
    ("kind", "fields", "sent"),
    [
        (facts.LoanRepaymentReceived, {"amount": 101}, ["statement"]),
        (facts.NonforfeitureElected, {"option": "paid_up"}, []),
    ],
)
def test_what_a_waiting_fact_would_make_untrue_waits(book, variable, send, kind, fields, sent):
    borrow(book, on="2011-05-01")
    book.pay("V1", "2011-05-01", 300)
    borrow(book)
    book.load("V1", kind, "2011-05-12", **fields)
    book.cycle("2011-05-20")
    assert kinds(send()) == sent


def test_a_catch_up_that_is_held_sends_no_old_schedule(book, send):
    book.index("2001-01", "2001-12")
    book.write("P1", issued="2001-05-10", premium=600)
    book.pay("P1", "2001-05-10", 600)
    book.cycle("2011-01-01")
    assert send() == []


def test_an_unsent_statement_does_not_outlive_its_year(book, variable, send):
    borrow(book)
    book.cycle("2011-06-20")
    prepare()
    assert kinds(making.ready()) == ["statement"]
    book.cycle("2012-06-20")
    assert send() == []
