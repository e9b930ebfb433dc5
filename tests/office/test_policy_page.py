import re
import time
from datetime import datetime

import pytest
from django.utils import timezone

from policyadmin.contracts import facts
from policyadmin.contracts.people import People, Person
from policyadmin.office.links import policy_url, url
from policyadmin.reference.changes import CorrectIndex
from tests.office.clerking import link, text_of
from tests.support.book import CPI_W, money

TERMS = {"issued": "2015-05-10", "premium": 600, "paid_to": "2030-05-10"}


@pytest.fixture
def viewer(book, staff):
    """The index rises by a tenth each January, but for 2018's, which falls back."""
    book.index("2014-01", "2019-12", growth=0.1, values={f"2018-{m:02}": 120 for m in range(1, 13)})
    book.write("P1", people=People(Person("z", "Zoë O'Brien-Núñez")), **TERMS)
    book.cycle("2018-06-01")
    return staff.client("viewer")


def found(client, **query):
    page = client.get(url("policies_policy_changelist", **query))
    assert page.status_code == 200
    return [policy.number for policy in page.context["cl"].result_list]


def test_why_tells_of_the_last_anniversary_and_of_the_last_change(viewer):
    said = text_of(viewer.get(policy_url("P1")))
    assert "On May 10, 2018 the death benefit stayed at $12,100.00." in said
    assert "The ratchet kept the benefit from falling." in said
    assert "On May 10, 2017 the death benefit rose by 10%, from $11,000.00 to $12,100.00." in said


def test_why_tells_of_what_has_happened_since(viewer, book):
    book.post("P1", facts.SurrenderRequested, "2018-06-01")
    said = text_of(viewer.get(policy_url("P1")))
    assert "Since May 10, 2018 the death benefit fell, from $12,100.00 to $0.00." in said
    assert "the owner surrendered it" in said


def test_the_policy_as_of_a_day_and_as_known_at_a_time(viewer, book):
    before = timezone.localtime()
    month = book.view("P1").years[1].index_month
    time.sleep(1)  # The picker goes by whole seconds.
    book.change(CorrectIndex(series=CPI_W, month=month, value=money(115.5), reason="Misread."))
    book.cycle("2018-06-01")

    def benefit(**when):
        page = viewer.get(policy_url("P1"), when)
        return re.search(r"Death benefit \$(\S+)", text_of(page))[1]

    assert benefit(as_of="2016-06-01") == "10,500.00"
    assert benefit(as_of="2016-06-01", known_at=f"{before:%Y-%m-%dT%H:%M:%S}") == "11,000.00"


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ({"as_of": "2001-01-01"}, "was not issued until 2015-05-10"),
        ({"as_of": "2024-01-01"}, "processed only through 2018-06-01"),
        ({"as_of": "soon"}, "Enter a valid date."),
        ({"known_at": "2001-01-01T00:00"}, "There is no policy P1 as known at"),
        ({"known_at": datetime.max.isoformat()}, "time"),  # noqa: DTZ901
        ({"ledger": "9" * 40, "money": "-1", "years": "²", "entry": "x", "year": "\0"}, "Ledger"),
    ],
)
def test_a_bad_date_or_page_leaves_the_present_on_show(viewer, query, said):
    page = text_of(viewer.get(policy_url("P1"), query))
    assert said in page
    assert "Death benefit $12,100.00" in page


def test_forty_years_of_monthly_premiums_make_a_short_page_that_reaches_every_entry(book, staff):
    book.write("M", "AL", issued="1980-01-31", age=20, premium_mode="monthly", paid_to="2021-01-31")
    book.cycle("2020-06-01")
    client = staff.client("viewer")
    page = client.get(policy_url("M"))
    assert page.text.count('<details class="entry') == 25
    assert 'id="entry-1" open' in client.get(policy_url("M"), {"entry": 1}).text
    assert " open>" in client.get(link(page, "Why")).text
    one_year = client.get(policy_url("M"), {"year": 1999, "show": "years"})
    assert one_year.text.count('<details class="entry') == 1


@pytest.mark.parametrize("number", ["A/B", "..", "a_2Fb", "50% #1?", "<b>é</b>", "x/change/"])
def test_any_number_has_a_page_that_the_list_leads_to(book, staff, number):
    book.write(number, "AL", **TERMS)
    client = staff.client("viewer")
    listed = client.get(url("policies_policy_changelist", q=number))
    address = re.search(r'<td class="left"><a href="([^"]+)"', listed.text)[1]
    assert ".." not in address
    assert client.get(address).context["policy"].number == number


def test_a_policy_that_has_not_begun_or_never_will_has_a_page(book, staff):
    book.write("held", **TERMS)
    book.write("reversed", "AL", **TERMS)
    book.reverse("reversed", "issue:reversed", "2018-01-01")
    book.cycle("2018-06-01")
    book.write("waiting", "VL-WL", **TERMS)
    for number, said in [
        ("held", "On hold."),
        ("reversed", "Canceled"),
        ("waiting", "Recorded, and not yet acted on."),
    ]:
        assert said in text_of(staff.client("clerk").get(policy_url(number)))


