"""Small files for the readers' tests, and ways to read them."""

import io
import zipfile
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter

from policyadmin.intake.reading import FaultyFile, Source

TODAY = date(2026, 6, 30)
PAYMENT_HEADINGS = ["reference", "policy_number", "date", "amount"]
POLICY = {
    "policy_number": "00123",
    "product": "COL-WL",
    "insured_name": "Ann Lee",
    "birth_date": "1975-03-21",
    "sex": "F",
    "issue_date": "2015-06-15",
    "face_amount": "125000",
}


def source(content, **options):
    return Source(content.encode() if isinstance(content, str) else content, TODAY, **options)


def table(*rows, delimiter=","):
    """A CSV of the given dictionaries, with every value quoted."""
    headings = list({heading: None for row in rows for heading in row})
    lines = [headings, *([row.get(heading, "") for heading in headings] for row in rows)]
    return "".join(delimiter.join(f'"{cell}"' for cell in line) + "\n" for line in lines)


def payments(*, delimiter=",", **column):
    """A file of sound payments, but for one column, which takes the given values."""
    [(heading, values)] = column.items()
    sound = {"policy_number": "P1", "date": "2015-06-15", "amount": "10"}
    rows = [{"reference": f"R{n}", **sound, heading: value} for n, value in enumerate(values)]
    return table(*rows, delimiter=delimiter)


def refusal(reading):
    with pytest.raises(FaultyFile) as raised:
        reading.all()
    return raised.value


def only_fault(reading):
    [fault] = refusal(reading).faults
    return fault


def warnings(reading):
    reading.all()
    return "\n".join(map(str, reading.report.warnings))


def workbook(sheets, hidden=(), **options):
    """An xlsx file from rows by sheet name. A cell may be a pair of value and number format."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "m/d/yy", **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        sheet.write(down, across, cell[0], book.add_format({"num_format": cell[1]}))
                    else:
                        sheet.write(down, across, cell)
    return content.getvalue()


def repacked(content, part, change):
    """A workbook with one of its parts changed."""
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return packed.getvalue()


def real_file(name):
    path = Path(__file__).resolve().parents[3] / "shared" / "data" / name
    if not path.exists():
        pytest.skip("the real downloads and bank files are not distributed with the project")
    return path
