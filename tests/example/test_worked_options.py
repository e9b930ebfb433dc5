"""Twenty-five years of each ordinary product and dividend option, through the ledger."""

import csv
from decimal import Decimal
from itertools import groupby
from pathlib import Path

import pytest

from policyadmin.contracts import facts
from policyadmin.policies import viewing

PRODUCTS = ("WL-2017", "TERM-20", "PAR-WL")
AMOUNTS = (
    *("annual_premium", "dividend", "dividend_paid", "premium_credit", "additions"),
    *("accumulations", "one_year_term", "loan_balance", "death_benefit", "cash_value", "reserve"),
)
ROWS = csv.DictReader(Path(__file__).with_name("worked_options.csv").read_text().splitlines())
CASES = {
    case: [row | {name: row[name] or "0.00" for name in AMOUNTS} for row in rows]
    for case, rows in groupby(ROWS, lambda row: (row["product"], row["dividend_option"]))
    if case[0] in PRODUCTS
}


@pytest.mark.parametrize("taken_on", [False, True], ids=["paid", "taken on"])
@pytest.mark.parametrize(("product", "option"), CASES)
def test_every_amount_comes_out_to_the_cent(book, product, option, taken_on):
    rows = CASES[product, option]
    riders = {"dividend_option": option} if option else {}
    paid_to = "2026-03-01" if taken_on else None
    book.write("P", product, issued="2000-03-01", face=100_000, riders=riders, paid_to=paid_to)
    if not taken_on:
        book.pay("P", "2000-03-01", rows[0]["annual_premium"])
        for row in rows:
            owed = Decimal(row["annual_premium"]) - Decimal(row["premium_credit"])
            book.pay("P", f"{2000 + int(row['duration'])}-03-01", owed)
    if loan := int(rows[0]["loan_taken_at_10"]):
        book.load("P", facts.LoanRequested, "2010-03-01", amount=loan)
    book.cycle("2025-03-01")

    shown = viewing.as_json(book.view("P"))
    assert (shown["status"], shown["suspense"]) == ("in_force", 0)
    for row, year in zip(rows, shown["years"][1:], strict=True):
        ours = {name: f"{year.get(name, 0):.2f}" for name in AMOUNTS}
        assert ours == {name: row[name] for name in AMOUNTS}, row["duration"]
    cash = sum(Decimal(row["dividend_paid"]) for row in rows)
    assert shown["payable"] == loan + (0 if taken_on else cash)
