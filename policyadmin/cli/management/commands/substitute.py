"""Declare a value for an index month that was never published.

Without --value it follows the US Treasury's rule. The next cycle releases the policies that were
held for the month. A substitute stays in use even if the month is published later.
"""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.management.base import CommandParser

from policyadmin.cli import arguments, command
from policyadmin.policies import revising
from policyadmin.reference.changes import Substitute


class Command(command.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("series", type=arguments.code, metavar="SERIES")
        add("month", type=arguments.iso_month, metavar="YYYY-MM")
        add("--value", type=arguments.figure, metavar="V", help="in place of the Treasury's rule")
        add("--confirm", action="store_true", help="take a value far from its neighbors")

    def handle(
        self, *, series: str, month: date, value: Decimal | None, confirm: bool, **_: Any
    ) -> None:
        change = Substitute(series=series, month=month, value=value)
        editor = revising.make_change(change, self.operator, confirmed=confirm)
        value = editor.data.market.series(series).readings[month].value
        stands = "now stands" if editor.news else "already stands"
        self.console.print(f"{value} {stands} in for {series} for {month:%Y-%m}.")
