from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.policies import upkeep
from policyadmin.policies.models import QueueItem
from policyadmin.refusal import NotFound
from tests.reports.rows import picked, report
from tests.support.book import day


def test_anniversaries_just_passed_and_coming_with_what_they_lack(book):
    book.index("1999-01", "2002-02", growth=0.05)
    book.prices("2000-01", "2002-05")
    paid = {"paid_to": "2005-01-01"}
    for number, issued in (("APRIL", "04-10"), ("MAY", "05-10"), ("LATE MAY", "05-25")):
        book.write(number, issued=f"2000-{issued}", **paid)
    book.write("JUNE", issued="2000-06-30", **paid)
    book.write("JULY", issued="2000-07-01", **paid)
    book.write("FUND", "VL-WL", issued="2000-06-01", **paid)
    book.write("PLAIN", "AL", issued="2000-06-02", **paid)
    first = book.cycle("2002-04-30")
    book.cycle("2002-05-15")

    rows = report("anniversaries")

    assert picked(rows[:1], "policy_number", "benefit_before", "benefit_after", "change") == [
        ("MAY", "10500.00", "11025.00", "525.00")
    ]
    assert picked(rows[1:], "stage", "policy_number", "needs", "lacking") == [
        ("coming", "LATE MAY", "CWUR0000SA0 2002-02", None),
        ("coming", "FUND", "EQUITY 2002-06-01", "EQUITY 2002-06-01"),
        ("coming", "PLAIN", None, None),
        ("coming", "JUNE", "CWUR0000SA0 2002-03", "CWUR0000SA0 2002-03"),
    ]
    earlier = report("anniversaries", run=first.pk, end="2002-05-15")
    assert picked(earlier[:3], "stage", "policy_number", "anniversary") == [
        ("passed", "APRIL", "2001-04-10"),
        ("passed", "APRIL", "2002-04-10"),
        ("passed", "FUND", "2001-06-01"),
    ]
    with pytest.raises(NotFound, match="no run"):
        report("anniversaries", run=first.pk + 9)


def test_overdue_premiums_nearest_their_lapse_come_first(book):
    terms = {"product": "AL", "premium": 1000}
    book.write("A", issued="2000-03-20", paid_to="2005-03-20", **terms)
    book.write("B", issued="2000-03-01", paid_to="2005-03-01", premium_mode="monthly", **terms)
    book.write("DUE TODAY", issued="2000-04-01", paid_to="2005-04-01", **terms)
    book.pay("A", "2005-03-22", 300)
    book.cycle("2005-04-01")

    names = ("policy_number", "days_overdue", "grace_ends", "overdue", "suspense")
    assert picked(report("overdue"), *names) == [
        ("B", "31", "2005-04-01", "175.00", "0.00"),
        ("A", "12", "2005-04-20", "1000.00", "300.00"),
        ("Total", None, None, "1175.00", None),
    ]


def test_suspense_names_the_payments_that_make_it_up(book):
    book.write("A", "AL", issued="2005-03-01", premium=500)
    book.pay("A", "2005-03-01", 500, reference="used")
    book.pay("A", "2005-04-01", 30, reference="early")
    book.pay("A", "2005-05-01", 40, reference="earlier still")
    book.pay("NOBODY", "2005-04-02", 25, reference="stray")
    book.pay("NOBODY", "2005-04-03", 99, reference="bounced")
    book.reverse("NOBODY", "bounced", "2005-04-09")
    book.cycle("2005-06-01")
    book.pay("A", "2005-06-02", 7, reference="this morning")

    names = ("policy_number", "kind", "amount", "since", "references")
    assert picked(report("suspense"), *names) == [
        ("A", "policy suspense", "70.00", "2005-04-01", "early, earlier still"),
        ("A", "waiting for the cycle", "7.00", "2005-06-02", "this morning"),
        ("NOBODY", "unmatched", "25.00", "2005-04-02", "stray"),
        ("Total", "policy suspense", "70.00", None, None),
        ("Total", "unmatched", "25.00", None, None),
        ("Total", "waiting for the cycle", "7.00", None, None),
    ]
    assert picked(report("suspense", as_of="2005-04-05")[:2], "amount", "references") == [
        ("30.00", "early"),
        ("124.00", "stray, bounced"),
    ]


def test_suspense_leaves_out_money_that_only_passed_through(book):
    terms = {"issued": "1990-03-01", "premium": 500, "paid_to": "2005-03-01"}
    book.write("LOAN", "AL", **terms | {"paid_to": "2006-03-01"})
    book.load("LOAN", facts.LoanRequested, "2005-01-05", amount=900)
    # Too long before the anniversary to pay the loan's interest.
    book.pay("LOAN", "2005-01-20", 30, reference="early")
    book.load("LOAN", facts.LoanRepaymentReceived, "2005-03-01", amount=400)
    book.write("SPLIT", "AL", **terms)
    book.pay("SPLIT", "2005-02-01", 30, reference="used")
    book.pay("SPLIT", "2005-03-05", 480, reference="ten over")
    old = facts.Conversion(day("2005-01-01"), suspense=Decimal(12))
    book.write("TAKEN ON", "AL", conversion=old, **terms | {"paid_to": "2006-03-01"})
    book.cycle("2005-03-10")

    assert picked(report("suspense")[:3], "policy_number", "amount", "since", "references") == [
        ("LOAN", "30.00", "2005-01-20", "early"),
        ("SPLIT", "10.00", "2005-03-05", "ten over"),
        ("TAKEN ON", "12.00", "2005-01-01", None),
    ]
    credits = [r for r in report("journal") if r["reference"] == "ten over" and r["credit"]]
    assert picked(credits, "event", "account_name", "credit") == [
        ("PaymentReceived", "Unapplied cash", "480.00"),
        ("PremiumPaid", "Premiums", "470.00"),
        ("PremiumPaid", "Premiums", "30.00"),
        ("SuspenseCredited", "Policy suspense", "10.00"),
    ]


def test_holds_say_where_each_policy_stopped_and_why(book):
    book.index("1999-01", "2001-06")
    book.write("HELD", issued="2000-03-01", paid_to="2005-03-01")
    book.write("FREE", "AL", issued="2000-03-01", paid_to="2005-03-01")
    book.cycle("2002-12-31")

    (row,) = report("holds")
    assert picked([row], "policy_number", "held_at") == [("HELD", "2002-03-01")]
    assert "2001-12" in row["reason"]


def test_the_queue_shows_refusals_and_alerts_until_they_are_closed(book):
    book.write("A", "AL", issued="2000-03-01", paid_to="2001-03-01")
    book.load("A", facts.LoanRequested, "2000-06-01", amount=5000, reference="too much")
    book.pay("A", "2001-08-01", 10, reference="too late")
    book.cycle("2001-12-31")

    assert picked(report("queue"), "reference", "kind") == [
        ("too much", "refused"),
        ("too late", "alert"),
    ]
    (refused,) = report("refused")
    assert "above the limit" in refused["reason"]
    upkeep.close_item(QueueItem.objects.get(refused=True).pk, "The owner was told.", "test")
    assert report("refused") == []
