"""Add, list and revoke the tokens with which programs call the API.

A token acts as its account, with that account's role. `add` prints the secret, once and alone, on
standard output.
"""

from argparse import ArgumentParser
from datetime import datetime
from typing import Any

from django.utils import timezone
from rich.table import Table

from policyadmin.access import tokens
from policyadmin.access.models import Token
from policyadmin.cli import arguments, command


class Command(command.Command):
    def add_arguments(self, parser: ArgumentParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
        add = actions.add_parser("add", help="make a token for an account")
        add.add_argument("name", metavar="NAME", help="the account")
        add.add_argument("--label", default="API", metavar="TEXT", help="what it is for")
        add.add_argument(
            "--expires",
            type=arguments.iso_time,
            metavar="TIME",
            help="when it stops working; a date means its end (default: never)",
        )
        listing = actions.add_parser("list", help="list the tokens")
        listing.add_argument("--json", action="store_true", help="print JSON")
        revoke = actions.add_parser("revoke", help="stop a token for good")
        revoke.add_argument("id", type=arguments.positive, metavar="ID", help="as `list` shows it")

    def handle(self, **options: Any) -> None:
        match options:
            case {"action": "add", "name": name, "label": label, "expires": expires}:
                token, secret = tokens.add(name, label, self.operator, expires)
                self.console.print(f"{token} acts as {name}. Its secret is not shown again.")
                self.stdout.write(secret)
            case {"action": "revoke", "id": token_id}:
                self.console.print(f"{tokens.revoke(token_id, self.operator)} is revoked.")
            case {"json": True}:
                self.print_json([_as_json(token) for token in tokens.everyones()])
            case _:
                self._print_table()

    def _print_table(self) -> None:
        headings = ("Id", "Account", "Label", "State", "Added", "Expires", "Last used")
        table = Table(*headings, box=None, pad_edge=False)
        for token in tokens.everyones():
            times = map(_minute, (token.added_at, token.expires_at, token.last_used_at))
            table.add_row(str(token.pk), token.user.username, token.label, token.state, *times)
        self.output.print(table)


def _as_json(token: Token) -> dict[str, object]:
    names = ("label", "state", "added_at", "expires_at", "last_used_at", "revoked_at")
    return {"id": token.pk, "account": token.user.username} | {n: getattr(token, n) for n in names}


def _minute(moment: datetime | None) -> str:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M}" if moment else "never"
