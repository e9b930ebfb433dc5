"""Writing a file of PPD debits: premiums drawn from owners' accounts."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

import msgspec

from policyadmin.banking.nacha import fields
from policyadmin.banking.nacha.fields import Totals, identifier, label, number
from policyadmin.refusal import Refusal

_TRANSACTION_CODES = {"checking": "27", "savings": "37"}
_DEBITS_ONLY = "225"
_ONLY_BATCH = "0000001"
_LARGEST_DEBIT = Decimal("99999999.99")


class Originator(msgspec.Struct, frozen=True):
    """The insurer, as its bank knows it.

    `origin` and `destination` are for a bank that wants something other than the company id and
    its own routing number in the file's header.
    """

    company_name: str
    company_id: str
    bank_name: str
    bank_routing_number: str
    description: str = "INS PREM"
    origin: str | None = None
    destination: str | None = None


class Debit(msgspec.Struct, frozen=True):
    """`identification`, usually the policy number, shows on the owner's bank statement."""

    identification: str
    name: str
    routing_number: str
    account_number: str
    amount: Decimal
    account_type: Literal["checking", "savings"] = "checking"

    def __repr__(self) -> str:
        """Without the account number, which must stay out of logs."""
        return f"<Debit of {self.amount} for {self.identification}>"


class DebitFile(msgspec.Struct, frozen=True):
    """`trace_numbers` are in the order of the debits. Keep them: a return quotes one."""

    content: bytes
    trace_numbers: tuple[str, ...]
    total: Decimal

    def __repr__(self) -> str:
        return f"<DebitFile of {len(self.trace_numbers)} debits for {self.total}>"


def write_debits(
    originator: Originator,
    debits: Sequence[Debit],
    *,
    effective_date: date,
    created: datetime,
    first_sequence: int,
    file_id: str = "A",
) -> DebitFile:
    """One batch of debits.

    Trace numbers count up from `first_sequence`, which must carry on from the last file's, so that
    a return names just one debit. `file_id` tells apart the files of one day: A to Z, then 0 to 9.
    """
    if not debits:
        raise Refusal("There are no debits to send.")
    fields.check_routing_number(originator.bank_routing_number)
    bank = originator.bank_routing_number[:8]
    sequences = range(first_sequence, first_sequence + len(debits))
    traces = tuple(bank + number(sequence, 7, "trace sequence") for sequence in sequences)
    entries = list(map(_entry, debits, traces))
    totals = Totals.of(entries)
    records = [
        _file_header(originator, created, file_id),
        _batch_header(originator, effective_date),
        *entries,
        _batch_control(originator, totals),
    ]
    blocks = len(records) // fields.RECORDS_PER_BLOCK + 1
    records.append(_file_control(totals, blocks))
    records += [fields.FILLER] * (blocks * fields.RECORDS_PER_BLOCK - len(records))
    content = "".join(f"{record}\r\n" for record in records).encode("ascii")
    return DebitFile(content, traces, Decimal(totals.debits).scaleb(-2))


def _file_header(originator: Originator, created: datetime, file_id: str) -> str:
    if not re.fullmatch("[A-Z0-9]", file_id):
        raise Refusal(f"The file id {file_id!r} must be one capital letter or digit.")
    destination = originator.destination or originator.bank_routing_number
    return (
        "101"
        + identifier(destination, 10, "destination").rjust(10)
        + identifier(originator.origin or originator.company_id, 10, "company id").rjust(10)
        + f"{created:%y%m%d%H%M}{file_id}"
        + f"{fields.RECORD_LENGTH:03}{fields.RECORDS_PER_BLOCK}1"
        + label(originator.bank_name, 23)
        + label(originator.company_name, 23)
    ).ljust(fields.RECORD_LENGTH)


def _batch_header(originator: Originator, effective_date: date) -> str:
    return (
        f"5{_DEBITS_ONLY}"
        + _named(originator.company_name, 16, "company's name")
        + " " * 20  # for the company's own use
        + _company_id(originator)
        + "PPD"
        + _named(originator.description, 10, "description")
        + " " * 6  # a date to show to the owner
        + f"{effective_date:%y%m%d}"
        + " " * 3  # the settlement day, which the network fills in
        + f"1{originator.bank_routing_number[:8]}{_ONLY_BATCH}"
    )


def _entry(debit: Debit, trace_number: str) -> str:
    try:
        fields.check_routing_number(debit.routing_number)
        fields.check_account_number(debit.account_number)
        if debit.account_type not in _TRANSACTION_CODES:
            raise Refusal("The account must be checking or savings.")
        return (
            f"6{_TRANSACTION_CODES[debit.account_type]}{debit.routing_number}"
            + debit.account_number.ljust(17)
            + number(_cents(debit.amount), 10, "amount")
            + label(debit.identification, fields.IDENTIFICATION_LENGTH)
            + _named(debit.name, 22, "account holder's name")
            + f"  0{trace_number}"
        )
    except Refusal as refusal:
        raise Refusal(f"The debit for {debit.identification} cannot be sent. {refusal}") from None


def _batch_control(originator: Originator, totals: Totals) -> str:
    return (
        f"8{_DEBITS_ONLY}"
        + number(totals.records, 6, "count of debits")
        + _sums(totals)
        + _company_id(originator)
        + " " * 25  # an authentication code, and a reserved field
        + f"{originator.bank_routing_number[:8]}{_ONLY_BATCH}"
    )


def _file_control(totals: Totals, blocks: int) -> str:
    return f"9000001{blocks:06}{totals.records:08}{_sums(totals)}".ljust(fields.RECORD_LENGTH)


def _sums(totals: Totals) -> str:
    return f"{totals.entry_hash:010}{number(totals.debits, 12, 'total')}{totals.credits:012}"


def _company_id(originator: Originator) -> str:
    return identifier(originator.company_id, 10, "company id").ljust(10)


def _named(text: str, width: int, what: str) -> str:
    if not (field := label(text, width)).strip():
        raise Refusal(f"The {what} is blank.")
    return field


def _cents(amount: Decimal) -> int:
    if not (amount.is_finite() and 0 < amount <= _LARGEST_DEBIT and amount == round(amount, 2)):
        raise Refusal(f"The amount {amount} must be whole cents, from 0.01 to {_LARGEST_DEBIT:,}.")
    return int(amount * 100)
