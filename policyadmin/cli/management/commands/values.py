"""Print a product's ratebook page: premium and values per 1,000 of face."""

from csv import DictWriter
from typing import Any, get_args

from django.core.management.base import CommandParser

from policyadmin.cli import command
from policyadmin.cli.tables import table
from policyadmin.contracts.figures.ratebook import RatebookPage, ratebook_page
from policyadmin.contracts.money import dollars
from policyadmin.contracts.terms import STANDARD_CLASS, Sex
from policyadmin.reference import feeds


class Command(command.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("product", type=str.upper, metavar="PRODUCT")
        parser.add_argument("--age", type=int, required=True, metavar="N", help="the issue age")
        parser.add_argument(
            "--sex", type=str.upper, choices=get_args(Sex), default="M", help="default: M"
        )
        parser.add_argument(
            "--class",
            dest="risk_class",
            default=STANDARD_CLASS,
            metavar="NAME",
            help=f"the risk class (default: {STANDARD_CLASS})",
        )
        form = parser.add_mutually_exclusive_group()
        form.add_argument("--json", action="store_true", help="print JSON")
        form.add_argument("--csv", action="store_true", help="print the years as CSV")

    def handle(
        self, *, product: str, age: int, sex: Sex, risk_class: str, json: bool, csv: bool, **_: Any
    ) -> None:
        contract = feeds.current().offer(product, sex, age, risk_class)
        page = ratebook_page(contract)
        for warning in contract.version.warnings:
            self.console.print(f"Warning: {warning}", style="yellow")
        if json:
            self.print_json(page._asdict())
        elif csv:
            writer = DictWriter(self.stdout, page.years[0], lineterminator="\n")
            writer.writeheader()
            writer.writerows(page.years)
        else:
            self._print_page(page)

    def _print_page(self, page: RatebookPage) -> None:
        say = self.output.print
        say(f"{page.name} ({page.product}, version {page.version})", style="bold")
        say(f"Issue age {page.age}, sex {page.sex}, class {page.risk_class}; per 1,000 of face")
        fee = f", plus {dollars(page.policy_fee)} a policy" if page.policy_fee else ""
        say(f"Annual premium {dollars(page.premium_per_1000)}{fee}")
        say(table(page.years))
