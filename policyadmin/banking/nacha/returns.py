"""Reading what the bank sends back: returned entries, and notices of changed accounts."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal

import msgspec

from policyadmin.banking.nacha.codes import meaning
from policyadmin.banking.nacha.fields import IDENTIFICATION_LENGTH, is_debit, label
from policyadmin.banking.nacha.structure import Entry, checked_entries, damaged
from policyadmin.refusal import Refusal

_ANSWER = re.compile(r"7(99R|98C)\d\d\d{15}", re.ASCII)
# Where each code puts its corrections within the corrected data.
_CORRECTIONS = {
    "C01": {"account_number": slice(0, 17)},
    "C02": {"routing_number": slice(0, 9)},
    "C03": {"routing_number": slice(0, 9), "account_number": slice(12, 29)},
    "C05": {"transaction_code": slice(0, 2)},
    "C06": {"account_number": slice(0, 17), "transaction_code": slice(20, 22)},
    "C07": {
        "routing_number": slice(0, 9),
        "account_number": slice(9, 26),
        "transaction_code": slice(26, 28),
    },
}


class _Answer(msgspec.Struct, frozen=True):
    """`original_trace` and `identification` repeat those of the entry answered.

    `trace` is the answer's own, and `batch_date` the effective date of its batch, as written.
    """

    line: int
    code: str
    original_trace: str
    trace: str
    batch_date: str
    identification: str
    name: str

    @property
    def meaning(self) -> str:
        return meaning(self.code)

    def quotes(self, identification: str) -> bool:
        return self.identification.upper() == label(identification, IDENTIFICATION_LENGTH).strip()


class Return(_Answer, frozen=True):
    """A returned entry. Unless `is_debit`, it was money paid out, and undoes no premium."""

    amount: Decimal
    is_debit: bool
    date_of_death: date | None


class ChangeNotice(_Answer, frozen=True):
    """The details that the bank corrects. The others are None."""

    routing_number: str | None = None
    account_number: str | None = None
    transaction_code: str | None = None

    def __repr__(self) -> str:
        """Without the account number, which must stay out of logs."""
        return f"<ChangeNotice {self.code} for {self.original_trace}>"


class ReturnFile(msgspec.Struct, frozen=True):
    """`other_lines` are those of entries that are neither, which some banks mix in."""

    created: date
    returns: tuple[Return, ...]
    changes: tuple[ChangeNotice, ...]
    other_lines: tuple[int, ...]


def read_returns(content: bytes) -> ReturnFile:
    """The returns and change notices in a file whose control totals all agree."""
    header, entries = checked_entries(content)
    if not (created := _date(header.text[23:29])):
        raise damaged(header.line, "the file's date is not a date")
    answers = [(entry, _answer(entry)) for entry in entries]
    if answers and not any(answer for _, answer in answers):
        raise Refusal(
            "The file holds no returns or change notices. It may be one sent to the bank."
        )
    return ReturnFile(
        created,
        returns=tuple(answer for _, answer in answers if isinstance(answer, Return)),
        changes=tuple(answer for _, answer in answers if isinstance(answer, ChangeNotice)),
        other_lines=tuple(entry.line for entry, answer in answers if answer is None),
    )


def _answer(entry: Entry) -> Return | ChangeNotice | None:
    found = [record for record in entry.addenda if record.text[1:3] in ("98", "99")]
    is_answer = entry.text[2] in "16"  # the transaction codes kept for returns and changes
    if not found and not is_answer:
        return None
    if len(found) != 1 or not _ANSWER.match(addenda := found[0].text):
        raise damaged(entry.line, "the entry lacks one sound code and original trace number")
    common = (
        entry.line,
        addenda[3:6],
        addenda[6:21],
        entry.text[79:],
        entry.batch_header[69:75],
        entry.text[39:54].strip(),
        entry.text[54:76].strip(),
    )
    if addenda[1:3] == "98":
        data = addenda[35:64]
        parts = {name: data[at].strip() for name, at in _CORRECTIONS.get(addenda[3:6], {}).items()}
        return msgspec.structs.replace(ChangeNotice(*common), **parts)
    amount = Decimal(entry.text[29:39]).scaleb(-2)
    return Return(*common, amount, is_debit(entry.text), _date(addenda[21:27]))


def _date(yymmdd: str) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(f"20{yymmdd}")
    return None
