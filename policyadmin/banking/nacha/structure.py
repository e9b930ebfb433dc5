"""Taking a NACHA file apart, and proving from its control totals that it is whole."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from policyadmin.banking.nacha.fields import FILLER, RECORD_LENGTH, Totals
from policyadmin.intake.reading.report import Unreadable

LARGEST_FILE = 50 * 2**20
_ASK_AGAIN = "Ask the bank for the file again."
# Record types: 1 opens the file, 5 a batch; 6 is an entry, 7 its addenda; 8 and 9 close them.
_MAY_FOLLOW = {"": "1", "1": "59", "5": "68", "6": "678", "7": "678", "8": "59", "9": ""}
_FORMS = {
    "6": re.compile(r"6\d{11}.{17}\d{10}.{39}[01]\d{15}", re.ASCII),
    "8": re.compile(r"8\d{43}", re.ASCII),
    "9": re.compile(r"9\d{54}", re.ASCII),
}


class Record(NamedTuple):
    line: int
    text: str


class Entry(NamedTuple):
    batch_header: str
    line: int
    text: str
    addenda: list[Record]


def checked_entries(content: bytes) -> tuple[Record, list[Entry]]:
    """The file's header, and its entries."""
    records = list(_in_order(_records(content)))
    entries: list[Entry] = []
    batch_start = 0
    for position, record in enumerate(records):
        kind = record.text[0]
        if kind == "5":
            batch_start = position
        elif kind == "6":
            entries.append(Entry(records[batch_start].text, record.line, record.text, []))
        elif kind == "7":
            entries[-1].addenda.append(record)
        elif kind == "8":
            _check_totals(record, record.text[4:44], records[batch_start:position])
    control = records[-1]
    batches = sum(record.text[0] == "5" for record in records)
    _check(control, "count of batches", int(control.text[1:7]), batches)
    _check_totals(control, control.text[13:55], records)
    return records[0], entries


def _records(content: bytes) -> Iterator[Record]:
    """Banks end lines in any way or not at all, and some trim the spaces before the end."""
    if len(content) > LARGEST_FILE:
        raise Unreadable(f"The file is larger than {LARGEST_FILE // 2**20} MB.")
    lines = re.split("\r\n|\r|\n", _decoded(content).rstrip("\x1a\r\n"))
    if len(lines) == 1:
        whole = lines[0]
        lines = [whole[at : at + RECORD_LENGTH] for at in range(0, len(whole), RECORD_LENGTH)]
    for line, text in enumerate(lines, 1):
        if (trimmed := text.rstrip(" ")) and trimmed != FILLER:
            yield Record(line, trimmed.replace("\xa0", " ").ljust(RECORD_LENGTH))


def _decoded(content: bytes) -> str:
    """The format is ASCII, but names come with accents, and files pass through editors."""
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        return unicodedata.normalize("NFC", content.decode(encoding))
    except UnicodeError:
        return content.decode("latin-1")


def _in_order(records: Iterator[Record]) -> Iterator[Record]:
    previous = ""
    for record in records:
        kind = record.text[0]
        if not previous and not re.match("1[0-9]{2}.{31}094", record.text):
            raise Unreadable("This is not a NACHA file: it does not start with a file header.")
        if len(record.text) != RECORD_LENGTH or not record.text.isprintable():
            raise damaged(record.line, f"the record is not {RECORD_LENGTH} plain characters")
        if kind not in _MAY_FOLLOW[previous]:
            raise damaged(record.line, "the record is out of place")
        if kind in _FORMS and not _FORMS[kind].match(record.text):
            raise damaged(record.line, "a field that must be digits is not")
        previous = kind
        yield record
    if previous != "9":
        raise Unreadable(f"The file is empty or cut short: it has no closing totals. {_ASK_AGAIN}")


def _check_totals(control: Record, stated: str, records: Sequence[Record]) -> None:
    """Both kinds of control end in the same three sums, after a count of differing width."""
    totals = Totals.of(record.text for record in records if record.text[0] in "67")
    _check(control, "count of entries and addenda", int(stated[:-34]), totals.records)
    _check(control, "entry hash", int(stated[-34:-24]), totals.entry_hash)
    _check(control, "total of debits in cents", int(stated[-24:-12]), totals.debits)
    _check(control, "total of credits in cents", int(stated[-12:]), totals.credits)


def _check(control: Record, what: str, stated: int, found: int) -> None:
    if stated != found:
        raise damaged(control.line, f"the {what} is given as {stated}, but comes to {found}")


def damaged(line: int, cause: str) -> Unreadable:
    """The record itself is never quoted, since it may hold an account number."""
    return Unreadable(f"The bank file is damaged at line {line}: {cause}. {_ASK_AGAIN}", line)
