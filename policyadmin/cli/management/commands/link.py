"""Carry an index over a change of its base period, or into another series.

From the month given, each published figure is multiplied by the factor to put it on the old base.
A link starts after the last month on record, so it changes no benefit.
"""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.management.base import CommandParser

from policyadmin.cli import arguments, command
from policyadmin.policies import revising
from policyadmin.reference.changes import LinkIndex


class Command(command.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("series", type=arguments.code, metavar="SERIES")
        add("month", type=arguments.iso_month, metavar="YYYY-MM", help="the first on the new base")
        add("--factor", type=arguments.figure, required=True, metavar="F", help="old ÷ new")
        add("--to", type=arguments.code, metavar="SERIES", help="the new series, if there is one")
        add("--reason", required=True, metavar="TEXT", help="why, for the record")
        add("--confirm", action="store_true", help="take a factor that makes the index jump")
        add("--dry-run", action="store_true", help="check the link, and record nothing")

    def handle(
        self, *, series: str, month: date, factor: Decimal, to: str | None, **given: Any
    ) -> None:
        change = LinkIndex(
            series=series,
            month=month,
            successor=to or series,
            factor=factor,
            reason=given["reason"],
        )
        if given["dry_run"]:
            editor, outcome = revising.draft(), "Would record"
            change.make(editor)
            if not given["confirm"]:
                revising.refuse_doubtful(editor)
        else:
            editor = revising.make_change(change, self.operator, confirmed=given["confirm"])
            outcome = "Recorded"
        self.console.print(f"{outcome if editor.news else 'On record'}: {change.sentence()}")
