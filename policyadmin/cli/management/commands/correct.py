"""Correct an index value, price, rate, dividend scale or state rule, and redo what used it.

It first shows how many policies would change and by how much, and asks.
"""

import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from rich.table import Table

from policyadmin.cli import arguments, command, intake_output
from policyadmin.contracts.dividend_scales import COLUMNS, FACTORS
from policyadmin.intake.reading import numbers
from policyadmin.intake.reading.report import BadValue
from policyadmin.policies import revising
from policyadmin.policies.impact import Impact, preview
from policyadmin.reference.changes import (
    Change,
    CorrectIndex,
    CorrectPrice,
    CorrectRate,
    CorrectRule,
    WithdrawRule,
)
from policyadmin.reference.scale_changes import CorrectScale, CorrectScaleRow, WithdrawScale
from policyadmin.refusal import Refusal


def _read_with(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    def read(text: str) -> Any:
        try:
            return parse(text)
        except BadValue as error:
            raise ArgumentTypeError(f"{text!r}: {error}") from None

    return read


def _signed(text: str) -> Decimal:
    if not re.fullmatch(r"-?[0-9]{0,9}\.?[0-9]{1,15}", text):
        raise ArgumentTypeError(f"{text!r} is not a plain number, such as 12.50.")
    return Decimal(text)


_rate = _read_with(numbers.rate)
_ROW = ("sex", "issue_age", "year")

_KINDS = (
    ("index", "a month's index value", "SERIES", "YYYY-MM", arguments.iso_month, arguments.figure),
    ("price", "a fund's price", "FUND", "DATE", arguments.iso_date, arguments.figure),
    ("rate", "a declared rate", "PRODUCT", "DATE", arguments.iso_date, _rate),
)


class Command(command.Command):
    def add_arguments(self, parser: ArgumentParser) -> None:
        kinds = parser.add_subparsers(dest="kind", required=True, metavar="KIND")
        for kind, summary, name, when, read_date, read_value in _KINDS:
            add = kinds.add_parser(kind, help=summary, allow_abbrev=False).add_argument
            add("name", type=arguments.code, metavar=name)
            add("on", type=read_date, metavar=when)
            add("--value", type=read_value, required=True, metavar="V", help="the right figure")
            add("--confirm", action="store_true", help="take a figure far from its neighbors")
        _add_rule_arguments(kinds.add_parser("rule", help="a state rule", allow_abbrev=False))
        scale = kinds.add_parser("dividends", help="a dividend scale", allow_abbrev=False)
        _add_scale_arguments(scale)
        for add in (kind.add_argument for kind in kinds.choices.values()):
            add("--reason", required=True, metavar="TEXT", help="why, for the record")
            add("--yes", action="store_true", help="record it without asking")
            add("--dry-run", action="store_true", help="show the effect, and record nothing")

    def handle(self, *, yes: bool, dry_run: bool, confirm: bool = False, **given: Any) -> None:
        makers: dict[str, Callable[..., Change]] = {
            "rule": _rule_change,
            "dividends": _scale_change,
        }
        change = makers.get(given["kind"], _change)(**given)
        editor, impact = preview(change, exact=True)
        if not editor.news:
            self.console.print("That is what is on record, so there is nothing to correct.")
            return
        if not confirm:
            revising.refuse_doubtful(editor)
        self.console.print(change.sentence())
        for warning in editor.warnings():
            self.console.print(f"Warning: {warning}")
        if impact.itemized:
            self.console.print("\n".join(impact.lines()))
        else:
            self._show(impact)
        for cost in impact.costs:
            self.console.print("\n".join(cost.lines()))
        if dry_run:
            return
        if not yes:
            intake_output.require_consent(self.console)
        revising.make_change(change, self.operator, confirmed=confirm)
        self.console.print("The correction is recorded.")
        intake_output.redo(self.operator, self.console)

    def _show(self, impact: Impact) -> None:
        self.console.print(impact.sentence())
        table = Table("Policy", box=None, pad_edge=False)
        for heading in ("Death benefit", "would be", "Cash value", "would be"):
            table.add_column(heading, justify="right")
        for number, before, after, _ in impact.examples:
            benefits = (before.death_benefit, after.death_benefit)
            values = (before.cash_value, after.cash_value)
            table.add_row(number, *(f"{amount:,}" for amount in (*benefits, *values)))
        if impact.examples:
            self.console.print(table)
        if unlisted := impact.changed - len(impact.examples):
            self.console.print(f"... and {unlisted:,} more.")


def _add_rule_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("state", metavar="STATE", help="two letters, or ALL")
    add("setting", metavar="SETTING")
    several = "its effective date, if the state has several rules for the setting"
    add("on", type=arguments.iso_date, nargs="?", metavar="DATE", help=several)
    add("--value", metavar="V", help="the right value")
    add("--citation", metavar="TEXT", help="the right citation")
    add("--withdraw", action="store_true", help="remove the rule, as if it had never applied")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--until", type=arguments.iso_date, metavar="DATE", help="the last day that it applies")
    add("--no-end", action="store_true", help="remove its last day")


def _rule_change(state: str, setting: str, on: date | None, reason: str, **given: Any) -> Change:
    """Whatever is not given stays as it is on record."""
    rule = revising.draft().standing_rule(state, setting, on)
    if given["withdraw"] == any(given[name] for name in ("value", "until", "no_end", "citation")):
        raise Refusal(
            "Give either --withdraw, or what is to change: --value, --until, --no-end or "
            "--citation."
        )
    if given["withdraw"]:
        return WithdrawRule(
            state=rule.state, setting=rule.setting, on=rule.effective, reason=reason
        )
    return CorrectRule(
        state=rule.state,
        setting=rule.setting,
        on=rule.effective,
        value=given["value"] or rule.value,
        until=None if given["no_end"] else given["until"] or rule.until,
        citation=given["citation"] or rule.citation,
        reason=reason,
    )


def _add_scale_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("product", type=arguments.code, metavar="PRODUCT")
    add("on", type=arguments.iso_date, metavar="DATE", help="the scale's effective date")
    add("--withdraw", action="store_true", help="remove it, as if it had never been adopted")
    readers = {"mortality_ratio": _read_with(numbers.ratio), "expense": _signed}
    add = parser.add_argument_group("its factors").add_argument
    for name, label in FACTORS.items():
        add(_flag(name), type=readers.get(name, _rate), metavar="V", help=label.lower())
    add = parser.add_argument_group("one row of its table").add_argument
    add("--sex", type=str.upper, choices=("M", "F"))
    add("--issue-age", type=_read_with(numbers.years), metavar="N")
    add("--year", type=_read_with(numbers.years), metavar="N", help="the policy year")
    for name, label in COLUMNS.items():
        add(_flag(name), type=_signed, metavar="V", help=label.lower())


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _scale_change(product: str, on: date, reason: str, withdraw: bool, **given: Any) -> Change:
    """Whatever is not given stays as it is on record."""
    recorded = revising.draft().standing_scale(product, on).factors
    factors, row = (
        {name: given[name] for name in names if given[name] is not None}
        for names in (FACTORS, (*_ROW, *COLUMNS))
    )
    if withdraw + bool(factors) + bool(row) != 1 or (row and not row.keys() > set(_ROW)):
        raise Refusal(
            "Give one of these: --withdraw; the factors that are to change; or --sex, --issue-age "
            "and --year with the figures of that row."
        )
    if withdraw:
        return WithdrawScale(product=product, on=on, reason=reason)
    if row:
        return CorrectScaleRow(product=product, on=on, reason=reason, **row)
    kept = {name: getattr(recorded, name) for name in FACTORS}
    return CorrectScale(product=product, on=on, reason=reason, **kept | factors)


def _change(kind: str, name: str, on: date, value: Decimal, reason: str, **_: Any) -> Change:
    if kind == "index":
        return CorrectIndex(series=name, month=on, value=value, reason=reason)
    if kind == "price":
        return CorrectPrice(fund=name, on=on, price=value, reason=reason)
    return CorrectRate(product=name, on=on, rate=value, reason=reason)
