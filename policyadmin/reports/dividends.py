"""A period's dividends, by product and by what was done with them.

The lines come from the policies' events, and the account's figure from the postings. Neither is
worked out from the other, so the last line is a check.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Q, Sum

from policyadmin.contracts.accounts import Account
from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.riders.dividends.events import DividendCredited, DividendsRestored
from policyadmin.labels import label_of
from policyadmin.reports import book
from policyadmin.reports.general_ledger import postings
from policyadmin.reports.report import Column, Report, Request, Row, Total

_USES = {
    "paid": "Paid in cash",
    "premium_credit": "Applied to premiums",
    "accumulated": "Left to accumulate",
    "additions_cost": "Bought paid-up additions",
    "term_cost": "Bought one-year term",
    "to_loan": "Repaid loans",
}


def _uses(consequence: Consequence) -> Iterator[tuple[str, Decimal]]:
    """A dividend from before a policy was taken on was the old system's expense."""
    if isinstance(consequence, DividendCredited) and not consequence.taken_on:
        yield from ((use, getattr(consequence, name)) for name, use in _USES.items())
    elif isinstance(consequence, DividendsRestored):
        yield "Given up on reinstatement", -consequence.released
    for extra in getattr(consequence, "extras", ()):
        if extra.account == Account.DIVIDENDS:
            yield label_of(extra.kind), extra.amount


def _rows(request: Request) -> Iterator[Row]:
    request.require_processed()
    counts = Counter[tuple[str, str]]()
    amounts: dict[tuple[str, str], Decimal] = defaultdict(lambda: ZERO)
    for dossier in book.dossiers(max(request.start, date.min + DAY) - DAY, request.known_at):
        if not (terms := dossier.history and dossier.history.last_issue()):
            continue
        for entry in dossier.entries(request.end):
            for use, amount in _uses(entry.consequence) if entry.on >= request.start else ():
                if amount:
                    counts[terms.product, use] += 1
                    amounts[terms.product, use] += amount
    for line in sorted(counts):
        yield (*line, counts[line], amounts[line])
    total, booked = sum(amounts.values(), ZERO), _charged_to_the_account(request)
    yield Total(("Total", "All uses", counts.total(), total))
    yield Total(("Total", "In the general ledger", None, booked))
    yield Total(("Total", "Unexplained", None, booked - total))


def _charged_to_the_account(request: Request) -> Decimal:
    sums = (
        postings(request)
        .filter(effective_date__gte=request.start)
        .aggregate(
            debits=Sum("amount", filter=Q(debit=Account.DIVIDENDS), default=ZERO),
            credits=Sum("amount", filter=Q(credit=Account.DIVIDENDS), default=ZERO),
        )
    )
    return sums["debits"] - sums["credits"]


DIVIDENDS = Report(
    "dividends",
    "Dividends",
    "A period's dividends by product and use, checked against the general ledger.",
    ("start", "end", "known_at"),
    (Column("product"), Column("use"), Column("count", "count"), Column("amount", "money")),
    _rows,
)
