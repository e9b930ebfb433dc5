"""What the commands that take files or change reference data show, and ask."""

import sys

from rich.console import Console

from policyadmin.intake.loading import Summary
from policyadmin.policies import revising
from policyadmin.refusal import Refusal

_LISTED_WARNINGS = 50


def print_summary(summary: Summary, console: Console) -> None:
    for warning in summary.warnings[:_LISTED_WARNINGS]:
        console.print(f"Warning: {warning}")
    if (unlisted := summary.warning_count - _LISTED_WARNINGS) > 0:
        console.print(f"... and {unlisted:,} more warnings.")
    console.print(summary.sentence())
    for label, total in summary.totals.items():
        console.print(f"  total {label}: {total:,f}")
    console.print(f"  SHA-256: {summary.sha256}")


def require_consent(console: Console) -> None:
    if not sys.stdin.isatty():
        raise Refusal("Nothing was recorded. Add --yes to record this.")
    console.print("Record this? [y/N] ", end="")
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise Refusal("Nothing was recorded.")


def redo(by: str, console: Console) -> None:
    count = revising.redo_now(by)["redone"]
    console.print(f"{count:,} {'policy was' if count == 1 else 'policies were'} redone.")
