"""From a table's rows to typed values, with every fault reported in its place."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from operator import attrgetter
from typing import Any, TypeVar

import msgspec

from policyadmin.intake.reading.formats.grid import UNCALCULATED
from policyadmin.intake.reading.report import BadValue, Report, excerpt
from policyadmin.intake.reading.tables.layout import lookalike, misspelled
from policyadmin.intake.reading.tables.table import Table

Parser = Callable[[str], Any]
Values = dict[str, Any]

_SPREADSHEET_ERROR = re.compile(r"#(N/A|NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!|#+)")
_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum):?", re.IGNORECASE)
_LINE_BITS = 24


class Row(msgspec.Struct, frozen=True, gc=False):
    """`line` is the line of the file, or the row of the sheet, on which the record starts."""

    line: int


R = TypeVar("R", bound=Row)


def records(
    table: Table,
    parsers: Mapping[str, Parser],
    report: Report,
    *,
    may_be_blank: Collection[str] = (),
    ignored: Collection[str] = (),
    newer: Collection[str] = (),
) -> Iterator[tuple[int, Values]]:
    """The line and the values of each sound row. Blank cells are left out of the values."""
    check_headings(table, parsers, report, ignored, newer)
    columns = [
        (position, name, parsers[name], name in table.shape and name not in may_be_blank)
        for position, name in enumerate(table.names)
        if name and name in parsers
    ]
    for line, cells in table.rows(report):
        values, faults = {}, []
        for position, name, parse, required in columns:
            cell = cells[position]
            try:
                if cell and not cell.isspace():
                    if cell[0] == "#":
                        _refuse_spreadsheet_error(cell)
                    values[name] = parse(cell)
                elif required:
                    raise BadValue("This is blank. Fill it in.")
            except BadValue as error:
                faults.append((str(error), line, name, cell.strip()))
        if not faults:
            yield line, values
        elif stray := stray_row(table, cells):
            report.fault(stray, line)
        else:
            for fault in faults:
                report.fault(*fault)


def check_headings(
    table: Table,
    known: Collection[str],
    report: Report,
    ignored: Collection[str] = (),
    newer: Collection[str] = (),
) -> None:
    """Report unknown columns, and stop if the rows cannot be read under these headings.

    A file with none of the `newer` columns may be older than they are, so a heading that is only a
    part of one of their names does not refuse it.
    """
    absent = [name for name in known if name not in table.names]
    unmet = newer if set(newer) <= set(absent) else ()
    suspected = [name for name in absent if name not in unmet]
    missing = [name for name in table.shape if name not in table.names]
    for heading, name in zip(table.headings, table.names, strict=True):
        if not heading or name in known or name in ignored:
            continue
        if meant := lookalike(heading, suspected) or misspelled(heading, unmet):
            advice = f"No column has this name. Rename it if it is {meant}; otherwise delete it."
            report.fault(advice, table.line, value=heading)
        else:
            advice = f" Rename it if it is {meant}." if (meant := lookalike(heading, unmet)) else ""
            report.warn(
                f"This column is not known, and is left out.{advice}", table.line, value=heading
            )
    repeated = [name for name in known if table.names.count(name) > 1]
    for name in repeated:
        report.fault("Two columns have this heading. Keep one.", table.line, name)
    for name in missing:
        report.fault("This column is missing. Add it.", table.line, name)
    if missing or repeated:
        report.raise_if_faulty()
    for line, cells in table.titles:
        if sum(bool(cell.strip()) for cell in cells) >= max(3, len(table.shape)):
            report.warn("This row is above the headings, and is left out.", line, value=cells[0])


def stray_row(table: Table, cells: list[str]) -> str | None:
    """Why a row is no record at all, where that says more than the faults of its cells."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    if any(map(_TOTAL.fullmatch, filled)):
        return "This looks like a row of totals. Delete it."
    if filled == [heading for heading in table.headings if heading]:
        return "The headings are repeated here. Delete the row."
    if len(filled) == 1 and len(table.shape) > 2:
        return f"The row holds only '{excerpt(filled[0])}'. Complete it or delete it."
    return None


def without_repeats(rows: Iterable[R], report: Report, *key: str) -> Iterator[R]:
    """Drop a row that repeats an earlier one, and fault one that differs under the same key."""
    key_of, named = attrgetter(*key), " and ".join(key)
    # Hashes and a line number, not rows, so that a million of them take little memory.
    seen: dict[int, int] = {}
    for row in rows:
        content = hash(msgspec.structs.astuple(row)[1:])
        first = seen.setdefault(hash(key_of(row)), content << _LINE_BITS | row.line)
        first_content, first_line = divmod(first, 1 << _LINE_BITS)
        if first_content != content:
            message = f"Line {first_line} has the same {named} with other details. Fix one."
            report.fault(message, row.line, key[-1], getattr(row, key[-1]))
        elif first_line != row.line:
            report.warn(f"This repeats line {first_line}, and counts once.", row.line)
        else:
            yield row


def _refuse_spreadsheet_error(cell: str) -> None:
    if cell == UNCALCULATED:
        raise BadValue("This formula has no result. Open the workbook in Excel and save it again.")
    if _SPREADSHEET_ERROR.fullmatch(cell.strip()):
        raise BadValue("This is a spreadsheet's error, not a value. Fix the cell.")
