"""Compare the costs of the policies illustrated in a file.

The columns are policy, year, premium, death_benefit and cash_value, and optionally dividend and
terminal_dividend. A row for year 0 gives the cash value of a policy already in force.

Lower indexes are better. Only the mortality-adjusted index can compare unlike plans.
"""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from policyadmin.cli import command, costs
from policyadmin.contracts.figures.comparison import compare, comparison_basis


class Command(command.Command):
    needs = command.Needs.NOTHING

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument(
            "--age", type=int, required=True, metavar="N", help="at the start of year 1"
        )
        costs.add_arguments(parser)
        parser.add_argument("--json", action="store_true", help="print JSON")

    def handle(self, *, file: Path, age: int, json: bool, **options: Any) -> None:
        basis = comparison_basis(options["interest"], options["table"])
        comparison = compare(costs.read_rows(file, options, self.console), age, basis)
        for warning in comparison.warnings:
            self.console.print(f"Warning: {warning}", style="yellow")
        if json:
            self.print_json([cost._asdict() for cost in comparison.costs])
        else:
            self.output.print(costs.costs_table(comparison))
