"""CSV, TSV and their kin."""

import csv
import re
from collections.abc import Generator
from typing import Self, TextIO

import msgspec

from policyadmin.intake.reading import limits
from policyadmin.intake.reading.formats.encoding import detect_encoding, open_text
from policyadmin.intake.reading.formats.grid import Line
from policyadmin.intake.reading.report import Report, Unreadable
from policyadmin.intake.reading.source import Source

_DELIMITERS = ",\t;|"
_SEP_LINE = re.compile(r'"?sep=([^\w\n" ])', re.IGNORECASE)
_DOS_END_OF_FILE = "\x1a"


class DelimitedText(msgspec.Struct, frozen=True):
    source: Source
    encoding: str
    delimiter: str
    sheet: None = None

    def lines(self, report: Report) -> Generator[Line, None, None]:
        with open_text(self.source, self.encoding) as text:
            feed = _Feed(text)
            reader = csv.reader(feed, delimiter=self.delimiter, skipinitialspace=True, strict=True)
            while True:
                feed.start_row(reader.line_num + 1)
                try:
                    yield feed.line, next(reader)
                except StopIteration:
                    return
                except csv.Error:
                    report.fault(
                        "A quotation mark is unclosed or out of place. Inside a quoted value, "
                        'write it twice ("").',
                        feed.line,
                    )


def delimited_grids(source: Source) -> list[DelimitedText]:
    """The file split in each way that it may be meant; the headings will tell which is right."""
    encoding = detect_encoding(source)
    with open_text(source, encoding) as text:
        declared = _SEP_LINE.match(text.read(10))
    delimiters = declared[1] if declared else _DELIMITERS
    return [DelimitedText(source, encoding, delimiter) for delimiter in delimiters]


class _Feed:
    """Hands lines to the CSV parser, but never so much for one row as to fill memory."""

    def __init__(self, text: TextIO) -> None:
        self._text = text
        self.start_row(1)

    def start_row(self, line: int) -> None:
        self.line = line
        self._room = limits.ROW_CHARACTERS

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> str:
        text = self._text.readline(self._room + 1)
        if not text or text == _DOS_END_OF_FILE:
            raise StopIteration
        self._room -= len(text)
        if self._room < 0:
            raise Unreadable(
                f"The row is longer than {limits.ROW_CHARACTERS:,} characters. "
                "Look for a quotation mark that is never closed.",
                self.line,
            )
        return text
