"""Which encoding a text file is in, decided from all of its bytes."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import partial
from typing import TextIO

from policyadmin.intake.reading import limits
from policyadmin.intake.reading.report import Unreadable, excerpt
from policyadmin.intake.reading.source import Source

_SAVE_AS_UTF8 = "Save the file as UTF-8, or state its encoding with --encoding."
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNDECODED = re.compile("[\udc80-\udcff]")
_DECODED_BEYOND_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")
# Any bytes pass for Windows-1252. These are the traces that other code pages leave when read so:
# a run of accented letters, a rare sign inside a word, or an accented capital amid small letters.
_NOT_WESTERN = re.compile(
    "[\udc80-\udcff]|[^\x00-\x7f\xa0]{4}|[ƒ†‡ˆ‰˜¤¦¨¬¯¸]"
    "|[A-Za-z][‚‹¡¢£¥§©±¶¼½¾¿×÷]|[³¹•„…][a-z]|[a-z]{2}[À-ÖØ-ÞŠŒŽŸ]"
)


def detect_encoding(source: Source) -> str:
    """An encoding in which the whole file can be read."""
    if declared := _marked(source.start(200)) or source.encoding:
        if line := _first_line_with(_UNDECODED, source, declared):
            raise Unreadable(f"This is not valid {declared} text. {_SAVE_AS_UTF8}", line)
        return declared
    line = _first_line_with(_UNDECODED, source, "utf-8")
    if line is None:
        return "utf-8"
    if _first_line_with(_DECODED_BEYOND_ASCII, source, "utf-8"):
        raise Unreadable(f"Only part of the file is UTF-8. {_SAVE_AS_UTF8}", line)
    if line := _first_line_with(_NOT_WESTERN, source, "cp1252"):
        raise Unreadable(f"The encoding is neither UTF-8 nor Windows-1252. {_SAVE_AS_UTF8}", line)
    return "cp1252"


def open_text(source: Source, encoding: str) -> TextIO:
    """The file as text, with every kind of line end turned into a line feed."""
    stream = source.open()
    try:
        name = "utf-8-sig" if codecs.lookup(encoding).name == "utf-8" else encoding
        return io.TextIOWrapper(stream, name, errors="surrogateescape")
    except (LookupError, ValueError) as error:
        stream.close()
        raise Unreadable(f"'{excerpt(encoding)}' is not a known encoding.") from error


def _marked(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without its mark, UTF-16 still shows by the zero in every other byte of plain letters.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 3 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _first_line_with(pattern: re.Pattern[str], source: Source, encoding: str) -> int | None:
    for line, block in _blocks(source, encoding):
        if not block.isascii() and (found := pattern.search(block)):
            return line + block.count("\n", 0, found.start())
    return None


def _blocks(source: Source, encoding: str) -> Iterator[tuple[int, str]]:
    """The text in large pieces, each with the number of the line it starts on."""
    line = 1
    with open_text(source, encoding) as text:
        try:
            for block in iter(partial(text.read, limits.MEGABYTE), ""):
                yield line, block
                line += block.count("\n")
                if line > limits.LINES + 1:
                    raise Unreadable(f"The file has more than {limits.LINES:,} lines. Split it.")
        except UnicodeError as error:
            raise Unreadable(
                f"The file is not valid {encoding} text: it is damaged or cut short. Save it again."
            ) from error
