"""The table of values that goes with a product file."""

import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import pairwise

from policyadmin.contracts.catalogue import offered
from policyadmin.contracts.contract import Contract
from policyadmin.contracts.plans.ordinary.printed import PrintedRow
from policyadmin.contracts.product import Life, ProductVersion
from policyadmin.intake.reading.report import BadValue, Report
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading
from policyadmin.intake.reading.tables.layout import Layout
from policyadmin.intake.reading.tables.records import Parser, records
from policyadmin.intake.reading.tables.table import open_table
from policyadmin.intake.reading.values import numbers, texts
from policyadmin.refusal import Refusal

_AMOUNTS = ("cash_value", "paid_up_amount", "pure_endowment", "reserve")
_LAYOUT = Layout(
    ("sex", "issue_age", "duration", "cash_value"),
    optional=PrintedRow.__struct_fields__,
    aliases={"gender": "sex", "policy_year": "duration"},
)


def read_printed_values(source: Source, version: ProductVersion) -> Reading[PrintedRow]:
    """`version` is the product as it would be with no printed values."""
    return Reading(source, partial(_rows, version))


def _rows(version: ProductVersion, source: Source, report: Report) -> Iterator[PrintedRow]:
    lines: dict[tuple, dict[int, int]] = defaultdict(dict)
    with open_table(source, _LAYOUT) as table:
        parsers: dict[str, Parser] = {
            "sex": texts.one_of(("M", "F"), male="M", female="F"),
            "risk_class": texts.risk_class,
            "extended_term_days": _days,
            **dict.fromkeys(("issue_age", "duration", "extended_term_years"), numbers.years),
            **dict.fromkeys(_AMOUNTS, partial(_per_thousand, table.numbers(report, *_AMOUNTS))),
        }
        for line, values in records(table, parsers, report):
            row = PrintedRow(**values)
            try:
                _check(row, offered(version, Life(row.sex, row.issue_age, row.risk_class)))
            except Refusal as refusal:
                report.fault(str(refusal), line)
            first = lines[row.life].setdefault(row.duration, line)
            if first != line:
                report.fault(f"Line {first} is for the same life and duration. Keep one.", line)
            yield row
    # A row that could not be read would show as a gap too.
    if not report.fault_count:
        _report_gaps(lines, report)


def _report_gaps(lines: dict[tuple, dict[int, int]], report: Report) -> None:
    if not lines:
        report.fault("The table has no rows.")
    for (_, sex, age), durations in lines.items():
        for before, after in pairwise(sorted(durations)):
            if after != before + 1:
                report.fault(
                    f"Sex {sex}, issue age {age} goes from duration {before} to {after}. Add the "
                    "rows between, or end its rows at the first; later values are computed.",
                    durations[after],
                )


def _check(row: PrintedRow, contract: Contract) -> None:
    plan = contract.written_plan
    last = plan.periods(contract.basis.table, contract.age)[0]
    if row.duration > last:
        raise Refusal(f"At issue age {row.issue_age} the plan's values end at duration {last}.")
    if not row.duration and (row.cash_value or row.paid_up_amount or row.term):
        raise Refusal("Duration 0 is the issue, which has no values. The first year ends at 1.")
    if not contract.has_cash_values and (row.cash_value or row.paid_up_amount or row.term):
        raise Refusal("The product has no cash values, so only a reserve may be given.")
    if row.term and row.duration + row.term[0] + row.term[1] / 365 > last:
        raise Refusal(f"The extended term runs past the plan's end, at duration {last}.")
    if row.pure_endowment and plan.kind != "endowment":
        raise Refusal("Only an endowment has a pure endowment.")
    if row.pure_endowment and row.term != (last - row.duration, 0) and row.duration < last:
        raise Refusal("A pure endowment goes only with extended term to the plan's end.")
    closing = 0 if plan.kind == "term" else 1000
    if row.duration == last and row.cash_value != closing:
        raise Refusal(f"The plan ends at duration {last}, when its cash value is {closing:,}.")


def _per_thousand(figures: numbers.Numbers, cell: str) -> Decimal:
    if (figure := figures.illustrated(cell)) > 1000:
        raise BadValue("This is more than the face. Give it per 1,000 of face.")
    return figure


def _days(cell: str) -> int:
    found = re.fullmatch(r"([0-9]{1,3})(?:[.,]0{1,2})?", cell.strip())
    if not found or int(found[1]) > 365:
        raise BadValue("This must be a whole number of days, up to 365.")
    return int(found[1])
