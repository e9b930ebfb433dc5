"""Record a file of products, reference data, state rules, policies, payments or transactions.

A file loads whole or not at all, and loading it again changes nothing. The next cycle acts on it.
"""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone
from rich.progress import Progress

from policyadmin.cli import command, file_options, intake_output
from policyadmin.intake.loading import Kind, Options, Summary, load
from policyadmin.intake.reading import Source
from policyadmin.refusal import Refusal


class Command(command.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("kind", choices=[kind.value for kind in Kind], metavar="KIND", help="%(choices)s")
        add("file", type=Path, metavar="FILE", help="for products, a folder will do too")
        add("--dry-run", action="store_true", help="check the file, and record nothing")
        add("--json", action="store_true", help="print the summary as JSON")
        file_options.add_to(parser, dates=True)
        add = parser.add_argument_group("reference data and state rules").add_argument
        add("--series", metavar="ID", help="the series, where the file names none or many")
        add("--fund", metavar="CODE", help="the fund, where the file names none")
        add("--confirm", action="store_true", help="take figures far from their neighbors")
        add("--correct", action="store_true", help="replace figures on record, and redo policies")
        add("--reason", metavar="TEXT", help="why they are corrected")
        add("--yes", action="store_true", help="record corrections without asking")

    def handle(self, *, file: Path, correct: bool, reason: str | None, **given: Any) -> None:
        if correct != (reason is not None):
            raise Refusal("--correct and --reason go together. Give both, or neither.")
        names = given.keys() & Options.__struct_fields__
        options = Options(correction=reason, **{name: given[name] for name in names})
        kind, dry_run = Kind(given["kind"]), given["dry_run"]
        # A pipe gives its bytes only once.
        content = Source(file, timezone.localdate()).checked().content if correct else file
        if correct and not (dry_run or given["yes"]):
            trial = self._load(kind, content, file.name, options, dry_run=True)
            if trial.new:
                self.console.print(trial.sentence())
                intake_output.require_consent(self.console)
        summary = self._load(kind, content, file.name, options, dry_run=dry_run)
        intake_output.print_summary(summary, self.console)
        if correct and not dry_run:
            intake_output.redo(self.operator, self.console)
        if given["json"]:
            self.print_json(summary)

    def _load(
        self, kind: Kind, content: Path | bytes, name: str, options: Options, *, dry_run: bool
    ) -> Summary:
        with Progress(
            console=self.console, transient=True, disable=not self.console.is_terminal
        ) as bar:
            task = bar.add_task(f"Reading {kind}", total=None)
            summary = load(
                kind,
                content,
                self.operator,
                options,
                name=name,
                dry_run=dry_run,
                progress=lambda line, lines: bar.update(task, completed=line, total=lines),
            )
        if summary.impact:
            self.console.print(summary.impact)
        for cost in summary.dividend_costs:
            self.console.print("\n".join(cost.lines()))
        return summary
