"""Stop the embedded servers, the demo's too, even after a crash.

A `serve`, `demo` or `cycle` that is using them ends as well.
"""

from typing import Any

from django.conf import settings

from policyadmin.cli import command
from policyadmin.runtime.embedded import lease


class Command(command.Command):
    needs = command.Needs.NOTHING

    def handle(self, **options: Any) -> None:
        stopped = [lease.stop(home) for home in (settings.HOME, settings.HOME.demo)]
        self.console.print(
            "Stopped the embedded servers." if any(stopped) else "No embedded server was running."
        )
