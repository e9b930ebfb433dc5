"""Write NACHA files of debits for premiums due, and read what the bank sends back."""

from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from django.db.models import F

from policyadmin.banking import answers, debits, items
from policyadmin.banking.models import BankFile
from policyadmin.cli import arguments, command, intake_output
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.plurals import counted

_FILES = ("id", "due_by", "effective_date", "count", "total", "created_by")
_ITEMS = ("id", "date", "kind", "code", "policy_number", "trace_number", "matter")


class Command(command.Command):
    def add_arguments(self, parser: ArgumentParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")

        def action(name: str, summary: str) -> Any:
            options = actions.add_parser(name, help=summary, allow_abbrev=False)
            return options.add_argument

        day: dict[str, Any] = {"type": arguments.iso_date, "metavar": "DATE"}
        add = action("debit", "write a file of debits, and record them as payments")
        add("--due", **day, required=True, help="draw the premiums due by this day")
        add("--effective", **day, help="the day on which to draw (default: the earliest)")
        add("--out", type=Path, required=True, metavar="FILE")
        add("--dry-run", action="store_true", help="list the debits, and write nothing")
        action("files", "list the files written")("--json", action="store_true")
        add = action("rewrite", "write a file again, exactly as it was")
        add("id", type=arguments.positive, metavar="ID")
        add("--out", type=Path, required=True, metavar="FILE")
        add = action("returns", "load a file of returns and change notices")
        add("file", type=Path, metavar="FILE")
        add("--dry-run", action="store_true", help="check the file, and record nothing")
        action("items", "list what waits for a clerk")("--json", action="store_true")
        add = action("apply", "change an authorization as a change notice says")
        add("id", type=arguments.positive, metavar="ID")
        add = action("close", "close an item")
        add("id", type=arguments.positive, metavar="ID")
        add("--note", required=True, metavar="TEXT", help="what was done about it")

    def handle(self, **options: Any) -> None:
        by, say = self.operator, self.console.print
        match options:
            case {"action": "debit", "due": due, "effective": effective, "out": out}:
                self._debit(due, effective, out, dry_run=options["dry_run"])
            case {"action": "files", "json": as_json}:
                files = BankFile.objects.order_by("pk")
                intake_output.print_rows(self, files, _FILES, as_json=as_json)
            case {"action": "rewrite", "id": file_id, "out": out}:
                say(f"{debits.write_again(file_id, out)} is in {out}. Send it only once.")
            case {"action": "returns", "file": file, "dry_run": dry_run}:
                summary = answers.load_returns(file, by, dry_run=dry_run)
                intake_output.print_summary(summary, self.console)
            case {"action": "items", "json": as_json}:
                waiting = items.open_items().annotate(date=F("on"), policy_number=F("number"))
                intake_output.print_rows(self, waiting, _ITEMS, as_json=as_json)
            case {"action": "apply", "id": item_id}:
                say(f"Changed the authorization for {items.apply_change(item_id, by)}.")
            case {"action": "close", "id": item_id, "note": note}:
                say(f"Closed the item {items.close(item_id, note, by).pk}.")

    def _debit(self, due: date, effective: date | None, out: Path, *, dry_run: bool) -> None:
        if dry_run:
            done = debits.plan(due, effective)
            for authorization, owing in done.drawings:
                self.output.print(f"{authorization}, {dollars(owing.amount)}")
        else:
            done = debits.collect(due, out, self.operator, effective)
        for warning in done.warnings:
            self.console.print(f"Warning: {warning}")
        if not (count := len(done.drawings)):
            self.console.print(f"Nothing is left to draw by {due}, so there is no file.")
            self.console.print("`policyadmin bank files` lists those already written.")
            return
        total = dollars(sum((drawing.owing.amount for drawing in done.drawings), ZERO))
        file = f"{done.file}, in {out}, has" if done.file else "The file would have"
        self.console.print(
            f"{file} {counted(count, 'debit')} for {total}, on {done.effective_date}."
        )
