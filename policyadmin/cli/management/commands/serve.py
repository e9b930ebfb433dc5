"""Run the office, the API, the workers and the nightly schedule.

Runs until Ctrl-C, SIGTERM or `policyadmin stop`, and restarts any part that dies.
"""

from argparse import ArgumentParser
from typing import Any

from policyadmin.access import accounts
from policyadmin.cli import arguments, command
from policyadmin.runtime.processes import serving

PARTS = ("web", *serving.BACKGROUND_PARTS)


class Command(command.Command):
    needs = command.Needs.BROKER

    def add_arguments(self, parser: ArgumentParser) -> None:
        arguments.add_port(parser, serving.DEFAULT_PORT)
        parser.add_argument(
            "--host",
            default=serving.LOOPBACK,
            metavar="H",
            help="address to listen on (default: %(default)s, this machine only)",
        )
        parser.add_argument(
            "--workers",
            type=arguments.positive,
            default=1,
            metavar="N",
            help="processes that work on the cycle (default: %(default)s)",
        )
        parser.add_argument(
            "--only",
            action="append",
            choices=PARTS,
            help="run just this part, as in a container; may be repeated",
        )

    def handle(
        self, *, host: str, port: int, workers: int, only: list[str] | None, **options: Any
    ) -> None:
        parts = only or PARTS
        if "web" not in parts:
            serving.serve(None, parts, workers)
            return
        with serving.listen(host, port) as listener:
            if not accounts.anyone_can_sign_in():
                self.console.print("No one can sign in yet. Make the first account with:")
                self.console.print("    policyadmin user add NAME --role administrator")
            self.console.print(f"The office is at {serving.address(listener)} (Ctrl-C stops it)")
            serving.serve(listener, parts, workers)
