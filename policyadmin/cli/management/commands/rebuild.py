"""Replace policies' cached rows with the replay of their ledger.

This fixes what `verify` finds wrong with a cache, and never changes the ledger. With
--accept-rules, it instead redoes policies under today's rules: those that are held for them, or
that `report rule-changes` lists. Add --dry-run to see first what that would change.
"""

from typing import Any

from django.core.management.base import CommandParser

from policyadmin.cli import command
from policyadmin.cli.progress import progress
from policyadmin.cli.tables import table
from policyadmin.ledger import reading
from policyadmin.notices import warnings_sent
from policyadmin.plurals import counted
from policyadmin.policies import queues, rule_changes, streams, upkeep
from policyadmin.refusal import NotFound, Refusal

_AT_ONCE = 500


class Command(command.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        which = parser.add_mutually_exclusive_group(required=True)
        which.add_argument("numbers", nargs="*", default=[], metavar="NUMBER")
        which.add_argument(
            "--all",
            action="store_true",
            dest="everything",
            help="every policy; with --accept-rules, every one that is held for changed rules",
        )
        parser.add_argument(
            "--accept-rules",
            metavar="REASON",
            dest="reason",
            help="accept today's rules for the policies, and record why",
        )
        parser.add_argument(
            "--dry-run",
            action="store_true",
            help="with --accept-rules, show what would change and record nothing",
        )

    def handle(
        self, *, numbers: list[str], everything: bool, reason: str | None, dry_run: bool, **_: Any
    ) -> None:
        if dry_run and reason is None:
            raise Refusal("--dry-run goes with --accept-rules. Use `verify` to check the cache.")
        numbers = _every_number(reason is not None) if everything else _checked(numbers)
        if reason is None:
            self._rebuild(numbers)
        else:
            self._accept(numbers, reason, dry_run)

    def _rebuild(self, numbers: list[str]) -> None:
        refusals: list[str] = []
        with progress("Rebuilding", len(numbers), self.console) as report:
            for start in range(0, len(numbers), _AT_ONCE):
                refusals += upkeep.rebuild(numbers[start : start + _AT_ONCE], self.operator)
                report(min(start + _AT_ONCE, len(numbers)))
        rebuilt = len(numbers) - len(refusals)
        self.console.print(f"Rebuilt {counted(rebuilt, 'policy', 'policies')}.")
        if refusals:
            raise Refusal("\n".join(refusals))

    def _accept(self, numbers: list[str], reason: str, dry_run: bool) -> None:
        """One that is refused does not stop the rest."""
        refusals = []
        with progress("Redoing", len(numbers), self.console) as report:
            for done, number in enumerate(numbers, 1):
                sent = warnings_sent.of_policy(number)
                try:
                    if dry_run:
                        self._show(number, rule_changes.preview(number, sent))
                    else:
                        upkeep.accept_rules(number, reason, self.operator, sent)
                except Refusal as refusal:
                    refusals.append(str(refusal))
                report(done)
        policies = counted(len(numbers) - len(refusals), "policy", "policies")
        said = "Nothing was recorded." if dry_run else f"Accepted today's rules for {policies}."
        self.console.print(said)
        if refusals:
            raise Refusal("\n".join(refusals))

    def _show(self, number: str, preview: rule_changes.Preview) -> None:
        say, headings = self.console.print, ("figure", "on_record", "after_the_redo", "difference")
        say(f"Policy {number}", style="bold")
        for cause in preview.causes:
            say(f"From {cause.since}: {cause.sentence}")
        rows = [dict(zip(headings, row, strict=True)) for row in preview.rows()]
        say(table(rows) if rows else rule_changes.NO_CHANGE)
        for note in preview.notes():
            say(note)


def _every_number(only_held: bool) -> list[str]:
    if only_held:
        return sorted(queues.held_for_rules().values_list("number", flat=True))
    return streams.every_number()


def _checked(numbers: list[str]) -> list[str]:
    for number in numbers:
        if not (number.isprintable() and reading.last(streams.stream_of(number))):
            raise NotFound(f"There is no policy {number!r}.")
    return sorted(set(numbers))
