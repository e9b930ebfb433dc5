"""Files of payments and of transactions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, assert_never

from policyadmin.contracts import facts
from policyadmin.contracts.events import Fact
from policyadmin.contracts.money import ZERO
from policyadmin.intake.loading.batches import BATCH_ROWS, Line, record_rows
from policyadmin.intake.loading.job import Job
from policyadmin.intake.reading import (
    PaymentRow,
    Report,
    TransactionRow,
    read_payments,
    read_transactions,
)
from policyadmin.policies.admission import Submission, on_record

# It does not name the file, so that the same row in another file is the same fact.
_DEFAULT_REASON = "No reason was given in the file."
_NOT_BY_UPLOAD = (
    "A reversal may move money, and then needs a second person, so it cannot be uploaded. "
    "Enter it on the policy's page or as a single API transaction, or have the operator load it."
)


def load_payments(job: Job) -> None:
    record_rows(job, read_payments(job.source), _payments)


def load_transactions(job: Job) -> None:
    record_rows(job, read_transactions(job.source), _transactions)


def _payments(job: Job, rows: Iterable[PaymentRow], _report: Report) -> Iterator[Line]:
    for row in rows:
        job.summary.add("amount", row.amount)
        fact = facts.PaymentReceived(reference=row.reference, on=row.date, amount=row.amount)
        yield Line(row.line, Submission(row.policy_number, fact))


def _transactions(job: Job, rows: Iterable[TransactionRow], report: Report) -> Iterator[Line]:
    """Reversals go last, since one may stand above the row that it reverses."""
    reversals = []
    for row in rows:
        job.summary.add(f"{row.type} amount", row.amount)
        job.summary.add(f"{row.type} face_amount", row.face_amount)
        if row.type == "reverse":
            reversals.append(row)
        else:
            yield _line(row)
    if not job.may_reverse:
        reversals = list(_only_repeats(reversals, report))
    yield from map(_line, _targets_first(reversals))


def _only_repeats(reversals: list[TransactionRow], report: Report) -> Iterator[TransactionRow]:
    for start in range(0, len(reversals), BATCH_ROWS):
        batch = reversals[start : start + BATCH_ROWS]
        known = on_record([row.reference for row in batch])
        for row in batch:
            if row.reference in known:
                yield row
            else:
                report.fault(_NOT_BY_UPLOAD, row.line)


def _targets_first(reversals: list[TransactionRow]) -> Iterator[TransactionRow]:
    """A reversal may itself be reversed. Any that reverse each other come last, to be refused."""
    references = {row.reference for row in reversals}
    ready, waiting = [], defaultdict[str | None, list[TransactionRow]](list)
    for row in reversals:
        if row.reverses in references:
            waiting[row.reverses].append(row)
        else:
            ready.append(row)
    for row in ready:
        yield row
        ready += waiting.pop(row.reference, ())
    for rows in waiting.values():
        yield from rows


def _line(row: TransactionRow) -> Line:
    return Line(row.line, Submission(row.policy_number, _fact(row)))


def _fact(row: TransactionRow) -> Fact:
    common: dict[str, Any] = {"reference": row.reference, "on": row.date}
    amount, evidence = row.amount or ZERO, row.evidence or ""
    match row.type:
        case "adjust":
            return facts.AdjustmentRequested(
                **common,
                face_amount=row.face_amount,
                annual_premium=row.amount,
                premium_to_age=row.premium_to_age,
                plan=row.plan,
                evidence=evidence,
            )
        case "loan":
            return facts.LoanRequested(**common, amount=amount)
        case "loan_repayment":
            return facts.LoanRepaymentReceived(**common, amount=amount)
        case "surrender":
            return facts.SurrenderRequested(**common)
        case "death":
            return facts.DeathReported(**common)
        case "paid_up" | "extended_term":
            return facts.NonforfeitureElected(**common, option=row.type)
        case "reinstate":
            return facts.ReinstatementRequested(**common, amount=amount, evidence=evidence)
        case "reverse":
            reason = row.reason or _DEFAULT_REASON
            return facts.FactReversed(**common, reverses=row.reverses or "", reason=reason)
    assert_never(row.type)
