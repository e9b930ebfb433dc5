"""One pass over a file, which ends in a refusal if anything was wrong with it."""

from collections.abc import Callable, Generator, Iterator
from types import TracebackType
from typing import Generic, TypeVar

from policyadmin.intake.reading.report import Report, Unreadable
from policyadmin.intake.reading.source import Source

R = TypeVar("R")


class Reading(Generic[R]):
    """The sound rows of a file, one at a time, and the report on the rest.

    Leaving the `with` block raises `FaultyFile` if the reader or the block found any fault, so a
    database transaction around it is rolled back:

        reading = read_payments(Source(path, today))
        with transaction.atomic(), reading as rows:
            for row in rows:
                if is_taken(row.reference):
                    reading.report.fault("This is in use.", row.line, "reference", row.reference)
        show(reading.report.warnings)
    """

    def __init__(self, source: Source, read: Callable[[Source, Report], Iterator[R]]) -> None:
        self.report = Report()
        self._rows = self._guarded(source, read)

    def __enter__(self) -> Iterator[R]:
        return self._rows

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if error is not None:
            self._rows.close()
            return
        for _ in self._rows:  # a block that stops early must not pass a file unread
            pass
        self.report.raise_if_faulty()

    def all(self) -> list[R]:
        """Every row at once, for a small file."""
        with self as rows:
            return list(rows)

    def _guarded(
        self, source: Source, read: Callable[[Source, Report], Iterator[R]]
    ) -> Generator[R, None, None]:
        empty = True
        try:
            for row in read(source.checked(), self.report):
                empty = False
                yield row
        except Unreadable as error:
            self.report.fault(str(error), error.line)
        if empty and not self.report.fault_count:
            self.report.warn("The file has no rows to load.")
