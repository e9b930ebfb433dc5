"""Show one policy: its values, its years and, if asked, its ledger."""

from datetime import date, datetime
from typing import Any

from django.core.management.base import CommandParser

from policyadmin.cli import arguments, command
from policyadmin.cli.tables import table
from policyadmin.contracts.money import dollars
from policyadmin.contracts.riders.registry import FIGURES
from policyadmin.policies.narrative import narrate
from policyadmin.policies.viewing import PolicyView, as_json, view, years_json

_ALWAYS = ("death_benefit", "cash_value", "net_surrender_value", "annual_premium")
_IF_ANY = ("overdue_premium", "loan_balance", "loan_interest", "suspense", "payable", "overpaid")


class Command(command.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", metavar="NUMBER")
        parser.add_argument(
            "--as-of",
            type=arguments.iso_date,
            metavar="DATE",
            help="as it stood on that day (default: as far as it has been processed)",
        )
        parser.add_argument(
            "--known-at",
            type=arguments.iso_time,
            metavar="TIME",
            help="from only what had been recorded by then",
        )
        form = parser.add_mutually_exclusive_group()
        form.add_argument("--json", action="store_true", help="print JSON")
        form.add_argument("--ledger", action="store_true", help="add every event, as a sentence")

    def handle(
        self,
        *,
        number: str,
        as_of: date | None,
        known_at: datetime | None,
        json: bool,
        ledger: bool,
        **_: Any,
    ) -> None:
        shown = view(number, as_of, known_at)
        if json:
            self.print_json(as_json(shown))
            return
        self._print_standing(shown)
        self._print_riders(shown)
        if years := years_json(shown):
            unused = {n for n in ("loan_balance", *FIGURES) if not any(y.get(n) for y in years)}
            self.output.print(table([{n: y[n] for n in y if n not in unused} for y in years]))
        if ledger:
            self._print_ledger(shown)

    def _print_standing(self, shown: PolicyView) -> None:
        terms, now, say = shown.policy.terms, shown.standing, self.output.print
        say(f"{shown.number}  {shown.policy.people.insured.name}", style="bold")
        say(
            f"{shown.contract.product.name} ({terms.product}), {dollars(terms.face_amount)} "
            f"issued {terms.on} at age {shown.contract.age}"
        )
        say(f"As of {now.as_of}: {now.status.label}, paid to {now.paid_to_date}\n")
        for name in (*_ALWAYS, *(name for name in _IF_ANY if getattr(now, name))):
            say(f"  {name.replace('_', ' ').capitalize():<22}{dollars(getattr(now, name)):>16}")
        if now.hold:
            say(f"\nOn hold: {now.hold}", style="yellow")
        for sentence in now.provisional:
            say(f"\nProvisional: {sentence}")
        for fact in shown.waiting[:10]:
            say(f"\nWaiting for the cycle, dated {fact.on}: {fact.sentence()}")

    def _print_riders(self, shown: PolicyView) -> None:
        for rider in shown.riders:
            ended = "" if rider.in_force else " (not in force)"
            self.output.print(f"\n{rider.label}{ended}: {rider.description}")
            amounts = {
                "Annual premium": rider.annual_premium,
                "Death benefit": rider.death_benefit,
                "Cash value": rider.cash_value,
                **{FIGURES[name]: amount for name, amount in rider.holdings.items()},
            }
            for label, amount in amounts.items():
                if amount:
                    self.output.print(f"  {label:<22}{dollars(amount):>16}")

    def _print_ledger(self, shown: PolicyView) -> None:
        for line in narrate(shown.history):
            links = "".join(f" [{how} {sequence}]" for how, sequence in line.links)
            self.output.print(
                f"{line.record.sequence:>5}  {line.record.on}  {line.sentence}{links}",
                style=None if line.stands else "dim",
            )
