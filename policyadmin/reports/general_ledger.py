"""The journal and the trial balance."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery, Sum

from policyadmin.contracts.money import ZERO
from policyadmin.ledger.models import LedgerEvent, Posting
from policyadmin.policies.streams import number_of
from policyadmin.reports.chart import Heading, chart
from policyadmin.reports.report import Column, Report, Request, Row, Total, money

_DATES = {"effective": "effective_date", "booked": "booked_on"}
_PARAMETERS = ("start", "end", "known_at", "by")
_ACCOUNT = (Column("account_code"), Column("account_name"))


def postings(request: Request) -> QuerySet[Posting]:
    """All that were known, up to the request's last day."""
    rows = Posting.objects.filter(**{f"{_DATES[request.by]}__lte": request.end})
    return rows.filter(recorded_at__lte=request.known_at) if request.known_at else rows


def _in_period(request: Request) -> Q:
    return Q(**{f"{_DATES[request.by]}__gte": request.start})


def _journal(request: Request) -> Iterator[Row]:
    headings = chart()
    event = LedgerEvent.objects.filter(stream=OuterRef("stream"), sequence=OuterRef("sequence"))
    rows = (
        postings(request)
        .filter(_in_period(request))
        .annotate(**{name: Subquery(event.values(name)) for name in ("name", "reference", "key")})
        .order_by(_DATES[request.by], "stream", "sequence", "line")
    )
    return (line for row in rows.values().iterator() for line in _lines(row, headings))


def _lines(row: Mapping[str, Any], headings: dict[str, Heading]) -> Iterator[Row]:
    # A fact has a reference of its own, and a consequence's key ends with that of its fact.
    reference = row["reference"] or (row["key"] or "").partition(":")[2] or None
    dates, number = (row["effective_date"], row["booked_on"]), number_of(row["stream"])
    entry = (*dates, number, row["sequence"], row["name"], reference)
    yield (*entry, *headings[row["debit"]], row["amount"], None)
    yield (*entry, *headings[row["credit"]], None, row["amount"])


def _trial_balance(request: Request) -> Iterator[Row]:
    headings, period = chart(), _in_period(request)
    opening, debits, credits = (defaultdict[Heading, Decimal](lambda: ZERO) for _ in range(3))
    flows = postings(request).values_list("debit", "credit")
    for debit, credit, earlier, moved in flows.annotate(
        earlier=Sum("amount", filter=~period, default=ZERO),
        moved=Sum("amount", filter=period, default=ZERO),
    ):
        opening[headings[debit]] += earlier
        opening[headings[credit]] -= earlier
        debits[headings[debit]] += moved
        credits[headings[credit]] += moved
    lines = {
        head: (
            opening[head],
            debits[head],
            credits[head],
            opening[head] + debits[head] - credits[head],
        )
        for head in sorted(set(headings.values()))
    }
    yield from ((*head, *figures) for head, figures in lines.items())
    yield Total(("Total", None, *map(sum, zip(*lines.values(), strict=True))))


JOURNAL = Report(
    "journal",
    "Journal",
    "Every posting in a period, as a debit line and a credit line, for the general ledger.",
    _PARAMETERS,
    (
        Column("effective_date", "date"),
        Column("booked_on", "date"),
        Column("policy_number"),
        Column("sequence", "count"),
        Column("event"),
        Column("reference"),
        *_ACCOUNT,
        *money("debit", "credit"),
    ),
    _journal,
)

TRIAL_BALANCE = Report(
    "trial-balance",
    "Trial balance",
    "Each account's balance before and after a period. A credit balance is negative.",
    _PARAMETERS,
    (*_ACCOUNT, *money("opening_balance", "debits", "credits", "closing_balance")),
    _trial_balance,
)
