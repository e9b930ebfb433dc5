"""Add, list and change the accounts that sign in to the office.

A password is asked for on a terminal, or read from standard input with --password-stdin.
Otherwise one is generated and printed, once, on standard output. Each change is recorded, with who
made it, and shown on the account's page in the office.
"""

import getpass
import sys
from argparse import ArgumentParser
from collections.abc import Callable
from typing import Any

from rich.table import Table

from policyadmin.access import accounts, lockout, second_step
from policyadmin.access.accounts import Role
from policyadmin.cli import command
from policyadmin.refusal import Refusal

ACTIONS = {
    "add": "make an account",
    "list": "list the accounts",
    "password": "give an account a new password",
    "role": "give an account another role",
    "disable": "stop an account from signing in",
    "enable": "let a disabled account sign in again",
    "unlock": "let in an account that wrong passwords have locked",
    "reset-totp": "forget an account's authenticator, so that it can set up another",
}


class Command(command.Command):
    def add_arguments(self, parser: ArgumentParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
        for action, summary in ACTIONS.items():
            options = actions.add_parser(action, help=summary, description=summary)
            if action == "list":
                options.add_argument("--json", action="store_true", help="print JSON")
            else:
                options.add_argument("name", metavar="NAME")
            if action in ("add", "role"):
                options.add_argument("--role", required=True, choices=[r.value for r in Role])
            if action in ("add", "password"):
                options.add_argument(
                    "--password-stdin", action="store_true", help="read the password from a pipe"
                )

    def handle(self, **options: Any) -> None:
        say, by = self.console.print, self.operator
        match options:
            case {"action": "list", "json": as_json}:
                self._list(as_json)
            case {"action": "add", "name": name, "role": role, "password_stdin": piped}:
                self._with_password(piped, lambda word: accounts.add(name, Role(role), word, by))
                say(f"Added {name} as {role}.")
            case {"action": "password", "name": name, "password_stdin": piped}:
                accounts.find(name)  # Refuses a wrong name before anyone types a password.
                self._with_password(piped, lambda word: accounts.set_password(name, word, by))
                say(f"Changed the password of {name}.")
            case {"action": "role", "name": name, "role": role}:
                accounts.set_role(name, Role(role), by)
                say(f"The role of {name} is now {role}.")
            case {"action": "unlock", "name": name}:
                lockout.unlock(accounts.find(name), by)
                say(f"{name} is not locked now.")
            case {"action": "reset-totp", "name": name}:
                second_step.reset(accounts.find(name), by)
                say(f"{name} has no authenticator now.")
            case {"action": action, "name": name}:
                accounts.set_enabled(name, action == "enable", by)
                say(f"{name} is now {action}d.")

    def _with_password(self, piped: bool, use: Callable[[str], object]) -> None:
        if piped:
            use(_piped())
        elif sys.stdin and sys.stdin.isatty() and (typed := _prompt()):
            use(typed)
        else:
            generated = accounts.generate_password()
            use(generated)
            self.stdout.write(f"Password: {generated}")

    def _list(self, as_json: bool) -> None:
        found = [(u.username, accounts.role_of(u), u.is_active) for u in accounts.everyone()]
        if as_json:
            self.print_json([{"name": n, "role": role, "enabled": on} for n, role, on in found])
            return
        table = Table("Name", "Role", "State", box=None, pad_edge=False)
        for name, role, enabled in found:
            table.add_row(name, role or "none", "enabled" if enabled else "disabled")
        self.output.print(table)


def _piped() -> str:
    try:
        return sys.stdin.readline().rstrip("\r\n") if sys.stdin else ""
    except UnicodeError:
        raise Refusal("The password on standard input is not UTF-8.") from None


def _prompt() -> str:
    try:
        password = getpass.getpass("Password (or Enter to generate one): ")
        if password and password != getpass.getpass("The same again: "):
            raise Refusal("The two passwords differ.")
    except EOFError:
        raise Refusal("No password was given.") from None
    return password
