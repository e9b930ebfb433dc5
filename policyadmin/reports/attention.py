"""What needs a person now: premiums overdue, policies held, and the clerks' queue."""

from collections.abc import Iterator

from django.db.models import OuterRef, QuerySet, Subquery, TextField, Value
from django.db.models.functions import Concat

from policyadmin.contracts.holds import PolicyHeld
from policyadmin.contracts.law import Rules
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.servicing import grace
from policyadmin.ledger.models import LedgerEvent
from policyadmin.policies import queues
from policyadmin.policies.models import QueueItem
from policyadmin.policies.streams import PREFIX
from policyadmin.reference import feeds
from policyadmin.reports import book
from policyadmin.reports.report import Column, Report, Request, Row, Total, money

_POLICY = (Column("policy_number"), Column("product"))
_QUEUE = (Column("policy_number"), Column("date", "date"), Column("reference"))


def _overdue(request: Request) -> Iterator[Row]:
    data, today, total = feeds.current(), request.end, ZERO
    rows = queues.lapsing().filter(next_premium__lt=today)
    for number, policy in book.cached(rows.order_by("cover_ends", "number")):
        if not policy.unpaid:
            continue
        due, rules = policy.unpaid[0].due, data.rules(policy.terms)
        total += policy.overdue
        yield (
            *(number, policy.terms.product, policy.people.billed.name),
            *(due, (today - due).days, grace.last_day(policy, rules)),
            *(policy.overdue, policy.suspense),
            "yes" if policy.automatic_premium_loan else "no",
            grace_note(policy, rules),
        )
    yield Total(("Total", None, None, None, None, None, total, None, None, None))


def grace_note(policy: Policy, rules: Rules) -> str | None:
    """Why an unpaid premium's grace has no last day yet, if it has none."""
    if grace.last_day(policy, rules):
        return None
    unwarned = " and the ".join(role.replace("_", " ") for role in grace.unwarned(policy))
    days = rules.on(policy.unpaid[0].due).lapse_notice_days
    return f"Grace cannot end until {days} days after a warning is sent to the {unwarned}."


def _holds(request: Request) -> Iterator[Row]:
    stream = Concat(Value(PREFIX), OuterRef("number"), output_field=TextField())
    held = LedgerEvent.objects.filter(stream=stream, name=PolicyHeld.__name__).order_by("-sequence")
    rows = queues.held().order_by("number")
    return (
        rows.annotate(held_at=Subquery(held.values("effective_date")[:1]))
        .values_list("number", "policy__product", "policy__insured_name", "held_at", "hold")
        .iterator()
    )


def _open_items() -> QuerySet[QueueItem]:
    return queues.open_items().order_by("on", "number", "sequence")


def _queue(request: Request) -> Iterator[Row]:
    for item in _open_items().iterator():
        kind = "refused" if item.refused else "alert"
        yield (item.number, item.on, item.reference or None, kind, item.matter)


def _refused(request: Request) -> Iterator[Row]:
    refused = _open_items().filter(refused=True)
    return refused.values_list("number", "on", "reference", "matter").iterator()


OVERDUE = Report(
    "overdue",
    "Overdue premiums",
    "Premiums unpaid after their due date, those nearest the end of their grace first.",
    (),
    (
        *_POLICY,
        Column("payer_name"),
        Column("due_date", "date"),
        Column("days_overdue", "count"),
        Column("grace_ends", "date"),
        *money("overdue", "suspense"),
        Column("automatic_loan"),
        Column("note"),
    ),
    _overdue,
)

HOLDS = Report(
    "holds",
    "Policies on hold",
    "Each policy that the cycle cannot take further, and what it is waiting for.",
    (),
    (*_POLICY, Column("insured_name"), Column("held_at", "date"), Column("reason")),
    _holds,
)

QUEUE = Report(
    "queue",
    "Clerks' queue",
    "Everything that a contract has refused or raised, and no one has yet dealt with.",
    (),
    (*_QUEUE, Column("kind"), Column("matter")),
    _queue,
)

REFUSED = Report(
    "refused",
    "Refused transactions",
    "The transactions in the clerks' queue that a contract refused, each with its reason.",
    (),
    (*_QUEUE, Column("reason")),
    _refused,
)
