"""What bills, lapse notices, claims and statements explain, and that their lines add up."""

import re
from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.people import Person
from policyadmin.contracts.terms import Mode
from policyadmin.notices.press import Press
from tests.notices.reading import amount_after, amounts_after, only, people, text_of
from tests.notices.test_format import read
from tests.support.book import day


def lines_between(first, total, text):
    """Every amount from one label up to the total's."""
    part = text[text.index(first) : text.rindex(total)]
    found = re.findall(r"−?\$[\d,]+\.\d\d", part)
    return [Decimal(re.sub("[$,]", "", figure).replace("−", "-")) for figure in found]


def borrower(book, paid_to, **terms):
    """Owes $80.00 of interest on May 10, 2011."""
    book.write("A1", "AL", issued="1990-05-10", paid_to=paid_to, people=people(), **terms)
    book.load("A1", facts.LoanRequested, "2010-05-10", amount=1000)


def test_paying_what_a_premium_notice_shows_pays_the_loan_interest(book, send):
    borrower(book, "2011-05-10", premium=200)
    book.cycle("2011-04-25")
    sent = send()
    text = only("premium_due", sent).text
    assert "interest_due" not in [notice.kind for notice in sent]
    assert "from April 9, 2011 through June 10, 2011" in text
    assert amount_after("With the interest", text) == 280

    book.pay("A1", "2011-04-30", 280)
    book.cycle("2011-04-30")
    assert send() == []
    book.cycle("2011-05-10")

    statement = only("statement", send()).text
    assert amount_after("their interest", statement) == -1000
    assert "Your payments took $80.00 off your debt" in statement
    assert "We also hold" not in statement


def test_a_statement_owns_to_interest_paid_since_the_anniversary(book, send):
    borrower(book, "2011-05-10", premium=200)
    book.pay("A1", "2011-05-15", 280)
    book.cycle("2011-05-20")

    statement = only("statement", send()).text

    assert amount_after("their interest", statement) == -1080
    assert "Since May 10, 2011 you have repaid $80.00" in statement


def test_a_paid_up_policy_is_told_of_its_loan_interest_once(book, send):
    borrower(book, "2000-05-10", premium_to_age=45, plan="life")
    book.cycle("2011-04-18")
    assert "interest_due" not in [notice.kind for notice in send()]

    book.cycle("2011-04-19")

    (notice,) = send()
    assert "Interest of $80.00 on your policy loan falls due on May 10, 2011" in notice.text
    book.cycle("2011-05-09")
    assert send() == []


@pytest.mark.parametrize(
    ("delivered", "last_day"), [(None, "May 30, 2025"), ("2025-03-11", "June 9, 2025")]
)
def test_the_first_premium_has_ninety_days(book, send, delivered, last_day):
    terms = {"premium": 300, "delivered_on": day(delivered), "people": people()}
    book.write("A1", "AL", issued="2025-03-01", **terms)
    book.cycle("2025-03-12")

    schedule, bill = send()
    book.cycle("2025-05-15")
    (warning,) = send()

    assert f"Please pay it by {last_day}" in bill.text
    assert f"$300.00 by {last_day}" in warning.text
    assert ("within 10 days of delivery, which was on March 11" in schedule.text) == bool(delivered)
    for notice in (schedule, bill, warning):
        assert "You have 90 days" in notice.text
        assert "no death benefit is payable" in notice.text
        assert "covered until" not in notice.text


@pytest.mark.parametrize(
    ("state", "last_day"), [("OH", "June 15"), ("NY", "June 16"), ("CA", "July 14")]
)
def test_a_bills_last_day_follows_the_state(book, send, state, last_day):
    book.write("A1", "AL", issued="2020-05-15", paid_to="2025-05-15", state=state)
    book.cycle("2025-05-01")

    assert f"Grace runs to {last_day}, 2025" in only("premium_due", send()).text


def test_a_minimum_premium_is_billed_in_parts(book, send):
    terms = {"face": 250_000, "premium": 2400, "premium_mode": Mode.QUARTERLY}
    book.write("F1", "FPLI-2017", issued="2020-03-01", **terms)
    book.cycle("2020-03-01")

    schedule, bill = send()

    whole = amount_after("the minimum premium, which is", schedule.text)
    part = amount_after("Please pay", bill.text)
    assert abs(part * 4 - whole) <= Decimal("0.04")
    assert part + amount_after("Another", bill.text) == whole


