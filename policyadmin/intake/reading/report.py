"""What is wrong with a file, gathered so that the user can fix it all at once."""

import msgspec

from policyadmin.intake.reading import limits
from policyadmin.refusal import Refusal


class BadValue(Exception):
    """A cell cannot be read. The message gives the cause and the fix; the caller adds the place."""


class Unreadable(Refusal):
    """Reading cannot go on past this point."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class Finding(msgspec.Struct, frozen=True):
    """A fault or a warning. It has no line when it concerns the whole file."""

    message: str
    line: int | None = None
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        place = [f"line {self.line}" if self.line else "", self.column or ""]
        if self.value:
            place.append(f"'{self.value}'")
        where = ", ".join(filter(None, place))
        return f"{where}: {self.message}" if where else self.message


class FaultyFile(Refusal):
    """The file is refused. `faults` is in line order, and holds at most 10,000 of `total`."""

    def __init__(self, faults: list[Finding], total: int) -> None:
        super().__init__(faults, total)
        self.faults = faults
        self.total = total

    def __str__(self) -> str:
        count = "a fault" if self.total == 1 else f"{self.total:,} faults"
        lines = [f"The file has {count}, so none of it was used."]
        lines += [f"  {fault}" for fault in self.faults]
        if unlisted := self.total - len(self.faults):
            lines.append(f"  ... and {unlisted:,} more.")
        return "\n".join(lines)


class Report:
    """The faults and warnings of one file, from its reader and from whoever uses the rows."""

    def __init__(self) -> None:
        self.faults: list[Finding] = []
        self.warnings: list[Finding] = []
        self.fault_count = 0
        self.warning_count = 0
        self._said: set[str] = set()

    def fault(
        self, message: str, line: int | None = None, column: str | None = None, value: object = None
    ) -> None:
        """Record something that refuses the file."""
        self.fault_count += 1
        if len(self.faults) < limits.LISTED_FAULTS:
            self.faults.append(_finding(message, line, column, value))

    def warn(
        self, message: str, line: int | None = None, column: str | None = None, value: object = None
    ) -> None:
        """Record something that the user should know, though the file is taken.

        A warning without a line concerns the whole file, and is never crowded out by the others.
        """
        self.warning_count += 1
        if line is None or len(self.warnings) < limits.LISTED_WARNINGS:
            self.warnings.append(_finding(message, line, column, value))

    def warn_once(self, message: str, line: int | None = None) -> None:
        """Warn of a habit of the file, where it first shows."""
        if message not in self._said:
            self._said.add(message)
            self.warn(message, line)

    def raise_if_faulty(self) -> None:
        if self.fault_count:
            in_order = sorted(self.faults, key=lambda fault: fault.line or 0)
            raise FaultyFile(in_order, self.fault_count)


def excerpt(value: object, longest: int = 60) -> str:
    """The user's text, made short and safe to print on a terminal or store in a database."""
    text = str(value)
    if len(text) > longest:
        text = text[:longest] + "..."
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def _finding(message: str, line: int | None, column: str | None, value: object) -> Finding:
    return Finding(message, line, column, None if value is None else excerpt(value))
