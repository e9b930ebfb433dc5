"""The CPI, prices and rates: what is shown, and changes from form to effect to confirmation."""

import pytest
from playwright.sync_api import expect

from policyadmin.approvals.models import Proposal
from policyadmin.cycle.models import CycleRun
from policyadmin.ledger.models import LedgerEvent
from policyadmin.office.links import policy_url, url
from policyadmin.policies import affected
from policyadmin.reference import feeds
from policyadmin.reference.changes import PublishIndex, PublishPrice
from tests.office.clerking import approve, link, submit, text_of
from tests.support.book import CPI_W, day, money

# An anniversary in May takes the CPI of February.
MONTH = "2020-02"


def hold_two(book):
    book.index("2015-01", "2020-01")
    book.change(PublishIndex(series=CPI_W, month=day("2020-03"), value=money(100)))
    for number in ("H1", "H2"):
        book.write(number, issued="2015-05-10", premium=600, paid_to="2030-05-10")
    book.cycle("2020-06-01")
    assert MONTH in book.standing("H1").hold


@pytest.fixture
def actuary(staff, book):
    hold_two(book)
    return staff.client("actuary")


def effect(client, route, **typed):
    return submit(client.get(url(route)), **typed)


def test_a_missing_month_is_marked_and_leads_to_its_substitute(actuary, staff):
    page = actuary.get(link(actuary.get(url("reference")), "CPI-W"))

    assert "2020 100.000000 Missing 100 2019" in text_of(page)
    assert "<title>February 2020 is missing</title>" in page.text
    form = actuary.get(link(page, "Substitute for February 2020"))
    assert "stands in for CPI-W for 2020-02 (the US Treasury's rule)" in text_of(submit(form))
    assert "Substitute for" not in text_of(staff.client("viewer").get(url("index_series", CPI_W)))


@pytest.mark.parametrize("route", ["publish_index", "substitute"])
def test_a_figure_shows_its_effect_and_then_releases_what_waited_for_it(actuary, book, route):
    events = LedgerEvent.objects.count()
    shown = effect(actuary, route, series=CPI_W, month=MONTH, value="103")
    assert "2 policies would change: death benefits by $600.00" in text_of(shown)
    assert LedgerEvent.objects.count() == events

    assert "Recorded. 2 policies were released from a hold." in text_of(submit(shown, "confirm"))

    standing = book.standing("H2")
    assert (standing.hold, standing.death_benefit) == (None, 10_300)
    assert CycleRun.objects.count() == 1
    events = LedgerEvent.objects.count()
    assert "already on record" in text_of(submit(shown, "confirm"))
    assert LedgerEvent.objects.count() == events


def test_a_figure_for_another_month_releases_nothing(actuary, book):
    shown = effect(actuary, "publish_index", series=CPI_W, month="2020-04", value="100")
    assert "No policy would change." in text_of(shown)
    assert "released" not in text_of(submit(shown, "confirm"))
    assert MONTH in book.standing("H1").hold


def test_a_slipped_decimal_point_needs_confirming(actuary, book):
    shown = effect(actuary, "publish_index", series=CPI_W, month="2020-04", value="1003")
    assert "is 1003, far from 100 for 2020-03" in text_of(shown)
    assert submit(shown, "edit").context["form"]["value"].value() == "1003"

    assert "Nothing was recorded" in text_of(submit(shown, "confirm"))
    assert day("2020-04") not in feeds.current().market.series(CPI_W).readings
    submit(shown, "confirm", sure="on")
    assert feeds.current().market.index(CPI_W, day("2020-04")).value == 1003


def test_a_viewer_can_neither_preview_nor_make_a_substitute(actuary, staff):
    typed = {"series": CPI_W, "month": MONTH}
    for sent in (typed, typed | {"confirm": ""}):
        assert staff.client("viewer").post(url("substitute"), sent).status_code == 403


def test_a_published_month_changes_only_by_an_approved_correction(actuary, staff, book):
    typed = {"series": CPI_W, "month": "2019-02", "value": "102"}
    assert "A published figure is final" in text_of(effect(actuary, "publish_index", **typed))

    shown = effect(actuary, "correct_index", **typed, reason="Misread.")
    assert "Send for approval" in text_of(shown)
    proposal = submit(shown, "confirm")
    assert book.standing("H1").death_benefit == 10_000

    assert "2 policies were worked out again." in text_of(
        approve(staff.client("supervisor"), proposal)
    )
    assert book.standing("H1").death_benefit == 10_200
    said = text_of(actuary.get(url("index_series", CPI_W)))
    assert "to 102: Misread. user:actuary, approved by user:supervisor" in said


