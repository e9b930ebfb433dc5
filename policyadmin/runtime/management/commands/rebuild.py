"""Replace policies' cached rows with the replay of their ledger.

This mends what `verify` finds wrong with a cache, and never changes the ledger. With
--accept-rules, it instead lets go ahead the redo of policies that are held for changed rules.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.core.management.base import CommandParser

from policyadmin.plurals import counted
from policyadmin.policies import queues, upkeep
from policyadmin.policies.models import PolicyState
from policyadmin.refusal import NotFound
from policyadmin.runtime.commandline import command
from policyadmin.runtime.commandline.progress import progress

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
        with progress("Rebuilding", len(numbers), self.console) as report:
            for done in self._rebuild(numbers) if reason is None else self._accept(numbers, reason):
                report(done)
        policies = counted(len(numbers), "policy", "policies")
        self.console.print(
            f"Rebuilt {policies}." if reason is None else f"Accepted today's rules for {policies}."
        )

    def _rebuild(self, numbers: list[str]) -> Iterator[int]:
        left, done = iter(numbers), 0
        while some := list(islice(left, _AT_ONCE)):
            upkeep.rebuild(some, self.operator)
            yield (done := done + len(some))

    def _accept(self, numbers: list[str], reason: str) -> Iterator[int]:
        for done, number in enumerate(numbers, 1):
            upkeep.accept_rules(number, reason, self.operator)
            yield done


def _every_number(only_held: bool) -> list[str]:
    rows = queues.held_for_rules() if only_held else PolicyState.objects.filter(sequence__gt=0)
    return list(rows.order_by("number").values_list("number", flat=True))


def _checked(numbers: list[str]) -> list[str]:
    for number in numbers:
        if not (number.isprintable() and PolicyState.objects.filter(number=number).exists()):
            raise NotFound(f"There is no policy {number!r}.")
    return sorted(set(numbers))
