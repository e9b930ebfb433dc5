"""The sheets of a workbook, and the cells of their rows."""

import posixpath
import re
from array import array
from collections.abc import Generator
from functools import lru_cache
from typing import BinaryIO

import msgspec

from policyadmin.intake.reading import limits
from policyadmin.intake.reading.formats.grid import UNCALCULATED, DateCell, Line
from policyadmin.intake.reading.formats.xlsx.archive import DAMAGED, Archive, Attributes, local_name
from policyadmin.intake.reading.formats.xlsx.number_formats import Format, cell_format, plain_number
from policyadmin.intake.reading.report import Report, Unreadable

_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")


class Workbook:
    def __init__(self, stream: BinaryIO) -> None:
        self.archive = Archive(stream)
        main = next(iter(self._related("", "officeDocument").values()), "")
        outline = self.archive.outline(main, "workbookPr", "sheet")
        from_1904 = any(element.get("date1904") in ("1", "true") for _, element in outline)
        parts = self._related(main, "worksheet")
        self.sheets = [
            Sheet(self, parts[element["id"]], element.get("name", ""))
            for _, element in outline
            if element.get("id") in parts and element.get("state", "visible") == "visible"
        ]
        if not self.sheets:
            raise Unreadable(DAMAGED)
        if len(self.sheets) > limits.SHEETS:
            raise Unreadable(f"The workbook has more than {limits.SHEETS} sheets. Keep just one.")
        self.formats: dict[str, Format] = {}
        for part in self._related(main, "styles").values():
            self.formats = _formats(self.archive, part, from_1904)
        self.texts = _SharedTexts()
        for part in self._related(main, "sharedStrings").values():
            self.texts.read(self.archive, part)

    def _related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that a part links to, by the link's id."""
        folder, name = posixpath.split(part)
        links = self.archive.outline(posixpath.join(folder, f"_rels/{name}.rels"), "Relationship")
        return {
            link.get("Id", ""): posixpath.normpath(
                posixpath.join(folder, link.get("Target", ""))
            ).lstrip("/")
            for _, link in links
            if link.get("Type", "").endswith(f"/{kind}")
        }


class Sheet(msgspec.Struct, frozen=True):
    workbook: Workbook
    part: str
    sheet: str
    delimiter: None = None

    def lines(self, report: Report) -> Generator[Line, None, None]:
        rows = _Rows(self.workbook)
        for _ in self.workbook.archive.stream(self.part, rows.start, rows.end, rows.characters):
            yield from rows.finished
            rows.finished.clear()


def _formats(archive: Archive, part: str, from_1904: bool) -> dict[str, Format]:
    """The number format of each cell style, by the style's position."""
    codes: dict[str, str] = {}
    formats: dict[str, Format] = {}
    section = ""
    for tag, element in archive.outline(part, "numFmt", "xf", "cellXfs", "cellStyleXfs"):
        number = element.get("numFmtId", "0")
        if tag == "numFmt":
            codes[number] = element.get("formatCode", "")
        elif tag != "xf":
            section = tag
        elif section == "cellXfs":
            formats[str(len(formats))] = cell_format(number, codes.get(number), from_1904=from_1904)
    return formats


class _TextGatherer:
    """Collects the characters of <v> and <t> elements, less the phonetic guides in <rPh>."""

    def __init__(self) -> None:
        self.text = ""
        self.gathering = False
        self.phonetic = False

    def characters(self, text: str) -> None:
        if self.gathering:
            self.text += text
            if len(self.text) > limits.ROW_CHARACTERS:
                raise Unreadable(f"A cell holds more than {limits.ROW_CHARACTERS:,} characters.")

    def unescaped(self) -> str:
        if "_x" not in self.text:
            return self.text
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), self.text)


class _SharedTexts(_TextGatherer):
    """The workbook's table of texts, packed end to end: a third of the size of a list."""

    def __init__(self) -> None:
        super().__init__()
        self._packed = bytearray()
        self._bounds = array("I", [0])

    def __getitem__(self, position: int) -> str:
        if position < 0:
            raise IndexError(position)
        return self._packed[self._bounds[position] : self._bounds[position + 1]].decode()

    def read(self, archive: Archive, part: str) -> None:
        for _ in archive.stream(part, self._start, self._end, self.characters):
            size = len(self._packed) + len(self._bounds) * self._bounds.itemsize
            if size > limits.WORKBOOK_TEXT_BYTES:
                raise Unreadable("The workbook holds too much text. Save the table as CSV.")

    def _start(self, tag: str, _attributes: Attributes) -> None:
        tag = local_name(tag)
        self.phonetic = self.phonetic or tag == "rPh"
        self.gathering = tag == "t" and not self.phonetic

    def _end(self, tag: str) -> None:
        self.gathering = False
        if local_name(tag) == "si":
            self._packed += self.unescaped().encode()
            self._bounds.append(len(self._packed))
            self.text, self.phonetic = "", False


class _Rows(_TextGatherer):
    """Builds rows of text from the parser's events."""

    def __init__(self, workbook: Workbook) -> None:
        super().__init__()
        self.finished: list[Line] = []
        self._workbook = workbook
        self._line = 0
        self._cells: list[str] = []
        self._cell: Attributes = {}
        self._column = -1
        self._has_formula = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if ":" in tag:
            tag = local_name(tag)
        if tag == "c":
            self._cell = attributes
            self.text, self._has_formula, self.phonetic = "", False, False
        elif tag == "v" or tag == "t":
            self.gathering = not self.phonetic
        elif tag == "f":
            self._has_formula = True
        elif tag == "rPh":
            self.phonetic = True
        elif tag == "row":
            self._start_row(int(attributes.get("r", self._line + 1)))

    def end(self, tag: str) -> None:
        self.gathering = False
        if ":" in tag:
            tag = local_name(tag)
        if tag == "c":
            self._end_cell()
        elif tag == "row" and self._cells:
            self.finished.append((self._line, self._cells))

    def _start_row(self, line: int) -> None:
        if line <= self._line:
            raise Unreadable(DAMAGED)
        if line > limits.SHEET_ROWS:
            raise Unreadable(f"The sheet goes past row {limits.SHEET_ROWS:,}. Save it as CSV.")
        self._line, self._cells, self._column = line, [], -1

    def _end_cell(self) -> None:
        address = self._cell.get("r")
        self._column = _column(address.rstrip("0123456789")) if address else self._column + 1
        if not (value := self._value()):
            return
        if self._column >= limits.COLUMNS:
            raise Unreadable(
                f"The sheet has a value beyond its first {limits.COLUMNS} columns. Delete it.",
                self._line,
            )
        if gap := self._column - len(self._cells):
            if gap < 0:
                raise Unreadable(DAMAGED)
            self._cells += [""] * gap
        self._cells.append(value)

    def _value(self) -> str:
        kind = self._cell.get("t", "n")
        if not self.text:
            return UNCALCULATED if self._has_formula and kind != "str" else ""
        if kind == "s":
            return self._workbook.texts[int(self.text)]
        if kind == "n":
            return self._workbook.formats.get(self._cell.get("s", "0"), plain_number)(self.text)
        if kind == "b":
            return "TRUE" if self.text in ("1", "true") else "FALSE"
        return DateCell(self.text[:10]) if kind == "d" else self.unescaped()


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    """The position of a column from its letters: A is 0, and AA is 26."""
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise Unreadable(DAMAGED)
    position = 0
    for letter in letters:
        position = position * 26 + ord(letter) - ord("A") + 1
    return position - 1
