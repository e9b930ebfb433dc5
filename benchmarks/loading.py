"""Loading a CSV file of policies, and then one of their payments."""

import csv
import tempfile
from datetime import date
from pathlib import Path

from benchmarks import books
from benchmarks.measuring import BY, peak_megabytes, settle, show, stopwatch
from policyadmin.intake.loading import Kind, load


def main(size=50_000):
    def book():
        return books.policies(range(size), date(2001, 1, 1))

    files = {
        Kind.POLICIES: map(_policy_row, book()),
        Kind.PAYMENTS: map(_payment_row, books.payments(book(), 0)),
    }
    with tempfile.TemporaryDirectory() as folder:
        for kind, rows in files.items():
            path = _write(Path(folder, f"{kind}.csv"), rows)
            settle()
            with stopwatch() as watch:
                assert load(kind, path, BY).new == size
            show(f"{size:,} {kind}", f"{size / watch.seconds:,.0f} a second")
    show("This process, at its largest", f"{peak_megabytes():.0f} MB")


def _write(path, rows):
    first = next(rows)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(first))
        writer.writeheader()
        writer.writerow(first)
        writer.writerows(rows)
    return path


def _policy_row(submission):
    number, terms = submission
    insured = terms.people.insured
    return {
        "policy_number": number,
        "product": terms.product,
        "insured_name": insured.name,
        "birth_date": terms.birth_date,
        "sex": terms.sex,
        "issue_date": terms.on,
        "face_amount": terms.face_amount,
        "annual_premium": terms.annual_premium,
        "address": insured.address.street,
        "city": insured.address.city,
        "state": insured.address.state,
        "zip": insured.address.zip,
        "beneficiary": terms.people.beneficiaries[0].name,
    }


def _payment_row(submission):
    number, paid = submission
    return {
        "reference": paid.reference,
        "policy_number": number,
        "date": paid.on,
        "amount": paid.amount,
    }
