"""Files of payments."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal

from policyadmin.intake.reading.kinds.transactions import FIRST_TYPES, IN_FILES, type_name
from policyadmin.intake.reading.report import BadValue, Report, Unreadable
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading
from policyadmin.intake.reading.tables.layout import Layout
from policyadmin.intake.reading.tables.records import Parser, Row, records, without_repeats
from policyadmin.intake.reading.tables.table import Table, open_table
from policyadmin.intake.reading.values import texts


class PaymentRow(Row, frozen=True):
    reference: str
    policy_number: str
    date: date
    amount: Decimal


_PAYMENTS = Layout(("reference", "policy_number", "date", "amount"), optional=("type",))
# Not every type: a bank's file may well call a premium a "transfer".
_NO_PAYMENTS = FIRST_TYPES | {
    name
    for name, kind in IN_FILES.items()
    if name != "payment" and any(field.column == "amount" for field in kind.fields)
}


def read_payments(source: Source) -> Reading[PaymentRow]:
    return Reading(source, _payments)


def _payments(source: Source, report: Report) -> Iterator[PaymentRow]:
    with open_table(source, _PAYMENTS) as table:
        _refuse_transactions(table)
        found = records(table, _payment_parsers(table, report), report)
        rows = (PaymentRow(line, **values) for line, values in found)
        yield from without_repeats(rows, report, "reference")


def _refuse_transactions(table: Table) -> None:
    """A file of loans has every column of a file of payments, and would be booked as cash in."""
    if "type" not in table.names:
        return
    for line, cell in table.cells_under("type"):
        with suppress(BadValue):
            if (name := type_name(cell)) in _NO_PAYMENTS:
                raise Unreadable(
                    f"The type {name} is no payment. Load such rows as transactions.", line
                )


def _payment_parsers(table: Table, report: Report) -> dict[str, Parser]:
    return {
        "reference": texts.reference,
        "policy_number": texts.policy_number,
        "date": table.dates(report, "date").day,
        "amount": table.numbers(report, "amount", "face_amount").money,
    }
