"""The stored policies that today's rules would have treated otherwise, and by how much."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from django.db import Error

from policyadmin.contracts.facts import WarningSent
from policyadmin.contracts.hindsight.differences import FIGURES, Difference
from policyadmin.contracts.hindsight.review import LOAN, Review
from policyadmin.contracts.money import ZERO
from policyadmin.notices import warnings_sent
from policyadmin.plurals import counted
from policyadmin.policies import rule_changes, store
from policyadmin.policies.models import PolicyListing
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.reference.business_date import PastDates
from policyadmin.refusal import Refusal
from policyadmin.reports import book
from policyadmin.reports.report import Column, Report, Request, Row, Total, money

logger = logging.getLogger(__name__)

NOT_COMPARED = "not compared"


class _Listed(NamedTuple):
    number: str
    product: str
    # The reason, for a policy that could not be compared.
    review: Review | str

    @property
    def order(self) -> tuple[bool, Decimal, str]:
        if isinstance(self.review, str):
            return (True, ZERO, self.number)
        amounts = (abs(finding.difference.amount or ZERO) for finding in self.review.findings)
        return (False, -max(amounts), self.number)


def _rows(request: Request) -> Iterator[Row]:
    """The book is read a page at a time. Only the findings are kept, to be put in order."""
    listed = sorted(_listed(request), key=lambda each: each.order)
    alike: dict[tuple[str, str], list[Difference]] = defaultdict(list)
    for number, product, review in listed:
        if isinstance(review, str):
            yield (number, product, None, NOT_COMPARED, *[None] * 4, review, None, None)
            continue
        statuses = (review.recorded_status.value, review.corrected_status.value)
        for cause, found in review.findings:
            alike[found.against, found.figure].append(found)
            amounts = (found.recorded, found.corrected, found.amount)
            yield (
                *(number, product, cause.since, found.figure),
                *(*amounts, found.against, cause.sentence, *statuses),
            )
    for against in ("owner", "company"):
        for figure in (*FIGURES, LOAN):
            if found_alike := alike[against, figure]:
                yield _total(figure, against, found_alike)
    if listed:
        yield Total(("Total", None, None, "policies", *[None] * 4, _count(listed), None, None))


def _total(figure: str, against: str, found: list[Difference]) -> Total:
    recorded = sum((each.recorded or ZERO for each in found), ZERO)
    corrected = sum((each.corrected or ZERO for each in found), ZERO)
    amounts = (recorded, corrected, corrected - recorded)
    return Total(("Total", None, None, figure, *amounts, against, None, None, None))


def _count(listed: list[_Listed]) -> str:
    failed = sum(isinstance(each.review, str) for each in listed)
    differ = counted(len(listed) - failed, "policy differs", "policies differ")
    return f"{differ}, and {failed:,} could not be compared." if failed else f"{differ}."


def _listed(request: Request) -> Iterator[_Listed]:
    dates, policies = PastDates(), PolicyListing.objects.order_by("pk")
    if request.policy:
        policies = policies.filter(pk=request.policy)
    for page in book.batches(policies.values_list("pk", "product").iterator(), book.PAGE):
        products = dict(page)
        copies = store.read(rule_changes.with_old_events(products))
        sendings = warnings_sent.sendings(copies, dates)
        for number, working in copies.items():
            sent = [sending.warning for sending in sendings[number] if sending.counts]
            if review := _review(working, sent, dates):
                yield _Listed(number, products[number], review)


def _review(working: WorkingCopy, sent: list[WarningSent], dates: PastDates) -> Review | str | None:
    try:
        history = working.history()
        if not rule_changes.has_old_results(history):
            return None
        review = rule_changes.review(working, history, sent, dates)
    except Error:
        raise
    except Refusal as refusal:
        return str(refusal)
    except Exception as error:
        logger.exception("The policy %s could not be run again", working.number)
        return f"The contract could not be run again ({type(error).__name__}). The log says more."
    return review if review.findings else None


RULE_CHANGES = Report(
    "rule-changes",
    "Rule changes",
    "The policies from before an upgrade that today's rules treat otherwise, the worst first.",
    ("policy",),
    (
        Column("policy_number"),
        Column("product"),
        Column("since", "date"),
        Column("figure"),
        *money("recorded", "corrected", "difference"),
        Column("against"),
        Column("cause"),
        Column("recorded_status"),
        Column("corrected_status"),
    ),
    _rows,
)
