"""Put a backup into an empty database, and verify it.

A new home counts as empty. All of the backup is restored or none, and one from an earlier release
is upgraded. The exit status is 1 if it is refused, or if the restored book has faults.
"""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from policyadmin.cli import command
from policyadmin.cli.management.commands import verify
from policyadmin.runtime.backups import archive, restoring, tables
from policyadmin.runtime.services import running


class Command(verify.Command):
    needs = command.Needs.NOTHING  # Until the file has been checked.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        super().add_arguments(parser)

    def handle(self, **options: Any) -> None:
        with archive.opening(options["file"]) as (file, manifest), running(command.Needs.DATABASE):
            with self.console.status("Restoring"):
                restoring.restore(file, manifest)
            made = timezone.localtime(manifest.made_at)
            self.console.print(f"Restored the backup made at {made:%Y-%m-%d %H:%M %Z}.")
            if manifest.field_key_check != tables.field_key_check():
                self.console.print(
                    "It was made under another field key. Any bank details in it cannot be read "
                    "until that key is in POLICYADMIN_FIELD_KEY, or in keys/field_key in the home."
                )
            super().handle(**options)
