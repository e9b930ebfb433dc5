"""Sending a book's notices, and reading them back as their recipients would."""

import io
import re
from decimal import Decimal

from django.core.management import call_command
from pypdf import PdfReader

from policyadmin.contracts.people import Address, People, Person
from policyadmin.notices import making, rendering

HOME = Address("418 Alder Street", "Madison", "WI", "53703")


def people(name="Ada Lovelace", address=HOME, *, email="", **others):
    return People(Person(name, name, address, email, notices_by_email=bool(email)), **others)


def command(**options):
    said = io.StringIO()
    call_command("notices", stderr=said, **options)
    return said.getvalue()


def prepare():
    assert not making.make_all()["failed"]
    rendering.render_all()


def only(kind, notices):
    (notice,) = (notice for notice in notices if notice.kind == kind)
    return notice


def text_of(pdf):
    pages = PdfReader(io.BytesIO(pdf)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def amounts_after(label, text):
    """The sums of money that directly follow the label's last appearance with any."""
    run = re.findall(rf"{label}((?: ?−?\$[\d,]+\.\d\d)+)", text)[-1]
    figures = re.findall(r"−?\$[\d,]+\.\d\d", run)
    return [Decimal(re.sub("[$,]", "", figure).replace("−", "-")) for figure in figures]


def amount_after(label, text):
    return amounts_after(label, text)[-1]


def lines_add_up(heading, total, text):
    """Whether the sums between a heading and the line for their total come to that total."""
    figures = re.findall(r"−?\$[\d,]+\.\d\d", text.partition(heading)[2].partition(total)[0])
    lines = [Decimal(re.sub("[$,]", "", figure).replace("−", "-")) for figure in figures]
    return bool(lines) and sum(lines) == amount_after(total, text)