def test_a_person_leads_to_their_other_policies(viewer, book):
    book.write("P2", people=People(Person("kid", "Kit"), Person("z", "Zoë")), **TERMS)
    assert link(viewer.get(policy_url("P1")), "P2") == policy_url("P2")


@pytest.mark.parametrize("sought", ["p1", "NUNEZ zoe", "Núñ", "o'brien, zo", "chk-9", " P1 "])
def test_one_box_finds_by_number_name_or_reference(viewer, book, sought):
    book.write("Q2", **TERMS)
    book.pay("P1", "2018-06-01", 5, reference="CHK-9")
    assert found(viewer, q=sought) == ["P1"]


@pytest.mark.parametrize("sought", ["%", "_", "zoe smith", "\u200b", "a\x01"])
def test_a_search_is_text_and_never_a_pattern(viewer, sought):
    assert found(viewer, q=sought) == []


def test_the_very_number_comes_first(book, staff):
    for number in ("1012", "12", "112"):
        book.write(number, "AL", **TERMS)
    assert found(staff.client("viewer"), q="12") == ["12", "1012", "112"]


def test_a_search_finds_unmatched_money(viewer, book):
    book.pay("PI", "2018-06-01", 5, reference="CHK-9")
    page = viewer.get(url("policies_policy_changelist", q="CHK-9"))
    assert link(page, "Place it or refund it") == url("unmatched", "PI")


def test_filters(viewer, book):
    book.write("A2", "AL", issued="2017-03-01")
    book.cycle("2018-06-01")
    assert found(viewer, product="AL") == found(viewer, month=3) == ["A2"]
    assert found(viewer, status="in_force", month="") == ["P1"]
    assert found(viewer, month="13") == found(viewer, status="\0") == []
    assert found(viewer, state__snapshot__contains="x", o="9", p="x") == ["A2", "P1"]


def test_a_statement_downloads_for_any_past_year(viewer):
    response = viewer.get(url("statement_pdf", "P1", year=2))
    assert b"".join(response.streaming_content).startswith(b"%PDF")
    assert response["Content-Disposition"] == 'attachment; filename="P1_statement_year_2.pdf"'
    assert viewer.get(url("statement_pdf", "P1", year=4)).status_code == 404


def test_the_page_gives_the_days_that_an_owner_must_be_told(book, staff):
    terms = {"issued": "2019-05-10", "premium": 600, "paid_to": "2020-05-10"}
    book.write("GRACE", "AL", **terms)
    book.write("UNWARNED", "AL", state="CA", **terms)
    book.write("NEW", "AL", issued="2020-05-01", premium=600)
    book.write("LAPSED", "AL", issued="2019-01-10", premium=150, paid_to="2020-01-10")
    book.pay("LAPSED", "2020-05-01", 105)
    book.cycle("2020-05-20")
    viewer = staff.client("viewer")
    pages = {n: viewer.get(policy_url(n)) for n in ("GRACE", "UNWARNED", "NEW", "LAPSED")}

    assert "Last day of grace Jun 10, 2020" in text_of(pages["GRACE"])
    assert "until 30 days after a warning is sent to the owner" in text_of(pages["UNWARNED"])
    assert "Not set until a warning is sent" in text_of(viewer.get(url("queue", "lapsing")))
    assert "First premium must come by Jul 30, 2020" in text_of(pages["NEW"])
    assert "To be refunded $105.00 on Jun 30, 2020" in text_of(pages["LAPSED"])
    audit = viewer.get(link(pages["LAPSED"], "Its lapses and their warnings"))
    assert "No warning was owed" in text_of(audit)


def test_a_claim_shows_the_premium_taken_and_whether_any_was_paid(book, staff):
    book.write("GRACE", "AL", issued="2015-03-01", premium=730, paid_to="2020-03-01")
    book.write("NEVER", "AL", issued="2020-03-01", premium=730)
    book.write("RAISED", "AL", issued="2000-03-01", paid_to="2021-03-01")
    book.load("RAISED", facts.AdjustmentRequested, "2020-02-01", face_amount=50_000, evidence="Ok.")
    for number in ("GRACE", "NEVER", "RAISED"):
        book.load(number, facts.DeathReported, "2020-03-11")
    book.cycle("2020-04-01")
    viewer = staff.client("viewer")

    assert "Less premium unpaid at death $20.00" in text_of(viewer.get(policy_url("GRACE")))
    assert "First premium Never paid" in text_of(viewer.get(policy_url("NEVER")))
    assert "Contestable An increase of $40,000.00" in text_of(viewer.get(policy_url("RAISED")))
