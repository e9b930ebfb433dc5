"""Replace policies' cached rows with the replay of their ledger.

This mends what `verify` finds wrong with a cache, and never changes the ledger. With
--accept-rules, it instead lets go ahead the redo of policies that are held for changed rules.
"""

from typing import Any

from django.core.management.base import CommandParser

from policyadmin.cli import command
from policyadmin.cli.progress import progress
from policyadmin.ledger import reading
from policyadmin.plurals import counted
from policyadmin.policies import queues, streams, upkeep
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

    def handle(self, *, numbers: list[str], everything: bool, reason: str | None, **_: Any) -> None:
        numbers = _every_number(reason is not None) if everything else _checked(numbers)
        if reason is None:
            self._rebuild(numbers)
        else:
            self._accept(numbers, reason)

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

    def _accept(self, numbers: list[str], reason: str) -> None:
        with progress("Redoing", len(numbers), self.console) as report:
            for done, number in enumerate(numbers, 1):
                upkeep.accept_rules(number, reason, self.operator)
                report(done)
        policies = counted(len(numbers), "policy", "policies")
        self.console.print(f"Accepted today's rules for {policies}.")


def _every_number(only_held: bool) -> list[str]:
    if only_held:
        return sorted(queues.held_for_rules().values_list("number", flat=True))
    return streams.every_number()


def _checked(numbers: list[str]) -> list[str]:
    for number in numbers:
        if not (number.isprintable() and reading.last(streams.stream_of(number))):
            raise NotFound(f"There is no policy {number!r}.")
    return sorted(set(numbers))
