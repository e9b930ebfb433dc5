"""Check the ledger's hash chains, every cached policy against its replay, and the books.

The exit status is 1 if anything differs. It can run while the system does.
"""

from typing import Any

from policyadmin.policies.verifying import verify
from policyadmin.runtime import command


class Command(command.Command):
    def handle(self, **_: Any) -> None:
        findings = verify()
        for fault in findings.faults:
            self.output.print(fault)
        checked = f"Checked {findings.events:,} events and {findings.policies:,} policies"
        if findings.faults:
            self.console.print(f"{checked}: {len(findings.faults):,} faults.")
            self.exit(command.Exit.REFUSED)
        self.console.print(f"{checked}: all is in order.")
