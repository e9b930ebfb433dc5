"""Take every policy through its anniversaries, premiums and new facts.

It catches up any number of missed days, and can be run again at any time. The exit status is 3 if
policies are left on hold.
"""

from collections import Counter
from datetime import date
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from policyadmin.cli import arguments, command
from policyadmin.cli.cycling import run_cycle
from policyadmin.plurals import counted
from policyadmin.policies import queues
from policyadmin.reference.business_date import refuse_future
from policyadmin.runtime.services import running

_LISTED = 10


class Command(command.Command):
    needs = command.Needs.NOTHING  # Until the date has been looked at.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--through",
            type=arguments.iso_date,
            metavar="DATE",
            help="the last day (default: today)",
        )
        parser.add_argument(
            "--workers",
            type=arguments.positive,
            metavar="N",
            help="how many workers to start where none is running (default: one, or none "
            "for a small run on the embedded broker)",
        )

    def handle(self, *, through: date | None, workers: int | None, **_: Any) -> None:
        through = through or timezone.localdate()
        refuse_future(through)
        with running(command.Needs.DATABASE):
            run = run_cycle(through, workers, self.operator, self.console)
            self.console.print(run.sentence())
            if run.continued_by:
                self.console.print(f"{run.continued_by} started meanwhile, and did the rest.")
            if unwarned := queues.kept_by_unsent_warning(through).count():
                self.console.print(
                    f"{counted(unwarned, 'policy is', 'policies are')} past the usual grace, and "
                    "cannot lapse until a warning is sent. Run `policyadmin notices`."
                )
            if run.held:
                self._list_holds()
                self.exit(command.Exit.HELD)

    def _list_holds(self) -> None:
        holds = queues.held().order_by("number").values_list("hold", "number")
        counts, first = Counter[str](), dict[str, str]()
        for reason, number in holds.iterator():
            counts[reason] += 1
            first.setdefault(reason, number)
        for reason, count in counts.most_common(_LISTED):
            others = f" and {count - 1:,} more" if count > 1 else ""
            self.console.print(f"Held: {first[reason]}{others}. {reason}")
        if len(counts) > _LISTED:
            self.console.print("`policyadmin report holds` lists them all.")
