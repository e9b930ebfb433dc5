"""The base of the product's commands.

The first line of a command module's docstring is its entry in `policyadmin --help`, and the whole
docstring opens its own help. `policyadmin.cli.main` turns failures into sentences.
"""

import argparse
import os
import pwd
import sys
from functools import cached_property
from typing import Any, NoReturn

import msgspec
from django.core.management.base import BaseCommand, CommandParser
from rich.console import Console

from policyadmin.cli.exits import Exit
from policyadmin.runtime.services import Needs, running

__all__ = ["Command", "Exit", "Needs"]


class Command(BaseCommand):
    needs = Needs.DATABASE
    requires_system_checks = []

    @cached_property
    def operator(self) -> str:
        """The name under which this command's work is recorded."""
        try:
            return f"operator:{pwd.getpwuid(os.getuid()).pw_name}"
        except KeyError:  # Containers may run under an id that has no name.
            return f"operator:uid-{os.getuid()}"

    @cached_property
    def console(self) -> Console:
        """Standard error, for messages and progress."""
        return _console(self.stderr._out)

    @cached_property
    def output(self) -> Console:
        """Standard output, for the tables and text that were asked for."""
        return _console(self.stdout._out)

    def print_json(self, value: object) -> None:
        """Write to standard output. Decimals become strings, and dates ISO."""
        self.stdout.write(msgspec.json.format(msgspec.json.encode(value), indent=2).decode())

    def exit(self, status: Exit) -> NoReturn:
        raise SystemExit(status)

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        """A parser with this command's options only, and none of Django's."""
        parser = CommandParser(
            prog=f"policyadmin {subcommand}",
            description=sys.modules[self.__module__].__doc__,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            called_from_command_line=self._called_from_command_line,
            allow_abbrev=False,  # Or a new option could break a script's abbreviation.
        )
        parser.set_defaults(force_color=False, no_color=False, skip_checks=True)
        self.add_arguments(parser)
        return parser

    def run_from_argv(self, argv: list[str]) -> None:
        self._called_from_command_line = True
        options = self.create_parser(argv[0], argv[1]).parse_args(argv[2:])
        with running(self.needs):
            self.execute(**vars(options))


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


def _console(file: Any) -> Console:
    # Names and causes come from users' files, so brackets and colons in them are only text.
    return _Console(file=file, markup=False, emoji=False, highlight=False, soft_wrap=True)
