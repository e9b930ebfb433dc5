"""Files of transactions. The columns, and which type takes which, come from the declarations."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from policyadmin.contracts import fields
from policyadmin.contracts.fields import REQUIRED, Field
from policyadmin.contracts.transaction_type import TransactionType
from policyadmin.intake.reading.kinds.declared_fields import cell_parser, columns_of
from policyadmin.intake.reading.report import BadValue, Report
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading
from policyadmin.intake.reading.tables.layout import Layout
from policyadmin.intake.reading.tables.records import Parser, Row, records, without_repeats
from policyadmin.intake.reading.tables.table import Table, open_table
from policyadmin.intake.reading.values import texts
from policyadmin.policies.transaction_types import TYPES

IN_FILES = {name: kind for name, kind in TYPES.items() if not kind.nested}

# Release 0.1.0 knew only these types and columns, and left any other column out. A file of these
# types alone is still read that way, so an export's own `sex` or `payee` column does no harm.
FIRST_TYPES = frozenset({
    *("adjust", "loan", "loan_repayment", "surrender", "death"),
    *("paid_up", "extended_term", "reinstate", "reverse"),
})  # fmt: skip
_FIRST_COLUMNS = ("amount", "face_amount", "premium_to_age", "reverses", "plan")
# Remarks, which a type that has no use for them passes over.
_REMARKS = ("reason", "evidence")

_COMMON = ("reference", "policy_number", "date", "type")
_COLUMNS = dict.fromkeys(field.column for kind in IN_FILES.values() for field in kind.fields)
_LAYOUT = Layout(_COMMON, optional=_COLUMNS)

type_name = texts.one_of(
    sorted(IN_FILES), **{word: name for name, kind in IN_FILES.items() for word in kind.synonyms}
)


class TransactionRow(Row, frozen=True):
    reference: str
    policy_number: str
    date: date
    type: str
    # A value for each of the type's fields, in their order.
    terms: tuple[Any, ...]

    @property
    def kind(self) -> TransactionType:
        return IN_FILES[self.type]

    @property
    def values(self) -> dict[str, Any]:
        return {field.name: term for field, term in zip(self.kind.fields, self.terms, strict=True)}


def read_transactions(source: Source) -> Reading[TransactionRow]:
    return Reading(source, _unique_transactions)


def _unique_transactions(source: Source, report: Report) -> Iterator[TransactionRow]:
    return without_repeats(_transactions(source, report), report, "reference")


def _transactions(source: Source, report: Report) -> Iterator[TransactionRow]:
    with open_table(source, _LAYOUT) as table:
        kinds = _types_in(table)
        taken = [field for kind in kinds for field in kind.fields]
        dates = table.dates(report, "date", *columns_of(taken, fields.Day))
        figures = table.numbers(report, *columns_of(taken, fields.Money, fields.Number))
        parsers = {
            kind.name: {field.column: cell_parser(field, dates, figures) for field in kind.fields}
            for kind in kinds
        }
        columns = [*_FIRST_COLUMNS, *_REMARKS, *columns_of(taken, Field)]
        if any(kind.name not in FIRST_TYPES for kind in kinds):
            columns += [name for name in _COLUMNS if name in table.names]
        # What a cell means depends on its row's type, so these are kept as they are until then.
        unread: dict[str, Parser] = dict.fromkeys(columns, lambda cell: cell)
        common: dict[str, Parser] = {
            "reference": texts.reference,
            "policy_number": texts.policy_number,
            "date": dates.day,
            "type": type_name,
        }
        for line, cells in records(table, common | unread, report):
            given = {name: cells.pop(name) for name in _COMMON}
            kind, faults_before = IN_FILES[given["type"]], report.fault_count
            terms = _terms(kind, cells, parsers[kind.name], line, report)
            row = TransactionRow(line, **given, terms=terms)
            if row.values.get("reverses") == row.reference:
                message = "A reversal cannot undo itself. Give it a reference of its own."
                report.fault(message, line, "reverses", row.reference)
            if report.fault_count == faults_before:
                yield row


def _types_in(table: Table) -> list[TransactionType]:
    names = set()
    for _, cell in table.cells_under("type"):
        with suppress(BadValue):
            names.add(type_name(cell))
    return [kind for name, kind in IN_FILES.items() if name in names]


def _terms(
    kind: TransactionType,
    cells: Mapping[str, str],
    parsers: Mapping[str, Parser],
    line: int,
    report: Report,
) -> tuple[Any, ...]:
    """A term that the type has no use for is a fault: a surrender with an amount is not partial."""
    needs = [[field.column] for field in kind.fields if field.blank_cell is REQUIRED]
    needs.append([field.column for field in kind.fields if field.name in kind.needs_one_of])
    for any_of in needs:
        if any_of and cells.keys().isdisjoint(any_of):
            message = f"This type needs {' or '.join(any_of)}. Fill it in."
            report.fault(message, line, "type", kind.name)
    values = {}
    for column, cell in cells.items():
        try:
            if column in parsers:
                values[column] = parsers[column](cell)
            elif column not in _REMARKS:
                raise BadValue(
                    f"The type {kind.name} takes no {column}. Clear it, or change the type."
                )
        except BadValue as error:
            report.fault(str(error), line, column, cell.strip())
    return tuple(values.get(field.column, field.blank_cell) for field in kind.fields)