def test_a_nonforfeiture_notice_has_the_coverage_before_and_after(book, send):
    borrower(book, "2011-05-10")
    book.cycle("2011-06-20")

    text = only("lapse", send()).text

    assert amount_after("Coverage before", text) == 10_000
    assert amount_after("Coverage now", text) == 10_000 - 1080
    assert "debt of $1,080.00 also comes off the amount insured" in text


def test_value_that_is_paid_out_is_told_and_repaid_on_reinstatement(book, send):
    terms = {"age": 30, "face": 100_000, "premium_to_age": 35, "plan": "term"}
    book.write("A1", "AL-2017", issued="2020-03-01", paid_to="2025-03-01", **terms)
    book.cycle("2024-03-02")
    book.post("A1", facts.NonforfeitureElected, "2024-03-02", option="paid_up")
    text, payable = only("lapse", send()).text, book.standing("A1").payable

    book.post("A1", facts.ReinstatementRequested, "2024-04-01", amount=500, evidence="Exam.")

    assert payable > 0
    assert f"${payable} is payable to you" in text
    used = amounts_after("Used to buy this coverage", text)[0]
    assert sum(lines_between("Cash value on", "Used to buy", text)) == used
    text = only("change", send()).text
    assert amount_after("when premiums stopped", text) == payable
    cost = amount_after("Cost of reinstatement", text)
    assert sum(lines_between("Missed premiums", "Cost of reinstatement", text)) == cost


def test_a_variable_value_is_dated_the_last_day_of_grace(book, send):
    book.prices("2001-01", "2011-08", growth=0.05)
    book.write("V1", "VL-WL", issued="2001-05-01", paid_to="2011-05-01")
    book.cycle("2011-06-05")

    assert "Cash value on June 1, 2011" in only("lapse", send()).text


@pytest.mark.parametrize(
    ("terms", "finding", "says"),
    [
        # 10 of the 365 days that a premium of $365 would have paid for.
        ({"paid_to": "2010-05-10"}, {}, "for the days before the death only −$10.00"),
        ({"issued": "2010-05-10"}, {}, "the coverage had not begun"),
        ({"issued": "2010-05-10"}, {"conditional_receipt": True}, "death only −$10.00"),
        ({"paid_to": "2011-05-10"}, {"suicide": True}, "the benefit of $10,000.00 without"),
        (
            {"paid_to": "2011-05-10"},
            {"birth_date": day("1960-01-01")},
            "was not as the application",
        ),
    ],
)
def test_a_claim_explains_its_finding_and_adds_up(book, send, terms, finding, says):
    book.write("A1", "AL", premium=365, **{"issued": "2000-05-10"} | terms)
    if "suicide" in finding:
        increase = {"face_amount": 20_000, "plan": "life", "evidence": "Exam."}
        book.load("A1", facts.AdjustmentRequested, "2009-04-01", **increase)
    book.load("A1", facts.DeathReported, "2010-05-20")
    book.load("A1", facts.ClaimApproved, "2010-06-01", **finding)
    book.load("A1", facts.ClaimPaid, "2010-06-01", amount=0)
    book.cycle("2010-06-01")

    text = only("claim", send()).text

    assert says in text
    paid = amount_after("Total paid", text)
    assert sum(lines_between("Death benefit on", "Total paid", text)) == paid
    assert paid == book.standing("A1").payable


def test_a_claim_that_is_brought_up_to_the_surrender_value_adds_up():
    stored = next(n["content"] for n in read(1) if n["content"]["kind"] == "claim")
    figures = stored["figures"]
    more = {name: str(Decimal(figures[name]) + 250) for name in ("proceeds", "total")}
    figures |= more | {"top_up": "250.00"}

    with Press() as press:
        text = text_of(press.pdf(stored, "A claim", day("2010-06-01")))

    assert amount_after("surrender would have paid", text) == 250
    assert sum(lines_between("Death benefit on", "Total paid", text)) == Decimal(more["total"])


@pytest.mark.parametrize(
    ("named", "says"),
    [(None, "right to name someone else to be warned"), (Person("t", "Tess"), "also warn Tess")],
)
def test_a_statement_recalls_the_right_to_name_a_third_party(book, send, named, says):
    insured = people(third_party=named)
    book.write("A1", "AL", issued="2001-05-10", paid_to="2010-05-10", people=insured)
    book.cycle("2002-06-01")

    assert says in only("statement", send()).text
