"""A book that release 0.1.0 got wrong: the upgrade is quiet, and the report finds each wrong.

`wronged/make.sh` made it, from the files beside it. Its business date is March 10, 2026.
"""

import zipfile
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import call_command
from msgspec.structs import replace

from policyadmin.contracts import facts
from policyadmin.contracts.hindsight import review
from policyadmin.contracts.people import Address
from policyadmin.ledger.models import LedgerEvent, Posting
from policyadmin.notices import making, warnings_sent
from policyadmin.notices.models import Notice
from policyadmin.office.links import policy_url, url
from policyadmin.policies import queues, upkeep
from policyadmin.policies.models import PolicyState
from policyadmin.refusal import Refusal
from tests.office.clerking import link, submit, text_of
from tests.reports.rows import picked, report
from tests.support.book import TESTER, Book, day
from tests.support.staff import Staff

pytestmark = pytest.mark.django_db(transaction=True)

BACKUP = Path(__file__).with_name("wronged") / "book.zip"
WRONGED = {
    *("ABOVE-FACE", "FORGIVEN", "DIED-IN-GRACE", "NEVER-PAID", "OVERLENT", "HELD", "RETURNED"),
    *("UNWARNED", "SUNDAY", "KEPT", "IN-PARTS", "SUNK"),
}
ORDINARY = ("PLAIN", "INDEXED", "VARIABLE", "BORROWER")


@pytest.fixture
def old(broker):
    call_command("restore", str(BACKUP))
    return Book()


def stored_rows(model):
    with zipfile.ZipFile(BACKUP) as file:
        return len(file.read(f"tables/{model._meta.db_table}.tsv").splitlines())


def statuses():
    return dict(PolicyState.objects.values_list("number", "status"))


def listed():
    return [row for row in report("rule-changes") if row["policy_number"] != "Total"]


def test_the_upgrade_changes_no_result_and_tells_of_nothing_past(old):
    before = statuses()
    assert {before[number] for number in ("HELD", "RETURNED", "UNWARNED", "SUNDAY")} == {"lapsed"}
    for night in ("2026-03-10", "2026-03-11"):
        assert old.cycle(night).held == 0
        making.make_all()

    assert statuses() == before
    assert Posting.objects.count() == stored_rows(Posting)
    assert set(LedgerEvent.objects.filter(rules=2).values_list("name", flat=True)) == {
        "WarningCounted"
    }
    # A letter that was still to go may be made afresh, and there is no other.
    notices, stored = list(Notice.objects.order_by("pk")), stored_rows(Notice)
    owed = {(notice.number, notice.topic) for notice in notices[:stored] if not notice.sent_at}
    assert {(notice.number, notice.topic) for notice in notices[stored:]} <= owed
    assert old.standing("FORGIVEN", "2020-05-01").death_benefit == 100_000
    assert old.faults() == []

    # Grace that was still running follows the new rules. Both warnings went on March 5, and thirty
    # days later is a Saturday. The first premium has 90 days from February 20.
    assert picked(report("overdue")[:-1], "policy_number", "grace_ends") == [
        ("GRACE-CA-LOST", None),
        ("GRACE-CA", "2026-04-04"),
        ("GRACE-NY", "2026-04-06"),
        ("IN-PARTS", "2026-04-20"),
        ("GRACE-FIRST", "2026-05-21"),
    ]
    old.cycle("2026-04-05")
    now = statuses()
    assert (now["GRACE-NY"], now["GRACE-CA-LOST"]) == ("in_grace", "in_grace")
    assert now["GRACE-CA"] not in ("in_grace", "in_force")
    # The debt had long passed the value, and its owner has the full notice from the first test.
    assert old.view("SUNK").policy.loan.deadline == day("2026-05-02")
    assert picked(report("kept-money"), "policy_number", "amount") == [
        ("SUNDAY", "1300.00"),
        ("KEPT", "210.00"),
        ("Total", "1510.00"),
    ]
    assert old.faults() == []


def test_late_facts_hold_only_a_policy_whose_results_differ(old):
    for number in (*ORDINARY, "FORGIVEN"):
        policy = old.view(number).policy
        moved = replace(policy.people.insured, address=Address("1 New St", "Erie", "PA", "16501"))
        old.load(number, facts.PersonUpdated, policy.terms.on, person=moved)
    old.cycle("2026-03-11")
    for number in ("PLAIN", "BORROWER"):
        old.load(number, facts.DeathReported, "2025-08-01")
    old.reverse("INDEXED", "INDEXED-P", "2026-03-12")
    old.cycle("2026-03-12")

    assert [state.number for state in queues.held()] == ["FORGIVEN"]
    assert old.standing("BORROWER").status == "death_claim"
    assert old.standing("INDEXED").grace_ends == day("2026-04-11")
    assert old.faults() == []


