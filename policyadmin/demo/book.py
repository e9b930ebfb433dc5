"""Putting the demo into a database. Each step is whole or not at all, and safe to repeat."""

from collections.abc import Iterator
from datetime import date

from django.conf import settings
from django.db import transaction

from policyadmin.access import accounts
from policyadmin.access.accounts import Role
from policyadmin.approvals import acting
from policyadmin.approvals.models import Proposal
from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.facts import ClaimApproved, PaymentReceived, PayoutMade
from policyadmin.demo import figures
from policyadmin.demo.generator import SEED, generate
from policyadmin.demo.story import Story
from policyadmin.policies import admission, queues, revising, store
from policyadmin.policies.admission import Submission
from policyadmin.policies.models import PolicyListing, PolicyState
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date

RECORDER = "demo"
USERS = {"admin": Role.ADMINISTRATOR, "clerk": Role.CLERK, "supervisor": Role.SUPERVISOR}


def size() -> int:
    return PolicyListing.objects.count()


def held_for_the_gap() -> int:
    """How many policies wait for the month that was never published."""
    gap = (figures.CPI_U, figures.NEVER_PUBLISHED)
    return sum(count for hold, count, _ in queues.holds() if (hold.source, hold.figure_for) == gap)


def update_figures() -> None:
    with revising.revising(RECORDER, confirmed=True) as editor:
        figures.add_figures(editor)
    with revising.revising(f"{RECORDER} (simulated prices)", confirmed=True) as editor:
        figures.add_prices(editor)


def write(today: date, policies: int) -> None:
    _record(generate(feeds.current(), today, policies))


def keep_paying(today: date) -> None:
    """Record what owners have paid since the last cycle, or the next would lapse the book."""
    if (reached := business_date()) and reached < today:
        _record(list(_payments(reached + DAY, today)))


@transaction.atomic
def open_accounts() -> str:
    """Give every demo account one new password, and return it."""
    password = accounts.generate_password()
    existing = {user.username for user in accounts.everyone()}
    for name, role in USERS.items():
        if name in existing:
            accounts.set_password(name, password, RECORDER)
            accounts.set_enabled(name, True, RECORDER)
        else:
            accounts.add(name, role, password, RECORDER)
    return password


@transaction.atomic
def leave_approvals(today: date) -> None:
    """Once only, have the clerk put a claim and a large payout to a second person."""
    if Proposal.objects.exists():
        return
    clerk, rows = accounts.find("clerk"), PolicyState.objects.order_by("number")
    if row := rows.filter(claim="reported").first():
        approval = ClaimApproved(reference=f"CA-{row.number}", on=today)
        acting.transact(clerk, [Submission(row.number, approval)])
    if row := rows.filter(payable__gt=settings.APPROVAL_LIMIT).first():
        payee = row.policy.owner_name
        payout = PayoutMade(reference=f"PM-{row.number}", on=today, amount=row.payable, payee=payee)
        acting.transact(clerk, [Submission(row.number, payout)])


def _payments(start: date, today: date) -> Iterator[Submission]:
    data = feeds.current()
    for working in store.working_copies(PolicyState.objects.filter(stalled=False)):
        policy = working.snapshot.policy
        # A fact that waits may be one of these very payments, from a start that was cut short.
        if policy is None or not policy.as_written or working.snapshot.waiting:
            continue
        assert policy.position is not None
        story = Story(
            working.number, policy, max(start, policy.position[0] + DAY), today, data, SEED
        )
        if policy.overdue > policy.suspense:
            story.tell(PaymentReceived, start, amount=policy.overdue - policy.suspense)
        story.pay_until(today)
        yield from (Submission(working.number, fact) for fact in story.facts)


def _record(submissions: list[Submission]) -> None:
    for refusal in admission.record(submissions, RECORDER).refused.values():
        raise refusal
