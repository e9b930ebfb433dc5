"""What a load did, or would do."""

from decimal import Decimal

import msgspec

from policyadmin.intake.loading.options import Options
from policyadmin.intake.models import Load
from policyadmin.intake.reading import Finding, Report
from policyadmin.policies.dividend_cost import DividendCost


class Summary(msgspec.Struct, kw_only=True):
    """It is stored with an upload, and `load --json` prints it."""

    kind: str
    name: str
    sha256: str = ""
    options: Options = Options()
    dry_run: bool = False
    # The file's distinct rows, and how many of them were not yet on record.
    rows: int = 0
    new: int = 0
    # Control totals over all the rows, by what they add up.
    totals: dict[str, Decimal] = {}
    # Those about the whole file, which have no line, and the first thousand of the rest.
    warnings: list[Finding] = []
    warning_count: int = 0
    # What a file of corrections does to the book.
    impact: str | None = None
    # What a file of dividend scales does to the next twelve months' dividends.
    dividend_costs: list[DividendCost] = []
    load_id: int | None = None

    @property
    def repeated(self) -> int:
        return self.rows - self.new

    @property
    def general_warnings(self) -> list[Finding]:
        """Those about the whole file, such as how its dates were read."""
        return [warning for warning in self.warnings if not warning.line]

    def add(self, label: str, amount: Decimal | None) -> None:
        if amount is not None:
            self.totals[label] = self.totals.get(label, 0) + amount

    def take_warnings(self, report: Report) -> None:
        self.warnings = sorted(report.warnings, key=lambda warning: warning.line or 0)
        self.warning_count = report.warning_count

    def keep(self, by: str) -> None:
        """Put the load on record."""
        fields = ("kind", "name", "sha256", "rows", "new", "warning_count")
        self.load_id = Load.objects.create(
            **{name: getattr(self, name) for name in fields},
            loaded_by=by,
            options=msgspec.to_builtins(self.options),
            totals=msgspec.to_builtins(self.totals),
            warnings=msgspec.to_builtins(self.warnings),
        ).pk

    def sentence(self) -> str:
        verb = "Would load" if self.dry_run else "Loaded"
        return (
            f"{verb} {self.kind} from {self.name}: {self.new:,} new, "
            f"{self.repeated:,} already on record."
        )
