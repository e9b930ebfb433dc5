"""Check the ledger's hash chains, every cached policy against its replay, and the books.

The exit status is 1 if anything differs. It changes nothing, and can run while the system does. A
large book is spread over the workers that are running.
"""

from typing import Any

from django.core.management.base import CommandParser

from policyadmin.cli import arguments, command
from policyadmin.cli.checking import check_book
from policyadmin.plurals import counted


class Command(command.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--workers",
            type=arguments.positive,
            metavar="N",
            help="how many workers to start for a large book where none is running",
        )

    def handle(self, *, workers: int | None, **_: Any) -> None:
        findings = check_book(workers, self.console)
        for fault in findings.faults:
            self.output.print(fault)
        policies = counted(findings.policies, "policy", "policies")
        checked = f"Checked {findings.events:,} events and {policies}"
        if findings.faults:
            self.console.print(f"{checked}: {counted(len(findings.faults), 'fault')}.")
            self.exit(command.Exit.REFUSED)
        self.console.print(f"{checked}: all is in order.")
