"""A policy's postings, newest first."""

from typing import Any

from django.http import HttpRequest

from policyadmin.ledger.models import Posting
from policyadmin.office.panels import panel
from policyadmin.office.parts.cells import Link
from policyadmin.office.parts.tables import Paged, Right, Table
from policyadmin.office.policy.ledger import entry_url, last_day
from policyadmin.policies.streams import stream_of
from policyadmin.policies.viewing import PolicyView


@panel("money", "Money", "office/policy/paged.html", order=50)
def money(request: HttpRequest, view: PolicyView) -> dict[str, Any]:
    postings = Posting.objects.filter(
        stream=stream_of(view.number),
        sequence__lte=len(view.history.records),
        effective_date__lte=last_day(request, view),
    )
    newest_first = postings.order_by("-effective_date", "-sequence", "-line")
    page = Paged(request, newest_first, 10, name="money", anchor="money")
    rows = [
        [
            posting.effective_date,
            posting.booked_on,
            _account(posting.debit),
            _account(posting.credit),
            posting.amount,
            Link(f"Entry {posting.sequence}", entry_url(request, posting.sequence)),
        ]
        for posting in page.rows
    ]
    headings = ["Effective", "Booked", "Debit", "Credit", Right("Amount"), Right("Cause")]
    return {"table": Table(headings, rows, "No money has moved."), "page": page}


def _account(name: str) -> str:
    return name.replace("_", " ").capitalize()
