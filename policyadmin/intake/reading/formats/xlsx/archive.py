"""The zip of XML parts that an xlsx file is, read without trusting its sizes."""

import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import BinaryIO
from xml.parsers import expat

from policyadmin.intake.reading import limits
from policyadmin.intake.reading.report import Unreadable

Attributes = dict[str, str]

DAMAGED = "The workbook is damaged, or is not an xlsx file. Save it again as xlsx or CSV."
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    OSError,
    OverflowError,
    LookupError,  # a part, a style or a text that is named but not there
    RuntimeError,  # zipfile's word for a password or a feature that it lacks
    ValueError,
)
_BLOCK_BYTES = 2**16
_OUTLINE_BYTES = 30 * limits.MEGABYTE


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise Unreadable(DAMAGED) from error


class Archive:
    def __init__(self, stream: BinaryIO) -> None:
        with _refusing_damage():
            self._zip = zipfile.ZipFile(stream)
        # zipfile never unpacks more than a part declares, so the declared sizes can be relied on.
        parts = self._zip.infolist()
        if any(part.compress_type not in (0, zipfile.ZIP_DEFLATED) for part in parts):
            raise Unreadable(DAMAGED)
        unpacked = sum(part.file_size for part in parts)
        if unpacked > limits.UNPACKED_BYTES or any(map(_is_bomb, parts)):
            raise Unreadable(
                f"The workbook would unpack to {unpacked // limits.MEGABYTE:,} MB, which is too "
                "large or out of all proportion to its size. Save the table as CSV."
            )

    def stream(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> Iterator[None]:
        """Parse a part a block at a time, pausing after each for the caller to take its results."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text
        parser.StartDoctypeDeclHandler = _refuse_doctype
        with _refusing_damage(), self._zip.open(part) as xml:
            while block := xml.read(_BLOCK_BYTES):
                parser.Parse(block)
                if xml.tell() - parser.CurrentByteIndex > limits.MEGABYTE:
                    raise Unreadable(DAMAGED)  # one endless tag
                yield
            parser.Parse(b"", True)
            yield

    def outline(self, part: str, *tags: str) -> list[tuple[str, Attributes]]:
        """Those elements of a small part that have one of the tags, less namespace prefixes."""
        with _refusing_damage():
            if self._zip.getinfo(part).file_size > _OUTLINE_BYTES:
                raise Unreadable("The workbook has too many styles or names. Save it as CSV.")
        elements = []

        def start(tag: str, attributes: Attributes) -> None:
            if local_name(tag) in tags:
                named = {local_name(name): value for name, value in attributes.items()}
                elements.append((local_name(tag), named))

        for _ in self.stream(part, start):
            pass
        return elements


def local_name(tag: str) -> str:
    return tag.rpartition(":")[2]


def _is_bomb(part: zipfile.ZipInfo) -> bool:
    return part.file_size > max(10 * limits.MEGABYTE, limits.PACKING_RATIO * part.compress_size)


def _refuse_doctype(*_declaration: object) -> None:
    """No spreadsheet writes a document type, and its entities can expand without end."""
    raise Unreadable(DAMAGED)
