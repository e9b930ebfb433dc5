"""List the products and their versions, or print one's file to copy.

policyadmin products COL-WL-2017 > mine.toml
"""

from typing import Any

from django.core.management.base import CommandParser

from policyadmin.cli import arguments, command
from policyadmin.cli.tables import table
from policyadmin.reference import feeds
from policyadmin.reference.product_files import product_file
from policyadmin.refusal import Refusal


class Command(command.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("code", nargs="?", type=str.upper, metavar="PRODUCT")
        form = parser.add_mutually_exclusive_group()
        form.add_argument(
            "--version",
            type=arguments.positive,
            metavar="N",
            help="the version of PRODUCT to print (default: the latest in effect)",
        )
        form.add_argument("--json", action="store_true", help="list the versions as JSON")

    def handle(self, *, code: str | None, version: int | None, json: bool, **_: Any) -> None:
        data = feeds.current()
        if code and not json:
            chosen = data.version(code, version) if version else data.version_for(code)
            self.stdout.write(product_file(chosen.product))
            return
        if version:
            raise Refusal("Name the product whose version is to be printed.")
        codes = [code] if code else sorted(data.products)
        rows = [each.summary() for code in codes for each in data.versions(code)]
        if json:
            self.print_json(rows)
        else:
            self.output.print(table(rows))
