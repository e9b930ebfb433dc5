"""Illustrate a policy's future, on its guarantees and at assumed rates.

The real contract is run forward with every premium paid when due, and nothing is written. A rate
is inflation, the declared rate or the fund's return, as the policy's family needs.
"""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from policyadmin.cli import command, costs, tables
from policyadmin.contracts.figures.comparison import (
    Comparison,
    compare_replacement,
    comparison_basis,
)
from policyadmin.contracts.figures.illustration import Scenario, side_by_side
from policyadmin.policies.viewing import PolicyView, view


class Command(command.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", metavar="NUMBER")
        parser.add_argument(
            "--rate",
            type=costs.rate,
            action="extend",
            nargs="+",
            metavar="R",
            help="0.05 or 5%% (default: 0, the rate that the plan assumes, and twice it)",
        )
        parser.add_argument(
            "--against",
            type=Path,
            metavar="FILE",
            help="compare keeping the policy, at the first --rate or else on guarantees, with the "
            "replacements in a file like that of `compare`",
        )
        costs.add_arguments(parser)
        parser.add_argument("--json", action="store_true", help="print JSON")

    def handle(
        self, *, number: str, rate: list[float] | None, against: Path | None, **options: Any
    ) -> None:
        shown = view(number)
        scenarios, comparison = shown.illustrate(rate), None
        if rate and not shown.contract.assumption():
            self.console.print("Warning: no rate affects this policy's values.", style="yellow")
        if against:
            kept = scenarios[1] if rate and shown.contract.assumption() else scenarios[0]
            basis = comparison_basis(options["interest"], options["table"])
            proposed = costs.read_rows(against, options, self.console)
            comparison = compare_replacement(number, kept, proposed, basis, scenarios)
            for warning in comparison.warnings:
                self.console.print(f"Warning: {warning}", style="yellow")
        (self._print_json if options["json"] else self._print)(shown, scenarios, comparison)

    def _print_json(
        self, shown: PolicyView, scenarios: list[Scenario], comparison: Comparison | None
    ) -> None:
        self.print_json(
            {
                "policy_number": shown.number,
                "as_of": shown.standing.as_of,
                "scenarios": [scenario.as_json() for scenario in scenarios],
                "comparison": comparison and [cost._asdict() for cost in comparison.costs],
            }
        )

    def _print(
        self, shown: PolicyView, scenarios: list[Scenario], comparison: Comparison | None
    ) -> None:
        say = self.output.print
        say(f"{shown.number}  {shown.policy.people.insured.name}", style="bold")
        say(f"From {shown.standing.as_of}. Only the guaranteed values are promised.")
        if together := side_by_side(scenarios):
            say("The current values suppose that the dividend scale never changes.")
            say(tables.table(together))
        for scenario in scenarios:
            if scenario.ending or not together:
                say(f"\n{scenario.title}", style="bold")
            if scenario.years and not together:
                say(tables.table([year.as_json() for year in scenario.years]))
            if scenario.ending:
                say(scenario.ending)
        if comparison:
            say(costs.costs_table(comparison))
