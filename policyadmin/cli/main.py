"""The `policyadmin` command. Django is loaded only once there is something for it to do."""

import ast
import difflib
import os
import sys
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from policyadmin.cli.exits import Exit, clean_exit, fail
from policyadmin.runtime.home import Home, enter_demo_home
from policyadmin.runtime.processes.startup import hurry

COMMANDS = Path(__file__).parent / "management" / "commands"
HELP_FLAGS = {"-h", "--help"}

# Django's commands get a migrated database, except for these.
WITHOUT_DATABASE = {"check", "diffsettings", "findstatic", "sendtestemail", "spectacular"}
WITHOUT_MIGRATING = {
    "dbshell",
    "makemigrations",
    "migrate",
    "showmigrations",
    "sqlmigrate",
    "squashmigrations",
}


def main() -> None:
    hurry()
    with clean_exit():
        match sys.argv[1:]:
            case []:
                fail(_overview(), Exit.USAGE)
            case ["-h" | "--help" | "help"]:
                print(_overview())
            case ["--version" | "version"]:
                print(f"policyadmin {version('policyadmin')}")
            case ["-h" | "--help" | "help", name, *_]:
                _run(name, ["--help"])
            case [name, *arguments]:
                _run(name, arguments)


def _run(name: str, arguments: list[str]) -> None:
    wants_help = not HELP_FLAGS.isdisjoint(arguments)
    if not wants_help:
        _prepare_home(name)
    os.environ["DJANGO_SETTINGS_MODULE"] = "policyadmin.runtime.settings"

    import django
    from django.core.management import get_commands, load_command_class

    django.setup()

    from policyadmin.cli.command import Command
    from policyadmin.runtime.services import Needs, explained_outages, running

    if name not in get_commands():
        _unknown(name)
    if name == "dbshell":
        _offer_psql()
    command = load_command_class(get_commands()[name], name)
    if isinstance(command, Command) or wants_help or name in WITHOUT_DATABASE:
        needs = Needs.NOTHING  # The product's commands start what they need after parsing.
    else:
        needs = Needs.BARE_DATABASE if name in WITHOUT_MIGRATING else Needs.DATABASE
    with explained_outages(), running(needs):
        command.run_from_argv(["policyadmin", name, *arguments])


def _prepare_home(name: str) -> None:
    """Settings are read once, so the home and its keys have to be settled before Django starts."""
    if name == "demo":
        enter_demo_home()
    if name != "stop":
        Home.current().make_keys()


def _offer_psql() -> None:
    """Fall back on the psql that comes with the embedded server."""
    from policyadmin.runtime.embedded.postgres import programs

    os.environ["PATH"] = os.pathsep.join([*os.get_exec_path(), str(programs())])


def _unknown(name: str) -> NoReturn:
    near = difflib.get_close_matches(name, _summaries(), n=1)
    advice = f"Did you mean `{near[0]}`?" if near else "`policyadmin --help` lists the commands."
    fail(f"There is no command {name!r}. {advice}", Exit.USAGE)


def _overview() -> str:
    commands = [f"  {name:<12}{summary}" for name, summary in _summaries().items()]
    return "\n".join(
        [
            "usage: policyadmin COMMAND [options]",
            "",
            "commands:",
            *commands,
            "",
            "`policyadmin COMMAND --help` describes one, and --version gives the version.",
        ]
    )


def _summaries() -> dict[str, str]:
    """Each command's first line of documentation, read without importing it."""
    return {
        path.stem: (ast.get_docstring(ast.parse(path.read_bytes())) or "").partition("\n")[0]
        for path in sorted(COMMANDS.glob("[a-z]*.py"))
    }
