"""Files of payments and of transactions."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Literal, get_args

from policyadmin.contracts.terms import PlanKind
from policyadmin.intake.reading.report import BadValue, Report, Unreadable
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading
from policyadmin.intake.reading.tables.layout import Layout
from policyadmin.intake.reading.tables.records import Parser, Row, records, without_repeats
from policyadmin.intake.reading.tables.table import Table, open_table
from policyadmin.intake.reading.values import numbers, texts

TransactionType = Literal[
    "adjust",
    "loan",
    "loan_repayment",
    "surrender",
    "death",
    "paid_up",
    "extended_term",
    "reinstate",
    "reverse",
]


class PaymentRow(Row, frozen=True):
    reference: str
    policy_number: str
    date: date
    amount: Decimal


class TransactionRow(Row, frozen=True):
    reference: str
    policy_number: str
    date: date
    type: TransactionType
    amount: Decimal | None = None
    face_amount: Decimal | None = None
    premium_to_age: int | None = None
    reverses: str | None = None
    plan: PlanKind | None = None
    reason: str | None = None
    evidence: str | None = None


_PAYMENTS = Layout(("reference", "policy_number", "date", "amount"), optional=("type",))
_TRANSACTIONS = Layout(
    ("reference", "policy_number", "date", "type"), optional=TransactionRow.__struct_fields__[1:]
)
_TERMS = ("amount", "face_amount", "premium_to_age", "reverses", "plan")
_NEEDS_ONE_OF = {
    "adjust": ("amount", "face_amount", "premium_to_age"),
    "loan": ("amount",),
    "loan_repayment": ("amount",),
    "reverse": ("reverses",),
}
_MAY_ALSO_HAVE = {"adjust": ("plan",), "reinstate": ("amount",)}
_type = texts.one_of(
    get_args(TransactionType), adjustment="adjust", reinstatement="reinstate", reversal="reverse"
)


def read_payments(source: Source) -> Reading[PaymentRow]:
    return Reading(source, _payments)


def read_transactions(source: Source) -> Reading[TransactionRow]:
    return Reading(source, _transactions)


def _payments(source: Source, report: Report) -> Iterator[PaymentRow]:
    with open_table(source, _PAYMENTS) as table:
        _refuse_transactions(table)
        found = records(table, _payment_parsers(table, report), report)
        rows = (PaymentRow(line, **values) for line, values in found)
        yield from without_repeats(rows, report, "reference")


def _transactions(source: Source, report: Report) -> Iterator[TransactionRow]:
    with open_table(source, _TRANSACTIONS) as table:
        found = records(table, _transaction_parsers(table, report), report)
        rows = (TransactionRow(line, **values) for line, values in found)
        sound = (row for row in rows if _fits_its_type(row, report))
        yield from without_repeats(sound, report, "reference")


def _refuse_transactions(table: Table) -> None:
    """A file of loans has every column of a file of payments, and would be booked as cash in."""
    if "type" not in table.names:
        return
    for line, cell in table.cells_under("type"):
        with suppress(BadValue):
            raise Unreadable(
                f"The type {_type(cell)} is no payment. Load such rows as transactions.", line
            )


def _payment_parsers(table: Table, report: Report) -> dict[str, Parser]:
    return {
        "reference": texts.reference,
        "policy_number": texts.policy_number,
        "date": table.dates(report, "date").day,
        "amount": table.numbers(report, "amount", "face_amount").money,
    }


def _transaction_parsers(table: Table, report: Report) -> dict[str, Parser]:
    shared = _payment_parsers(table, report)
    return shared | {
        "type": _type,
        "face_amount": shared["amount"],
        "premium_to_age": numbers.age,
        "reverses": texts.reference,
        "plan": texts.plan,
        "reason": texts.note,
        "evidence": texts.note,
    }


def _fits_its_type(row: TransactionRow, report: Report) -> bool:
    """A term that the type has no use for is a fault: a surrender with an amount is not partial."""
    faults_before = report.fault_count
    needed = _NEEDS_ONE_OF.get(row.type, ())
    given = [column for column in _TERMS if getattr(row, column) is not None]
    if needed and not set(needed).intersection(given):
        message = f"This type needs {' or '.join(needed)}. Fill it in."
        report.fault(message, row.line, "type", row.type)
    for column in given:
        if column not in needed + _MAY_ALSO_HAVE.get(row.type, ()):
            message = f"The type {row.type} takes no {column}. Clear it, or change the type."
            report.fault(message, row.line, column, getattr(row, column))
    if row.reverses == row.reference:
        message = "A reversal cannot undo itself. Give it a reference of its own."
        report.fault(message, row.line, "reverses", row.reverses)
    return report.fault_count == faults_before