def test_the_report_finds_each_wrong_and_writes_nothing(old, monkeypatch):
    events, rows = LedgerEvent.objects.count(), listed()
    assert LedgerEvent.objects.count() == events
    assert {row["policy_number"] for row in rows} == WRONGED

    claims = [row for row in rows if row["figure"] == "claim proceeds"]
    assert picked(claims, "policy_number", "since", "recorded", "corrected", "against") == [
        # 250,000 and the premium of 1,300 for the 49 of its 92 days that had not run.
        ("SUNDAY", "2025-06-09", "0.00", "250692.39", "owner"),
        # Less 1,300 for 62 of 91 days.
        ("UNWARNED", "2025-06-10", "0.00", "249114.29", "owner"),
        # 100,000 less 3,000 for 45 of 365 days.
        ("HELD", "2026-02-16", "0.00", "99630.14", "owner"),
        ("NEVER-PAID", "2020-03-30", "97976.76", "0.00", "company"),
        ("ABOVE-FACE", "2024-03-02", "183130.71", "100000.00", "company"),
        # Less 24,000 and a year's interest at 8%.
        ("FORGIVEN", "2020-04-02", "100000.00", "74080.00", "company"),
        ("DIED-IN-GRACE", "2020-03-05", "97976.76", "99977.83", "owner"),
    ]
    by_figure = {(row["policy_number"], row["figure"]): row for row in rows}
    assert by_figure["KEPT", "made payable"]["difference"] == 210
    assert by_figure["OVERLENT", "loan"]["corrected"] == Decimal("4215.31")
    assert by_figure["SUNK", "status"]["corrected_status"] == "lapsed"
    assert "through April 8, 2026" in by_figure["RETURNED", "status"]["cause"]
    totals = [row for row in report("rule-changes") if row["policy_number"] == "Total"]
    assert picked(totals[:1], "figure", "against", "difference") == [
        ("claim proceeds", "owner", "601437.89")
    ]
    assert report("rule-changes", policy="PLAIN") == []

    real = review.differences

    def failing(then, *rest):
        assert then.policy.terms.reference != "issue:HELD"
        return real(then, *rest)

    monkeypatch.setattr(review, "differences", failing)
    *others, last = listed()
    assert (last["policy_number"], last["figure"]) == ("HELD", "not compared")
    assert {row["policy_number"] for row in others} == WRONGED - {"HELD"}


def test_a_listed_policy_is_put_right_as_the_report_said(old, capsys):
    rows, events = listed(), LedgerEvent.objects.count()
    call_command("rebuild", "HELD", "--accept-rules", "Agreed.", "--dry-run")
    assert "99,630.14" in "".join(capsys.readouterr())
    with pytest.raises(Refusal, match="change none of its figures"):
        upkeep.accept_rules("WARNED", "Agreed.", TESTER, warnings_sent.of_policy("WARNED"))
    assert LedgerEvent.objects.count() == events

    staff = Staff()
    clerk, supervisor = staff.client("clerk"), staff.client("supervisor")
    assert "2 policies from before the upgrade" in text_of(clerk.get(url("index")))
    compared = link(clerk.get(url("report", "rule-changes", format="page")), "UNWARNED")
    assert "249,114.29" in text_of(clerk.get(compared))
    assert clerk.post(url("accept_rules", "UNWARNED"), {"reason": "Mine."}).status_code == 403
    form = supervisor.get(link(supervisor.get(compared), "Put it right"))
    assert "249,114.29" in text_of(submit(form, reason="No warning was sent."))
    call_command("rebuild", *WRONGED - {"UNWARNED"}, "--accept-rules", "Agreed.")
    old.cycle("2026-03-11")

    for row in rows:
        view = old.view(row["policy_number"])
        # A redo never ends a policy over a test of which its owner was not warned.
        status = "in_force" if view.number == "SUNK" else row["corrected_status"]
        assert (view.standing.status, view.standing.hold) == (status, None)
        if row["figure"] == "claim proceeds":
            assert view.policy.claim.proceeds == row["corrected"]
    assert old.standing("RETURNED").grace_ends == day("2026-04-08")
    assert old.standing("KEPT").payable == 210
    assert (listed(), queues.money_kept().exists()) == ([], False)
    assert "Compare with" not in text_of(clerk.get(policy_url("KEPT")))
    assert making.make_all()["failed"] == 0
    assert old.faults() == []


def test_an_auditor_sees_the_warnings_of_lapses_from_before_the_upgrade(old):
    rows = {row["policy_number"]: row for row in report("lapses", start="2025-01-01")}
    assert set(rows) == {"HELD", "KEPT", "RETURNED", "SUNDAY", "UNWARNED", "WARNED"}
    said = ("addressee", "address", "channel", "sent_on", "announced_last_day", "last_day")
    assert picked([rows["WARNED"]], *said) == [
        ("Max Wren", "3 Bay St, Fresno, CA 93701", "print", "2025-05-11", *["2025-06-09"] * 2)
    ]
    assert rows["UNWARNED"]["note"] == "No warning was sent to the owner."
    assert rows["KEPT"]["note"].startswith("No warning was owed")
