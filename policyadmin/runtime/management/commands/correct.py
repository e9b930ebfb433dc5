"""Correct an index value, a fund price or a declared rate, and redo the policies that used it.

It first shows how many policies would change and by how much, and asks.
"""

from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from decimal import Decimal
from typing import Any

from rich.table import Table

from policyadmin.intake.reading import numbers
from policyadmin.intake.reading.report import BadValue
from policyadmin.policies import revising
from policyadmin.policies.impact import Impact, preview
from policyadmin.reference.changes import Change, CorrectIndex, CorrectPrice, CorrectRate
from policyadmin.runtime.commandline import arguments, command, intake_output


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
            add("--reason", required=True, metavar="TEXT", help="why, for the record")
            add("--confirm", action="store_true", help="take a figure far from its neighbours")
            add("--yes", action="store_true", help="record it without asking")
            add("--dry-run", action="store_true", help="show the effect, and record nothing")

    def handle(self, *, confirm: bool, yes: bool, dry_run: bool, **given: Any) -> None:
        change = _change(given["kind"], given["name"], given["on"], given["value"], given["reason"])
        editor, impact = preview(change, exact=True)
        if not editor.news:
            self.console.print("That is the figure on record, so there is nothing to correct.")
            return
        if not confirm:
            revising.refuse_doubtful(editor)
        self.console.print(change.sentence())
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
        for number, before, after in impact.examples:
            benefits = (before.death_benefit, after.death_benefit)
            values = (before.cash_value, after.cash_value)
            table.add_row(number, *(f"{amount:,}" for amount in (*benefits, *values)))
        if impact.examples:
            self.console.print(table)
        if unlisted := impact.changed - len(impact.examples):
            self.console.print(f"... and {unlisted:,} more.")


def _change(kind: str, name: str, on: date, value: Decimal, reason: str) -> Change:
    if kind == "index":
        return CorrectIndex(series=name, month=on, value=value, reason=reason)
    if kind == "price":
        return CorrectPrice(fund=name, on=on, price=value, reason=reason)
    return CorrectRate(product=name, on=on, rate=value, reason=reason)
