"""Correct an index value, a price, a rate or a state rule, and redo the policies that used it.

It first shows how many policies would change and by how much, and asks.
"""

from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from decimal import Decimal
from typing import Any

from rich.table import Table

from policyadmin.cli import arguments, command, intake_output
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
from policyadmin.refusal import Refusal


def _rate(text: str) -> Decimal:
    try:
        return numbers.rate(text)
    except BadValue as error:
        raise ArgumentTypeError(f"{text!r}: {error}") from None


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
        for add in (kind.add_argument for kind in kinds.choices.values()):
            add("--reason", required=True, metavar="TEXT", help="why, for the record")
            add("--yes", action="store_true", help="record it without asking")
            add("--dry-run", action="store_true", help="show the effect, and record nothing")

    def handle(self, *, yes: bool, dry_run: bool, confirm: bool = False, **given: Any) -> None:
        change = _rule_change(**given) if given["kind"] == "rule" else _change(**given)
        editor, impact = preview(change, exact=True)
        if not editor.news:
            self.console.print("That is what is on record, so there is nothing to correct.")
            return
        if not confirm:
            revising.refuse_doubtful(editor)
        self.console.print(change.sentence())
        for _, warning in editor.rule_warnings():
            self.console.print(f"Warning: {warning}")
        if impact.of_rules:
            self.console.print("\n".join(impact.lines()))
        else:
            self._show(impact)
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


def _change(kind: str, name: str, on: date, value: Decimal, reason: str, **_: Any) -> Change:
    if kind == "index":
        return CorrectIndex(series=name, month=on, value=value, reason=reason)
    if kind == "price":
        return CorrectPrice(fund=name, on=on, price=value, reason=reason)
    return CorrectRate(product=name, on=on, rate=value, reason=reason)
