"""Open the office on an invented book of policies.

The book is built on first use, in a home of its own that holds no real data. Later runs reopen it,
bring it up to today and give a new password. While it runs, each new day brings its simulated
prices and its owners' payments.
"""

import os
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone

from policyadmin.cli import arguments, command
from policyadmin.cli.cycling import run_cycle
from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.money import dollars
from policyadmin.cycle import runs
from policyadmin.demo import book, daily, figures
from policyadmin.demo.generator import SHOWPIECE
from policyadmin.notices import making
from policyadmin.policies import store
from policyadmin.policies.viewing import view
from policyadmin.reference.business_date import business_date
from policyadmin.refusal import Refusal
from policyadmin.runtime.embedded import locks
from policyadmin.runtime.processes import serving
from policyadmin.runtime.services import running

POLICIES = 2500


class Command(command.Command):
    needs = command.Needs.BARE_DATABASE

    def add_arguments(self, parser: ArgumentParser) -> None:
        arguments.add_port(parser, serving.DEFAULT_PORT)
        parser.add_argument(
            "--policies",
            type=arguments.positive,
            metavar="N",
            help=f"how many policies a new book has (default: {POLICIES:,})",
        )
        parser.add_argument(
            "--reset", action="store_true", help="throw the demo's book away and build a new one"
        )

    def handle(self, *, port: int, policies: int | None, reset: bool, **_: Any) -> None:
        # The children's routine logs would scroll the password away.
        os.environ.setdefault("POLICYADMIN_LOG_LEVEL", "warning")
        with _demo_to_itself(), serving.listen(port=port) as listener:
            if reset:
                _erase()
            with running(command.Needs.BROKER):
                today = timezone.localdate()
                self._stock(today, policies)
                self._cycle(today)
                self._make_notices()
                password = book.open_accounts()
                book.leave_approvals(today)
                self._welcome(serving.address(listener), password)
                with daily.restocking(today):
                    serving.serve(listener)

    def _stock(self, today: date, policies: int | None) -> None:
        daily.restock(today)
        size = book.size()
        if not size:
            self.console.print(f"Writing {policies or POLICIES:,} policies and their histories.")
            book.write(today, policies or POLICIES)
        elif policies not in (None, size):
            self.console.print(f"The book has {size:,} policies. Add --reset for another size.")

    def _cycle(self, today: date) -> None:
        """A new book is caught up first, so that its latest run is an ordinary night's."""
        if business_date() is None:
            self.console.print("Running them through the cycle.")
            run_cycle(today - DAY, min(2, os.cpu_count() or 1), self.operator, self.console)
        if business_date() != today or store.due(today).exists() or runs.unfinished().exists():
            run_cycle(today, 1, self.operator, self.console)

    def _make_notices(self) -> None:
        """The PDFs are left to the worker. One that is asked for sooner is rendered then."""
        if making.to_review():
            self.console.print("Making their notices.")
            making.make_all()

    def _welcome(self, address: str, password: str) -> None:
        say, shown = self.console.print, view(SHOWPIECE)
        terms, last_published = shown.policy.terms, max(figures.published_cpi())
        say(f"\nThe office is at {address} (Ctrl-C stops it)\n", style="bold")
        say(f"  User names:  {', '.join(book.USERS)}")
        say(f"  Password:    {password}\n")
        say(
            f"Start with policy {SHOWPIECE}, written for {dollars(terms.face_amount)} in "
            f"{terms.on.year}. The CPI has ratcheted its death benefit up to "
            f"{dollars(max(year.death_benefit for year in shown.years))}."
        )
        if held := book.held_for_the_gap():
            say(
                f"{held} policies are held because the CPI for {figures.NEVER_PUBLISHED:%B %Y} was "
                "never published. Declare a substitute in the office to release them."
            )
        say(
            f"\nThe CPI-U is the Bureau of Labor Statistics' own through {last_published:%B %Y}; "
            f"later months are marked as substitutes. The fund {figures.FUND} is simulated, and "
            "the people and declared rates are invented."
        )
        say(f"Other commands reach this book with POLICYADMIN_HOME={settings.HOME.path}")


@contextmanager
def _demo_to_itself() -> Iterator[None]:
    """The entry point chooses the demo's home. Called any other way, this could meet real data."""
    home = settings.HOME
    if home.path.name != home.demo.path.name or not settings.EMBEDDED_DATABASE:
        raise Refusal("The demo runs only in its own home. Start it as `policyadmin demo`.")
    with (home.folder("run") / "demo.lock").open("ab") as lock:
        if not locks.try_lock(lock):
            raise Refusal("The demo is already running. Stop that one first, with Ctrl-C.")
        yield


@transaction.atomic
def _erase() -> None:
    with connection.cursor() as cursor:
        cursor.execute("DROP SCHEMA public CASCADE")
        cursor.execute("CREATE SCHEMA public")
