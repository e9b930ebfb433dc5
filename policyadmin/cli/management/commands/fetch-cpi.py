"""Get new months of the CPI from the Bureau of Labor Statistics.

It asks for the series that products name. A month that differs from its record is reported and left
as it is: `policyadmin correct index` changes it.
"""

from typing import Any

from django.core.management.base import CommandParser

from policyadmin.cli import command, intake_output
from policyadmin.intake import cpi


class Command(command.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("--dry-run", action="store_true", help="fetch, and record nothing")
        add("--confirm", action="store_true", help="take values far from their neighbors")

    def handle(self, *, dry_run: bool, confirm: bool, **_: Any) -> None:
        summary = cpi.fetch(self.operator, confirm=confirm, dry_run=dry_run)
        intake_output.print_summary(summary, self.console)