def test_what_a_request_has_no_time_for_is_sampled_and_then_left_to_the_cycle(
    actuary, staff, book, monkeypatch
):
    monkeypatch.setattr(affected, "REQUEST_SECONDS", 0)
    monkeypatch.setattr(affected, "PAGE", 1)
    typed = {"series": CPI_W, "month": "2019-02", "value": "102", "reason": "Misread."}
    shown = effect(actuary, "correct_index", **typed)
    said = text_of(shown)
    assert "Up to 2 policies would change. In a random sample of 1 of them, 1 would" in said
    assert "benefits by $200.00" in said
    assert "benefits would change by about $400 " in said

    approved = text_of(approve(staff.client("supervisor"), submit(shown, "confirm")))

    assert "1 policy was worked out again. 1 policy was left for the next cycle" in approved
    pages = {
        book.standing(number).death_benefit: text_of(actuary.get(policy_url(number)))
        for number in ("H1", "H2")
    }
    assert "Provisional. A figure that this policy may have used has changed" in pages[10_000]
    assert "Provisional. A figure that this policy may have used has changed" not in pages[10_200]
    book.cycle("2020-06-01")
    assert [book.standing(number).death_benefit for number in ("H1", "H2")] == [10_200, 10_200]


def test_a_link_carries_the_series_onto_a_new_base(actuary, staff, book):
    typed = {"series": CPI_W, "month": "2020-04", "factor": "4", "reason": "Rebased."}
    approve(staff.client("supervisor"), submit(effect(actuary, "link_index", **typed), "confirm"))
    book.change(PublishIndex(series=CPI_W, month=day("2020-04"), value=money(26)))
    assert feeds.current().market.index(CPI_W, day("2020-04")).value == 104


def test_prices_show_their_gaps_and_corrections(staff, book):
    # Every day between the first two has a price within 35 days. 7 February has none.
    for on in ("2020-01-01", "2020-02-06"):
        book.change(PublishPrice(fund="EQUITY", on=day(on), price=money(10)))
    actuary = staff.client("actuary")
    page = submit(effect(actuary, "publish_price", on="2020-03-14", price="11.5"), "confirm")
    assert page.context["gaps"] == ["There is no price between Feb 6, 2020 and Mar 14, 2020."]

    shown = effect(actuary, "correct_price", on="2020-03-14", price="11.25", reason="Typo.")
    approve(staff.client("supervisor"), submit(shown, "confirm"))
    assert "Mar 14, 2020 11.25 11.5" in text_of(actuary.get(url("fund_prices", "EQUITY")))
    assert actuary.get(url("fund_prices", "BONDS")).status_code == 404


def test_a_hold_for_a_price_leads_to_the_fund_and_ends_when_it_is_entered(staff, book):
    book.prices("2019-05", "2020-04")
    book.write("V1", "VL-WL", issued="2019-05-01", paid_to="2030-05-01")
    book.cycle("2020-06-01")
    actuary = staff.client("actuary")
    prices = actuary.get(link(actuary.get(url("index")), "Open its prices"))

    shown = submit(actuary.get(link(prices, "Enter a price")), on="2020-05-01", price="103")

    assert "1 policy was released from a hold." in text_of(submit(shown, "confirm"))


def test_a_rate_is_declared_and_corrected_and_a_bare_five_is_refused(staff, book):
    actuary, typed = staff.client("actuary"), {"product": "FPLI-65", "on": "2020-01-01"}
    assert "Write 5% or 0.05" in text_of(effect(actuary, "declare_rate", **typed, rate="5"))
    page = submit(effect(actuary, "declare_rate", **typed, rate="5%"), "confirm")
    assert "Jan 1, 2020 5%" in text_of(page)

    shown = effect(actuary, "correct_rate", **typed, rate="0.045", reason="Typo.")
    approve(staff.client("supervisor"), submit(shown, "confirm"))
    assert feeds.current().market.declared_rate("FPLI-65", day("2021-01")) == money("0.045")


def test_the_missing_cpi_hold_is_cleared_in_a_browser(sign_in, book):
    hold_two(book)
    clerk = sign_in("clerk")
    clerk.get_by_role("link", name="Declare a substitute").click()
    expect(clerk.get_by_label("Month")).to_have_value(MONTH)
    clerk.get_by_role("button", name="Show the effect").click()
    expect(clerk.get_by_text("2 of them would be released from a hold.")).to_be_visible()
    clerk.get_by_role("button", name="Send for approval").dblclick()
    expect(clerk.get_by_text("someone else must approve it")).to_be_visible()
    assert book.standing("H1").hold

    supervisor = sign_in("supervisor")
    supervisor.get_by_role("link", name="Review").click()
    supervisor.get_by_role("button", name="Approve").click()
    expect(supervisor.get_by_role("status")).to_contain_text("2 policies were released")

    clerk.get_by_role("link", name="Today").click()
    expect(clerk.get_by_text("Holds 0")).to_be_visible()
    assert (book.standing("H1").hold, Proposal.objects.count()) == (None, 1)
