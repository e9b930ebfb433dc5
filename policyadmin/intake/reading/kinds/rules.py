"""Files of state rules."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import partial

from policyadmin.contracts.law import EVERY_STATE
from policyadmin.intake.reading.report import BadValue, Report
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading
from policyadmin.intake.reading.tables.layout import Layout
from policyadmin.intake.reading.tables.records import Parser, Row, records, without_repeats
from policyadmin.intake.reading.tables.table import open_table
from policyadmin.intake.reading.values import places, texts
from policyadmin.reference.rule_settings import canonical_value, setting_name
from policyadmin.refusal import Refusal

_RULES = Layout(
    ("state", "effective_date", "setting", "value"),
    optional=("until", "citation"),
    aliases={
        "effective": "effective_date",
        **dict.fromkeys(("through", "end_date", "expires", "expiration_date"), "until"),
    },
)
_state = texts.choice(
    places.SPELLINGS | dict.fromkeys((EVERY_STATE, "all states", "every state"), EVERY_STATE),
    f"a US state's name or its two letters, as in NY, or {EVERY_STATE} for every state",
)


class RuleRow(Row, frozen=True):
    """`value` is in the form in which it is stored."""

    state: str
    effective_date: date
    setting: str
    value: str
    until: date | None = None
    citation: str = ""


def read_rules(source: Source) -> Reading[RuleRow]:
    return Reading(source, _rules)


def _rules(source: Source, report: Report) -> Iterator[RuleRow]:
    with open_table(source, _RULES) as table:
        dates = table.dates(report, "effective_date", "until")
        parsers: dict[str, Parser] = {
            "state": _state,
            "effective_date": dates.day,
            "setting": partial(_parsed, setting_name),
            "value": texts.name,
            "until": dates.last_day,
            "citation": texts.note,
        }
        rows = _with_values(records(table, parsers, report), report)
        yield from without_repeats(rows, report, "state", "setting", "effective_date")


def _with_values(found: Iterator[tuple[int, dict]], report: Report) -> Iterator[RuleRow]:
    """How a value is read depends on its setting."""
    for line, cells in found:
        try:
            value = canonical_value(cells["setting"], cells["value"])
        except Refusal as refusal:
            report.fault(str(refusal), line, "value")
        else:
            cells["value"] = value
            yield RuleRow(line, **cells)


def _parsed(parse: Callable[[str], str], cell: str) -> str:
    try:
        return parse(texts.name(cell))
    except Refusal as refusal:
        raise BadValue(str(refusal)) from None
