"""The fixed-width fields that NACHA records are made of."""

import re
from collections.abc import Iterable
from typing import Self

import msgspec
from anyascii import anyascii

from policyadmin.refusal import Refusal

RECORD_LENGTH = 94
RECORDS_PER_BLOCK = 10
IDENTIFICATION_LENGTH = 15
FILLER = "9" * RECORD_LENGTH

_ROUTING_WEIGHTS = (3, 7, 1) * 3


class Totals(msgspec.Struct, frozen=True):
    """What a control record says of the entries before it. Amounts are in cents."""

    records: int = 0
    routing_sum: int = 0
    debits: int = 0
    credits: int = 0

    @property
    def entry_hash(self) -> int:
        return self.routing_sum % 10**10

    @classmethod
    def of(cls, records: Iterable[str]) -> Self:
        """The totals of entry and addenda records."""
        count = routing_sum = debits = credits = 0
        for record in records:
            count += 1
            if record[0] == "6":
                routing_sum += int(record[3:11])
                debits += int(record[29:39]) if is_debit(record) else 0
                credits += 0 if is_debit(record) else int(record[29:39])
        return cls(count, routing_sum, debits, credits)


def is_debit(entry: str) -> bool:
    """A transaction code that ends in 5 to 9 is a debit, or the return of one."""
    return entry[2] >= "5"


def check_routing_number(routing_number: str) -> None:
    """Refuse anything but nine digits of which the last is the right check digit."""
    if not re.fullmatch("[0-9]{9}", routing_number):
        raise Refusal(f"The routing number {routing_number!r} is not nine digits.")
    weighted = sum(map(int.__mul__, map(int, routing_number), _ROUTING_WEIGHTS))
    if weighted % 10 or not weighted:
        raise Refusal(
            f"The routing number {routing_number} fails its check digit. Look for a slip."
        )


def check_account_number(account_number: str) -> None:
    """Refuse a number that does not fit its field. The message never repeats the number."""
    if not re.fullmatch("[0-9A-Za-z][0-9A-Za-z-]{0,16}", account_number):
        raise Refusal("An account number is 1 to 17 digits, letters or hyphens, without spaces.")


def check_holder(name: str) -> None:
    if not label(name, RECORD_LENGTH).strip():
        raise Refusal(f"The name {name!r} has no letters that a bank file can hold.")


def label(text: str, width: int) -> str:
    """A name for people to read: in plain capitals, and cut or padded to the width."""
    plain = re.sub("[^!-~]+", " ", anyascii(text)).strip().upper()
    return plain[:width].ljust(width)


def identifier(text: str, width: int, what: str) -> str:
    """Text that a bank matches on, and so must fit as it is."""
    if not text.strip() or len(text) > width or not (text.isascii() and text.isprintable()):
        raise Refusal(f"The {what} {text!r} must be 1 to {width} plain characters.")
    return text


def number(value: int, width: int, what: str) -> str:
    if not 0 <= value < 10**width:
        raise Refusal(f"The {what} does not fit the {width} digits that a bank file has for it.")
    return f"{value:0{width}}"
