from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.utils import timezone

from policyadmin.approvals import acting
from policyadmin.contracts.riders.waiver import WaivedPremiumsRefunded, Waiver
from policyadmin.contracts.servicing.claims import ClaimAdmitted
from policyadmin.demo import book as demo
from policyadmin.demo import figures
from policyadmin.demo.generator import SHOWPIECE
from policyadmin.policies.models import PolicyState, QueueItem
from policyadmin.reference.changes import Substitute
from policyadmin.refusal import Refusal
from tests.reports.rows import picked, report
from tests.support.book import day


def test_a_small_book_is_an_ordinary_morning_and_its_reports_agree(book):
    today = timezone.localdate()
    demo.update_figures()
    demo.write(today, 120)

    run = book.cycle(today)

    assert (run.issued, run.held, run.refused) == (120, 2, 2)
    assert demo.held_for_the_gap() == 2
    assert QueueItem.objects.filter(closed_at=None).count() == 2
    assert PolicyState.objects.filter(payable__gt=0).count() <= 3
    assert set(PolicyState.objects.values_list("claim", flat=True)) == {"", "reported", "approved"}
    # 100,000 × 219.964 ÷ 203.5 in 2008, kept in 2009 when the index fell.
    risen, kept = book.view(SHOWPIECE).years[2:4]
    assert (risen.death_benefit, kept.death_benefit, kept.decided_by) == (108090, 108090, "ratchet")

    running, waiting = (Waiver.of(book.view(number).policy) for number in ("100015", "100016"))
    assert running.has_qualified and waiting.waiting
    (refund,) = book.consequences("100015", WaivedPremiumsRefunded)
    standing = book.standing("100015")
    assert (refund.amount, standing.payable, standing.overpaid) == (standing.annual_premium, 0, 0)
    assert book.consequences("100017", ClaimAdmitted)[0].rider_benefit == 100_000

    for start in (day("1990-01-01"), today - timedelta(days=365)):
        assert picked(report("exhibit", start=start)[-1:], "policies", "amount") == [("0", "0.00")]
    balances = {row["account_name"]: row["closing_balance"] for row in report("trial-balance")}
    assert balances[None] == 0
    assert (
        balances["Policy loans"] == sum(row.loan_balance for row in PolicyState.objects.all()) > 0
    )
    assert balances["Unapplied cash"] == -report("suspense")[-2]["amount"] < 0

    demo.open_accounts()
    demo.leave_approvals(today)
    for proposal in (proposals := list(acting.pending())):
        acting.approve(User.objects.get(username="supervisor"), proposal.pk)
    demo.leave_approvals(today)
    assert (len(proposals), acting.pending().count()) == (2, 0)

    book.change(Substitute(series=figures.CPI_U, month=figures.NEVER_PUBLISHED))
    assert book.cycle(today).held == 0


def test_owners_go_on_paying_while_the_demo_is_shut(book):
    today = timezone.localdate()
    shut = today - timedelta(days=200)
    demo.update_figures()
    demo.write(shut, 60)
    book.cycle(shut)
    paying = set(PolicyState.objects.filter(status="in_force").values_list("number", flat=True))

    demo.keep_paying(today)
    demo.keep_paying(today)
    run = book.cycle(today)

    rows = PolicyState.objects.filter(number__in=paying)
    assert len(paying) > 40
    assert not rows.filter(status__in=["lapsed", "extended_term", "cancelled"]).exists()
    assert (run.refused, QueueItem.objects.count()) == (0, 2)


def test_each_opening_gives_the_accounts_a_new_password(db):
    first, second = demo.open_accounts(), demo.open_accounts()

    clerk = User.objects.get(username="clerk")
    assert (clerk.check_password(first), clerk.check_password(second)) == (False, True)


def test_the_demo_will_not_touch_any_other_home(book):
    book.write("REAL", "AL", issued="2020-01-01")

    with pytest.raises(Refusal, match="only in its own home"):
        call_command("demo", "--reset", "--port", "0")

    assert demo.size() == 1
