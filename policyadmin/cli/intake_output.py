"""What the commands that take files or change reference data show, and ask."""

import sys
from collections.abc import Sequence

from django.db.models import QuerySet
from rich.console import Console
from rich.table import Table

from policyadmin.cli.command import Command
from policyadmin.intake.loading import Summary
from policyadmin.labels import label_of
from policyadmin.plurals import counted
from policyadmin.policies.revising import redo_corrected
from policyadmin.refusal import Refusal

_LISTED_WARNINGS = 50


def print_summary(summary: Summary, console: Console) -> None:
    """A warning about the whole file comes last, where no list of rows can scroll it away."""
    general = summary.general_warnings
    listed = [warning for warning in summary.warnings if warning.line][:_LISTED_WARNINGS]
    for warning in listed:
        console.print(f"Warning: {warning}")
    if unlisted := summary.warning_count - len(general) - len(listed):
        console.print(f"... and {unlisted:,} more warnings.")
    console.print(summary.sentence())
    for label, total in summary.totals.items():
        console.print(f"  total {label}: {total:,f}")
    console.print(f"  SHA-256: {summary.sha256}")
    for warning in general:
        console.print(f"Warning: {warning}", style="bold yellow")


def print_rows(command: Command, rows: QuerySet, fields: Sequence[str], *, as_json: bool) -> None:
    if as_json:
        command.print_json(list(rows.values(*fields)))
        return
    table = Table(box=None, pad_edge=False)
    for field in fields:
        table.add_column(label_of(field), overflow="fold")
    for row in rows.values_list(*fields):
        table.add_row(*map(str, row))
    command.output.print(table)


def require_consent(console: Console) -> None:
    if not sys.stdin.isatty():
        raise Refusal("Nothing was recorded. Add --yes to record this.")
    console.print("Record this? [y/N] ", end="")
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise Refusal("Nothing was recorded.")


def redo(by: str, console: Console) -> None:
    count, held = redo_corrected(by)
    console.print(f"{counted(count, 'policy was', 'policies were')} redone.")
    if held:
        console.print(f"{held:,} on hold {'is' if held == 1 else 'are'} left to the next cycle.")
