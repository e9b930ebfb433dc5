"""State rules, from the form through the preview to a second person."""

from policyadmin.office.links import policy_url, url
from policyadmin.reference import feeds
from policyadmin.reference.changes import RecordRule
from tests.office.clerking import approve, link, submit, text_of
from tests.office.routes import MARKUP
from tests.support.book import day

ORDER = {"state": "AK", "setting": "grace_days", "value": "90"}


def test_a_new_rule_is_previewed_and_waits_for_a_second_person(staff, book):
    book.write("P1", "AL", issued="2015-03-20", paid_to="2020-03-20", state="AK", face=100_000)
    book.cycle("2020-05-15")
    actuary = staff.client("actuary")
    form = actuary.get(link(actuary.get(url("state_rules")), "Enter a rule"))

    shown = submit(form, **ORDER, on="2020-03-01", until="2020-07-06", citation=MARKUP)
    assert "P1 The status would be in grace, not extended term." in text_of(shown)
    proposal = submit(shown, "confirm")
    assert feeds.records("rules") == []

    approved = approve(staff.client("supervisor"), proposal)
    assert "1 policy was worked out again." in text_of(approved)
    viewer = staff.client("viewer")
    listed = viewer.get(url("state_rules"))
    assert "Alaska Grace period: 90 days Mar 1, 2020 Jul 6, 2020 Ended" in text_of(listed)
    assert "user:actuary, approved by user:supervisor" in text_of(listed)
    assert MARKUP not in listed.text
    assert "Withdraw" not in text_of(listed)
    assert "Grace period: 90 days 31 days Mar 1, 2020" in text_of(viewer.get(policy_url("P1")))


def test_a_rule_is_corrected_and_withdrawn_from_its_row(staff, book):
    book.change(RecordRule(**ORDER, on=day("2020-03-01"), until=day("2020-07-06")))
    actuary, supervisor = staff.client("actuary"), staff.client("supervisor")

    def change(action, **typed):
        form = actuary.get(link(actuary.get(url("state_rules")), action))
        approve(supervisor, submit(submit(form, reason="Amended.", **typed), "confirm"))
        return text_of(actuary.get(url("state_rules")))

    assert "Grace period: 120 days Mar 1, 2020 Jul 6, 2020" in change("Correct", value="120")
    assert "Alaska Grace period" not in change("Withdraw")


def test_a_bare_rate_is_sent_back_and_a_clerk_may_not_enter_a_rule(staff, book):
    typed = {"state": "VT", "setting": "claim_interest", "on": "2010-01-01", "value": "6"}
    shown = submit(staff.client("actuary").get(url("record_rule")), **typed)
    assert "Write 6% or 0.06" in text_of(shown)
    assert staff.client("clerk").post(url("record_rule"), typed).status_code == 403
