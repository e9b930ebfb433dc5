"""Dividend scales in the office, and what needs a second person."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from policyadmin.intake import upload_work
from policyadmin.office.links import url
from policyadmin.reference import feeds
from tests.contracts.riders.test_dividends import PREMIUM
from tests.intake.loads import table, take
from tests.office.clerking import approve, link, submit, text_of

MORE = ",sex,issue_age,year,per_1000,terminal"
SCALES = ("product_scales", "PAR-WL")


@pytest.fixture
def actuary(staff, book):
    terms = {"issued": "2015-05-10", "face": 100_000}
    book.write("P1", "PAR-WL", riders={"dividend_option": "cash"}, **terms)
    book.pay("P1", "2015-05-10", 7 * PREMIUM)
    book.cycle("2020-06-01")
    return staff.client("actuary")


def follow(client, text):
    return client.get(link(client.get(url(*SCALES)), text))


def upload(client, *rows):
    file = SimpleUploadedFile("table.csv", table("dividends", *rows, more=MORE))
    return reloaded(submit(follow(client, "Upload a table"), file=file))


def reloaded(page):
    upload_work.work_once()
    return page.client.get(page.request["PATH_INFO"])


def test_a_future_formula_shows_its_cost_and_is_adopted_at_once(actuary):
    typed = {"on": "2020-06-02", "interest": "3.5%", "mortality_ratio": "100%", "expense": "4"}
    shown = submit(follow(actuary, "Adopt a formula"), **typed)
    assert "June 2, 2020 through June 1, 2021 would cost $400.00" in text_of(shown)
    assert "Jun 2, 2020 In force Formula 3.5% 100% 4 Product's" in text_of(submit(shown, "confirm"))


def test_a_backdated_formula_and_its_correction_wait_for_a_second_person(actuary, staff):
    supervisor = staff.client("supervisor")
    shown = submit(follow(actuary, "Adopt a formula"), on="2020-01-01", interest="6%")
    assert "Past dividends would rise" in text_of(shown)
    proposal = submit(shown, "confirm")
    assert feeds.records("dividends:PAR-WL") == []
    assert "1 policy was worked out again." in text_of(approve(supervisor, proposal))

    for action, typed, said in (
        ("Correct", {"expense": "-0.5"}, "Formula 6% Product's -0.5"),
        ("Withdraw", {}, "was withdrawn: Amended."),
    ):
        shown = submit(follow(actuary, action), reason="Amended.", **typed)
        approve(supervisor, submit(shown, "confirm"))
        assert said in text_of(actuary.get(url(*SCALES)))


def test_an_uploaded_table_holds_a_policy_until_its_row_is_uploaded(actuary, staff, book):
    shown = upload(actuary, "PAR-WL,2021-01-01,F,35,6,4,")
    assert "has no row for sex M, issue age 35 and year 6" in text_of(shown)
    reloaded(submit(shown, "commit"))
    book.cycle("2021-06-01")
    page = actuary.get(link(actuary.get(url("index")), "Add to its table"))
    assert "1 policy is held." in text_of(page)

    loaded = reloaded(submit(upload(actuary, "PAR-WL,2021-01-01,M,35,6,5,"), "commit"))
    assert "1 policy was released from a hold." in text_of(submit(loaded, "follow_up"))
    his = actuary.get(url(*SCALES, sex="M"))
    assert "Male 35 6 5 0" in text_of(his)
    assert "Female 35" not in text_of(his)

    shown = submit(actuary.get(link(his, "Correct the row")), per_1000="5.5", reason="Typo.")
    assert "Male 35 6 5 0" in text_of(staff.client("viewer").get(url(*SCALES)))
    approve(staff.client("supervisor"), submit(shown, "confirm"))
    assert "Male 35 6 5.5 0" in text_of(actuary.get(url(*SCALES)))


def test_an_upload_is_no_way_around_the_second_person(actuary, book):
    assert "A second person approves" in text_of(upload(actuary, "PAR-WL,2020-06-01,M,35,6,4,"))
    # It was not backdated when it was previewed.
    ready = upload(actuary, "PAR-WL,2020-07-01,M,35,6,4,")
    book.cycle("2020-07-01")
    assert "A second person approves" in text_of(reloaded(submit(ready, "commit")))
    assert feeds.records("dividends:PAR-WL") == []

    take("dividends", "PAR-WL,2020-07-01,M,35,6,4,", more=MORE)
    assert "as a correction" in text_of(upload(actuary, "PAR-WL,2020-07-01,M,35,6,5,"))
