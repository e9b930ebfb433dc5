"""Each item in the work queue leads to what clears it."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from policyadmin.approvals import acting
from policyadmin.contracts import facts, redo
from policyadmin.contracts.people import People, Person
from policyadmin.contracts.settings import Servicing
from policyadmin.notices import making
from policyadmin.office import queue
from policyadmin.office.home.freshness import freshness
from policyadmin.office.links import policy_url, url
from policyadmin.policies import rule_changes, streams, transactions
from policyadmin.reference import feeds
from policyadmin.reference.changes import CorrectIndex
from tests.office.clerking import approve, confirm, link, submit, text_of
from tests.support.book import CPI_W, day, money

TERMS = {"issued": "2015-05-10", "premium": 600}


@pytest.fixture
def clerk(book, staff):
    book.write("G1", "AL", paid_to="2020-05-10", **TERMS)
    book.cycle("2020-06-01")
    return staff.client("clerk")


def follow(client, *texts):
    page = client.get(url("index"))
    for text in texts:
        page = client.get(link(page, text))
    return page


def waiting(client):
    return {g.section.name: g.count for g in follow(client).context["queue"] if g.table}


def test_an_empty_book_has_a_home_page(staff):
    said = text_of(follow(staff.client("viewer")))
    assert "Not set" in said
    assert "No cycle has been run yet." in said


def test_a_late_cycle_shows(clerk):
    assert "Business date Jun 1, 2020" in text_of(follow(clerk))
    assert "Last run Late" in text_of(follow(clerk))


def test_a_payment_clears_a_policy_near_lapse(clerk):
    assert "A premium is unpaid Jun 10, 2020" in text_of(follow(clerk))
    confirm(submit(follow(clerk, "Take a payment"), amount="600"))
    assert waiting(clerk) == {}


def test_unmatched_money_is_moved_by_one_person(clerk, book):
    book.pay("GI", "2020-05-20", 600)
    form = follow(clerk, "Place or refund", "Move to another policy")
    assert "There is no policy G2." in text_of(submit(form, number="G2", reason="Misread"))
    confirm(submit(form, number="G1", reason="Misread"))
    assert book.standing("G1").paid_to_date == day("2021-05-10")
    assert waiting(clerk) == {}


def test_unmatched_money_is_refunded_by_two(clerk, staff, book):
    book.pay("GI", "2020-05-20", 600)
    sent = confirm(
        submit(follow(clerk, "Place or refund", "Refund to the sender"), reason="Not ours")
    )
    assert waiting(clerk).keys() == {"approvals", "unmatched", "lapsing"}
    approve(staff.client("supervisor"), sent)
    assert waiting(clerk).keys() == {"lapsing"}


def test_a_refused_transaction_is_closed_with_a_note(clerk, book):
    book.load("G1", facts.LoanRequested, "2020-06-01", amount=90_000)
    book.cycle("2020-06-01")
    form = follow(clerk, "Review the refusal")
    assert "The owner asked to borrow $90,000.00." in text_of(form)
    submit(form, note="Told the owner.")
    assert "refused" not in waiting(clerk)
    assert "by user:clerk: Told the owner." in text_of(clerk.get(form.request["PATH_INFO"]))


def test_holds_are_grouped_by_cause_and_lead_to_a_substitute(clerk, book):
    book.index("2015-01", "2019-12")
    for number in ("H1", "H2"):
        book.write(number, paid_to="2030-05-10", **TERMS)
    book.cycle("2020-06-01")
    month = book.view("H1").contract.settings.month_for(day("2020-05-10"))
    assert waiting(clerk)["holds"] == "1"
    assert link(follow(clerk), "Declare a substitute").endswith(f"={CPI_W}&month={month:%Y-%m}")
    assert [p.number for p in follow(clerk, "2 policies").context["cl"].result_list] == ["H1", "H2"]


def test_a_hold_for_a_price_leads_to_the_fund(clerk, book):
    book.write("V1", "VL-WL", **TERMS)
    book.cycle("2020-06-01")
    assert "EQUITY" in text_of(follow(clerk, "Open its prices"))


def test_a_hold_for_changed_rules_is_for_a_supervisor_to_clear(clerk, staff, book, monkeypatch):
    for module in (redo, streams, rule_changes):
        monkeypatch.setattr(module, "RULES_VERSION", module.RULES_VERSION + 1)
    monkeypatch.setattr(Servicing, "modal_premium", lambda *_: money("590.00"))
    book.pay("G1", "2019-01-01", 5)
    book.cycle("2020-06-01")
    assert "Review the rules" not in text_of(follow(clerk))
    submit(follow(staff.client("supervisor"), "Review the rules"), reason="It was overcharged.")
    assert "holds" not in waiting(clerk)
    assert book.standing("G1").overdue_premium == 590


def test_a_correction_is_approved_after_its_effect_is_shown(staff, book):
    book.index("2015-01", "2020-12")
    book.write("P1", paid_to="2030-05-10", **TERMS)
    book.cycle("2020-06-01")
    month = book.view("P1").years[-1].index_month
    change = CorrectIndex(series=CPI_W, month=month, value=money(102), reason="Misread.")
    acting.change_reference(staff.user("actuary"), change, confirmed=True)

    page = follow(staff.client("supervisor"), "Review")
    assert "1 policy would change: death benefits by $200.00" in text_of(page)
    submit(page, "approve")
    assert book.standing("P1").death_benefit == 10_200


def test_an_approver_sees_the_new_quote_or_declines_and_a_viewer_does_neither(clerk, staff, book):
    paid = book.post("G1", facts.PaymentReceived, "2020-06-01", amount=600).facts[0].reference
    acting.transact(staff.user("clerk"), transactions.reversal("R", paid, day("2020-06-01"), "NSF"))
    page = follow(staff.client("supervisor"), "Review")
    book.post("G1", facts.PaymentReceived, "2020-06-01", amount=7)

    assert "The policy has changed since it was quoted." in text_of(submit(page, "approve"))
    for sent in ({"approve": ""}, {"note": "No."}):
        assert staff.client("viewer").post(page.request["PATH_INFO"], sent).status_code == 403
    assert "by supervisor Reason It cleared." in text_of(submit(page, note="It cleared."))
    assert book.standing("G1").paid_to_date == day("2021-05-10")


def test_data_is_behind_once_the_next_figure_is_overdue(book):
    book.index("2020-01", "2020-03")
    book.prices("2020-01", "2020-05")

    def behind(today):
        return [feed.behind for feed in freshness(feeds.current().market, today)]

    assert behind(date(2020, 5, 8)) == [False, False]
    assert behind(date(2020, 5, 31)) == [False, True]
    assert behind(date(2020, 6, 1)) == [True, True]


def grow(book, staff, batch):
    """More of everything that a page lists: on the book, in each queue, and on G1."""
    people = People(Person("G1:insured", "Insured G1"))
    for n in batch:
        book.write(f"grace{n}", "AL", paid_to="2020-05-10", people=people, **TERMS)
        book.write(f"held{n}", issued=f"{2000 + n}-05-10")
        for name, fact in (("died", facts.DeathReported), ("ended", facts.SurrenderRequested)):
            book.write(f"{name}{n}", "AL", paid_to="2021-05-10", **TERMS)
            book.load(f"{name}{n}", fact, "2020-05-20")
            book.pay(f"{name}{n}", "2020-05-21", 5)
        book.pay(f"nobody{n}", "2020-05-20", 5)
        book.load("G1", facts.LoanRequested, "2020-05-20", amount=90_000)
        reversal = transactions.reversal(
            f"undo{n}", book.pay("G1", "2020-05-20", 5), day("2020-06"), "NSF"
        )
        acting.transact(staff.user("clerk", f"clerk{n}"), reversal)
    book.cycle("2020-06-01")
    making.make_all()


def test_queries_do_not_grow_with_rows(clerk, staff, book, monkeypatch):
    pinned = {
        url("index"): 36,
        url("policies_policy_changelist"): 10,
        url("policies_policy_changelist", q="e", status="in_grace"): 14,
        policy_url("G1"): 18,
        url("person", "G1:insured"): 14,
        url("queue", "claims"): 9,
        url("proposals"): 10,
        url("accounts"): 12,
    }
    client = staff.client("administrator")

    def queries(address):
        client.get(address)
        with CaptureQueriesContext(connection) as made:
            assert client.get(address).status_code == 200
        return len(made)

    for batch in (range(1), range(1, 8)):
        grow(book, staff, batch)
        assert {address: queries(address) for address in pinned} == pinned

    monkeypatch.setattr(queue, "MOST_COUNTED", 6)
    assert set(waiting(client).values()) == {"6+"}
    assert follow(client).text.count("Place or refund") == 5
