"""Make the notices that are owed, and deliver those that are unsent.

Each notice goes once, by the first of --email, --print and --out that is given and can take it.
"""

from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.utils import timezone

from policyadmin.cli import command
from policyadmin.notices import archive, filing, mailing, making, rendering
from policyadmin.notices.models import WARNINGS
from policyadmin.plurals import counted
from policyadmin.refusal import Refusal

_LISTED = 10


class Command(command.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        self.parser = parser
        parser.add_argument(
            "--out", type=Path, metavar="DIR", help="write each notice as a PDF of its own"
        )
        parser.add_argument(
            "--print",
            dest="paper",
            type=Path,
            metavar="DIR",
            help="merge those with an address in ZIP order, and write a manifest",
        )
        parser.add_argument("--email", action="store_true", help="email those who chose it")

    def handle(self, *, out: Path | None, paper: Path | None, email: bool, **_: Any) -> None:
        if not (out or paper or email):
            self.parser.error("say how to deliver them: --out DIR, --print DIR or --email")
        if email and not settings.MAIL_IS_CONFIGURED:
            raise Refusal("There is no mail server to use. Set POLICYADMIN_SMTP_URL.")
        for folder in filter(None, (out, paper)):
            filing.prepare(folder)
        with self.console.status("Making notices"):
            tally = making.make_all()
            archive.retry()
            rendering.render_all()
        if tally["withdrawn"]:
            self.console.print(f"Withdrew {counted(tally['withdrawn'], 'notice')} no longer true.")
        if email:
            self._email()
        if paper:
            self._print(paper, last=out is None)
        if out:
            written = filing.write_files(out, self.operator)
            self.console.print(f"Wrote {counted(written, 'notice')} to {out}.")
        self._list_unsent()
        if tally["failed"]:
            raise Refusal(f"Notices could not be made for {tally['failed']:,} of the policies.")

    def _email(self) -> None:
        tally = mailing.send_emails(timezone.now(), self.operator)
        failed = f" {tally['failed']:,} failed, and stayed unsent." if tally["failed"] else ""
        self.console.print(f"Emailed {counted(tally['sent'], 'notice')}.{failed}")

    def _print(self, folder: Path, *, last: bool) -> None:
        files = filing.write_print_files(folder, self.operator)
        for file in files:
            self.console.print(f"Merged {counted(file.notices, 'notice')} into {file.pdf}.")
        if not files:
            self.console.print("There is nothing to print.")
        if last and (left := filing.without_address().filter(filed_at=None).count()):
            self.console.print(
                f"Left {counted(left, 'notice')} with no address, which --out would write."
            )

    def _list_unsent_warnings(self) -> None:
        if count := filing.without_address().filter(kind__in=WARNINGS, is_retraction=False).count():
            self.console.print(
                f"The clerks' queue has {counted(count, 'warning')} with no address. "
                "Such a warning does not count as sent."
            )
        if count := archive.delaying_lapse().values("number").order_by().distinct().count():
            self.console.print(
                f"{counted(count, 'policy', 'policies')} cannot lapse until a warning is sent."
            )

    def _list_unsent(self) -> None:
        stuck = archive.unprintable()
        for notice in stuck[:_LISTED]:
            self.console.print(f"Not printed: {notice}. {notice.problem}")
        if count := stuck.count():
            self.console.print(
                f"The clerks' queue has {counted(count, 'notice')} that cannot be printed."
            )
        self._list_unsent_warnings()
        if count := making.waiting_for_cycle().count():
            self.console.print(
                f"Notices may be waiting for {count:,} of the policies, which are held or have "
                "facts for the next cycle to act on."
            )
