import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.people import Address, People, Person
from policyadmin.notices import archive, making
from policyadmin.notices.models import Notice
from policyadmin.refusal import NotFound
from tests.reports.rows import picked, report
from tests.support.book import TESTER, day

OWNER = Person("o", "Ola Reed", Address("1 Elm St", "Erie", "PA", "16501"))
SON = Person("s", "Sid Reed", Address("2 Oak St", "Erie", "PA", "16501"))
TERMS = {"issued": "2019-05-10", "premium": 600, "paid_to": "2020-05-10"}


def hand_over(number, role):
    making.make_all()
    warning = Notice.objects.get(number=number, kind="lapse_warning", role=role, withdrawn_at=None)
    archive.record_sent_by_hand(warning.pk, f"Handed to the {role}.", TESTER)


def test_each_warning_of_a_lapse_is_a_row_and_so_is_each_one_missing(book):
    book.write("P1", "AL", people=People(OWNER, third_party=SON), **TERMS)
    book.write("LOADED", "AL", **TERMS | {"issued": "2018-01-10", "paid_to": "2019-01-10"})
    book.cycle("2020-05-12")
    hand_over("P1", "owner")
    book.cycle("2020-07-01")

    assert picked(report("lapses"), "policy_number", "role", "addressee", "sent_on", "note") == [
        ("P1", "owner", "Ola Reed", "2020-05-12", None),
        ("P1", "third_party", None, None, "No warning was sent to the third party."),
    ]
    (loaded,) = report("lapses", policy="LOADED")
    assert (loaded["last_day"], loaded["note"][:19]) == (day("2019-02-10"), "No warning was owed")
    assert report("lapses", start="2020-06-20") == []
    with pytest.raises(NotFound, match="no policy 'P9'"):
        report("lapses", policy="P9")


def test_a_longer_grace_is_given_with_its_cause(book):
    book.write("CA", "AL", people=People(OWNER), state="CA", **TERMS)
    book.write("GIVEN", "AL", **TERMS)
    book.cycle("2020-05-20")
    until = day("2020-07-15")
    book.load("GIVEN", facts.GraceExtensionGranted, "2020-05-21", until=until, reason="A flood.")
    book.cycle("2020-08-01")
    (waiting, _) = report("overdue")
    assert (waiting["policy_number"], waiting["grace_ends"]) == ("CA", None)
    assert "30 days after a warning is sent to the owner" in waiting["note"]
    hand_over("CA", "owner")
    book.cycle("2020-10-01")

    california, given = report("lapses")
    assert picked([california], "sent_on", "announced_last_day", "last_day") == [
        ("2020-08-01", "2020-08-31", "2020-08-31")
    ]
    assert california["extension"].startswith("The usual last day was July 9, 2020. Grace lasted")
    assert (given["last_day"], given["extension"][-8:]) == (until, "A flood.")
