"""Files of payments and of transactions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from policyadmin.contracts import facts
from policyadmin.contracts.fields import Money
from policyadmin.contracts.transaction_type import Approval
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
from policyadmin.policies.transaction_types import submissions_from_file
from policyadmin.refusal import Refusal

_NOT_BY_UPLOAD = (
    "The type {} may need a second person, so it cannot be uploaded. "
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
    reversals, unapproved = [], []
    for row in rows:
        for field, term in zip(row.kind.fields, row.terms, strict=True):
            if isinstance(field, Money):
                job.summary.add(f"{row.type} {field.column}", term or None)
        if row.kind.approval is not Approval.NEVER and not job.by_operator:
            unapproved.append(row)
        elif row.type == "reverse":
            reversals.append(row)
        else:
            yield from _lines(row, report)
    for row in (*_only_repeats(unapproved, report), *_targets_first(reversals)):
        yield from _lines(row, report)


def _only_repeats(rows: list[TransactionRow], report: Report) -> Iterator[TransactionRow]:
    for start in range(0, len(rows), BATCH_ROWS):
        batch = rows[start : start + BATCH_ROWS]
        known = on_record([row.reference for row in batch])
        for row in batch:
            if row.reference in known:
                yield row
            else:
                report.fault(_NOT_BY_UPLOAD.format(row.type), row.line)


def _targets_first(reversals: list[TransactionRow]) -> Iterator[TransactionRow]:
    """A reversal may itself be reversed. Any that reverse each other come last, to be refused."""
    references = {row.reference for row in reversals}
    ready, waiting = [], defaultdict[str, list[TransactionRow]](list)
    for row in reversals:
        if (target := row.values["reverses"]) in references:
            waiting[target].append(row)
        else:
            ready.append(row)
    for row in ready:
        yield row
        ready += waiting.pop(row.reference, ())
    for rows in waiting.values():
        yield from rows


def _lines(row: TransactionRow, report: Report) -> list[Line]:
    values = {"number": row.policy_number, "reference": row.reference, **row.values}
    if row.kind.date:
        values["on"] = row.date
    try:
        made = submissions_from_file(row.kind, **values)
    except Refusal as refusal:
        report.fault(str(refusal), row.line)
        return []
    return [Line(row.line, each, counted=each is made[-1]) for each in made]
