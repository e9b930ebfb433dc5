"""Add, list and revoke the authorizations to draw premiums from bank accounts.

The account number is asked for on a terminal, or else read from standard input, so that it stays
out of the shell's history.
"""

import getpass
import sys
from argparse import ArgumentParser
from typing import Any

from django.db.models import F

from policyadmin.banking import authorizations
from policyadmin.banking.models import DraftAuthorization
from policyadmin.cli import command, intake_output
from policyadmin.refusal import Refusal

_LISTED = ("policy_number", "holder", "routing_number", "masked_account", "account_type")


class Command(command.Command):
    def add_arguments(self, parser: ArgumentParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
        add = actions.add_parser("add", help="record a bank draft authorization").add_argument
        add("number", metavar="NUMBER", help="the policy")
        add("--routing", required=True, metavar="DIGITS", help="the bank's routing number")
        add("--type", choices=DraftAuthorization.AccountType.values, default="checking")
        add("--holder", metavar="NAME", help="the name on the account (default: the payer's)")
        add = actions.add_parser("list", help="list the authorizations in force").add_argument
        add("--json", action="store_true", help="print JSON")
        add = actions.add_parser("revoke", help="draw no more, and erase the account").add_argument
        add("number", metavar="NUMBER", help="the policy")
        add("--reason", required=True, metavar="TEXT", help="why, for the record")

    def handle(self, **options: Any) -> None:
        by = self.operator
        match options:
            case {"action": "add", "number": number, "type": kind, "holder": holder}:
                details = (number, options["routing"], _account_number())
                added = authorizations.add(*details, by, account_type=kind, holder=holder)
                self.console.print(f"Added the authorization for {added}.")
            case {"action": "revoke", "number": number, "reason": reason}:
                revoked = authorizations.revoke(number, reason, by)
                self.console.print(f"Revoked the authorization for {revoked}.")
            case {"json": as_json}:
                in_force = authorizations.in_force().annotate(policy_number=F("number"))
                intake_output.print_rows(self, in_force, _LISTED, as_json=as_json)


def _account_number() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().strip()
    try:
        typed = getpass.getpass("Account number: ").strip()
        if typed != getpass.getpass("The same again: ").strip():
            raise Refusal("The two account numbers differ.")
    except EOFError:
        raise Refusal("No account number was given.") from None
    return typed
