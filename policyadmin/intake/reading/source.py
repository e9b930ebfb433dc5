"""A file to be read, and what the user has said about it."""

import datetime
import io
from pathlib import Path
from typing import BinaryIO, Self

import msgspec

from policyadmin.intake.reading import limits
from policyadmin.intake.reading.report import Unreadable, excerpt


class Source(msgspec.Struct, frozen=True):
    """A path, or the file's bytes. The options settle what a file leaves ambiguous.

    `today` bounds the century of a two-digit year.
    """

    content: Path | bytes
    today: datetime.date
    day_first: bool | None = None
    decimal_comma: bool | None = None
    encoding: str | None = None
    sheet: str | None = None

    def open(self) -> BinaryIO:
        if isinstance(self.content, bytes):
            return io.BytesIO(self.content)
        return self.content.open("rb")

    def start(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def size(self) -> int:
        return len(self.content) if isinstance(self.content, bytes) else self.content.stat().st_size

    def checked(self) -> Self:
        """This source, known to be of a fit size and to be readable more than once."""
        try:
            source = self._rereadable()
            size, start = source.size(), source.start(1)
        except OSError as error:
            name = excerpt(self.content.name) if isinstance(self.content, Path) else "The file"
            raise Unreadable(f"{name} cannot be opened: {error.strerror}.") from error
        if not start:
            raise Unreadable("The file is empty. Save or export it again.")
        if size > limits.FILE_BYTES:
            raise Unreadable(
                f"The file is larger than {limits.FILE_BYTES // limits.MEGABYTE:,} MB. Split it."
            )
        return source

    def _rereadable(self) -> Self:
        if isinstance(self.content, bytes) or self.content.is_file():
            return self
        # A pipe gives its bytes only once.
        return msgspec.structs.replace(self, content=self.start(limits.FILE_BYTES + 1))
