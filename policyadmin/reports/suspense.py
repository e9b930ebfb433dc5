"""Money that no premium has used, in the two accounts that hold it."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple

from django.db.models import Case, F, Q, Sum, When
from django.utils import timezone

from policyadmin.contracts.accounts import Account
from policyadmin.contracts.events import Entry, Fact, in_order
from policyadmin.contracts.facts import FactReversed
from policyadmin.contracts.history import History
from policyadmin.contracts.money import ZERO
from policyadmin.policies import streams
from policyadmin.reports import book
from policyadmin.reports.general_ledger import postings
from policyadmin.reports.report import Column, Report, Request, Row, Total

IN_SUSPENSE, UNMATCHED, WAITING = "policy suspense", "unmatched", "waiting for the cycle"


class _Source(NamedTuple):
    on: date
    # Empty for money that was taken on from an old system.
    reference: str


def _rows(request: Request) -> Iterator[Row]:
    """The amounts are the accounts' own, so the totals are those of the trial balance."""
    totals = dict.fromkeys((IN_SUSPENSE, UNMATCHED, WAITING), ZERO)
    for batch in book.batches(_balances(request), book.PAGE):
        histories = streams.histories([number for number, _, _ in batch], request.known_at)
        for number, in_suspense, unapplied in batch:
            history = histories[number]
            policy = history.replay(request.end).policy
            owner = (
                (policy.people.policyholder.name, policy.status.value) if policy else (None, None)
            )
            for kind, amount, sources in (
                (IN_SUSPENSE, in_suspense, _credited(history, request.end, in_suspense)),
                (WAITING if policy else UNMATCHED, unapplied, _unapplied(history, request.end)),
            ):
                if amount:
                    totals[kind] += amount
                    since = min((source.on for source in sources), default=None)
                    references = ", ".join(s.reference for s in sources if s.reference) or None
                    yield (number, kind, *owner, amount, since, references)
    for kind, total in totals.items():
        yield Total(("Total", kind, None, None, total, None, None))


def _balances(request: Request) -> Iterator[tuple[str, Decimal, Decimal]]:
    rows = (
        postings(request)
        .values_list("stream")
        .annotate(held=_credit_balance(Account.SUSPENSE), loose=_credit_balance(Account.UNAPPLIED))
        .filter(~Q(held=0) | ~Q(loose=0))
        .order_by("stream")
    )
    return ((streams.number_of(stream), held, loose) for stream, held, loose in rows.iterator())


def _credit_balance(account: str) -> Any:
    sides = When(credit=account, then=F("amount")), When(debit=account, then=-F("amount"))
    return Sum(Case(*sides), default=ZERO)


def _credited(history: History, day: date, balance: Decimal) -> list[_Source]:
    """The oldest money is used first, so what is left came from the latest receipts."""
    steps = groupby(history.entries(day), key=lambda entry: entry.position)
    receipts = [(_Source(on, cause), _left_in_suspense(step)) for (on, _, cause), step in steps]
    sources = []
    for source, left in reversed(receipts):
        if balance > 0 and left:
            sources.append(source)
            balance -= left
    return sources[::-1]


def _left_in_suspense(step: Iterable[Entry]) -> Decimal:
    """Of the step's own money. A loan repayment, for one, only passes through."""
    left = ZERO
    for entry in step:
        for moved in entry.consequence.transfers():
            if moved.credit is Account.SUSPENSE:
                left += moved.amount
            elif moved.debit is Account.SUSPENSE:
                left = max(ZERO, left - moved.amount)
    return left


def _unapplied(history: History, day: date) -> list[_Source]:
    """The facts whose cash the contract has not dealt with, less any that a reversal offsets."""
    answered = {entry.cause for entry in history.entries(day)}
    loose: dict[str, Fact] = {}
    for reference, fact in history.facts.items():
        if fact.cash and fact.on <= day and reference not in answered:
            undone = fact.reverses if isinstance(fact, FactReversed) else None
            if undone in loose:
                del loose[undone]
            elif undone is None or reference not in history.reversals_in_effect:
                loose[reference] = fact
    return [_Source(fact.on, fact.reference) for fact in in_order(loose.values())]


SUSPENSE = Report(
    "suspense",
    "Suspense",
    "Money waiting on a policy, or matched to none, with the references that it came under.",
    ("as_of", "known_at"),
    (
        Column("policy_number"),
        Column("kind"),
        Column("owner_name"),
        Column("status"),
        Column("amount", "money"),
        Column("since", "date"),
        Column("references"),
    ),
    _rows,
    # Money that came in this morning is dated after the business date.
    default_end=lambda reached: timezone.localdate(),
)
