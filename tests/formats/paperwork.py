"""What a stored book holds outside the ledger, much of it left unfinished for a later release."""

import tempfile
from base64 import b64encode
from decimal import Decimal
from pathlib import Path
from unittest import mock

from django.test import override_settings

from policyadmin.access import accounts, tokens
from policyadmin.approvals import acting
from policyadmin.banking import authorizations, debits
from policyadmin.contracts.terms import Mode
from policyadmin.intake import upload_work, uploads
from policyadmin.intake.loading import Kind, load
from policyadmin.notices import archive, making
from policyadmin.policies import transactions
from policyadmin.reference.changes import CorrectPrice
from tests.formats.story import THROUGH
from tests.support.book import TESTER, Book, day

# What opens every stored book, and nothing else.
PASSWORD = "only-for-stored-books"
TOKEN = tokens.PREFIX + "0" * 64
FIELD_KEY = b64encode(b"only for the tests' stored books").decode()

ACCOUNT_NUMBER = "5550001234"
COMPANY = {
    "company_name": "Acme Life",
    "company_id": "1234567890",
    "bank_name": "First Bank",
    "bank_routing_number": "011000015",
}


def leave():
    clerk = accounts.add("clerk", accounts.Role.CLERK, PASSWORD, TESTER)
    admin = accounts.add("admin", accounts.Role.ADMINISTRATOR, PASSWORD, TESTER)
    with mock.patch("secrets.token_hex", return_value=TOKEN.removeprefix(tokens.PREFIX)):
        tokens.add("clerk", "A program", TESTER)
    _files(clerk)
    _notices()
    reversal = transactions.reversal("bounce", "VARIABLE-2005", day(THROUGH), "It bounced.")
    acting.transact(clerk, reversal)
    price = CorrectPrice(fund="EQUITY", on=day("2005-12"), price=Decimal(133), reason="A slip.")
    acting.change_reference(admin, price)


def _files(clerk):
    header = b"reference,policy_number,date,amount\n"
    load(Kind.PAYMENTS, header + b"loaded,FLEXIBLE,2005-12-01,50\n", TESTER)
    uploads.submit(clerk, Kind.PAYMENTS, "ready.csv", header + b"uploaded,FLEXIBLE,2006-02-01,70\n")
    assert upload_work.work_once()
    book = Book()
    monthly = {"premium": 600, "premium_mode": Mode.MONTHLY, "paid_to": "2006-01-10"}
    book.write("DEBITED", "AL", issued="2005-05-10", **monthly)
    book.cycle(THROUGH)
    authorizations.add("DEBITED", "021000021", ACCOUNT_NUMBER, TESTER)
    with override_settings(ACH_ORIGINATOR=COMPANY), tempfile.TemporaryDirectory() as folder:
        assert debits.collect(day("2006-01-10"), Path(folder, "debits.ach"), TESTER).file
    book.cycle(THROUGH)


def _notices():
    """Every one is frozen. Those of two policies are also set in type, and sent."""
    making.make_all()
    for notice in [*archive.notices_of("INDEXED"), *archive.notices_of("DIED")]:
        archive.pdf_of(notice.pk)
        archive.record_sent_by_hand(notice.pk, "Posted.", TESTER)
