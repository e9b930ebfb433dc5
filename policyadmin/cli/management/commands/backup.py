"""Copy everything stored to one file, as it stood at one instant.

It can run while the system does. The file holds personal data and is not encrypted. The keys are
not in it: keep a copy of the field key, without which bank details cannot be read.
"""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from policyadmin.cli import command
from policyadmin.runtime.backups.saving import back_up


class Command(command.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--overwrite", action="store_true", help="replace FILE if it exists")

    def handle(self, *, file: Path, overwrite: bool, **_: Any) -> None:
        with self.console.status("Backing up"):
            manifest = back_up(file, overwrite=overwrite)
        rows = sum(table.rows for table in manifest.tables)
        self.console.print(f"Backed up {rows:,} rows to {file} ({file.stat().st_size:,} bytes).")
        self.console.print("The field key is not in it. Keep a copy of that too, somewhere else.")
