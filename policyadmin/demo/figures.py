"""The demo's reference data: the real CPI-U, a simulated fund, and invented rates and scales."""

import csv
import math
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from importlib.resources import files
from random import Random

from policyadmin.contracts.calendar import DAY, add_months, add_years
from policyadmin.contracts.dividend_scales import Place
from policyadmin.contracts.market import Quotation
from policyadmin.reference import product_files
from policyadmin.reference.editing import Editor
from policyadmin.refusal import Refusal

CPI_U = "CUUR0000SA0"
FUND = "EQUITY"
NEVER_PUBLISHED = date(2025, 10, 1)
OLDEST_POLICY_YEARS = 30

_DATA = files("policyadmin.demo") / "data"
_OLDER_PRODUCTS = ("WL-1980", "PAR-WL-1980", "COL-WL-1980")
_FUND_GROWTH, _FUND_VOLATILITY = 0.065, 0.13
_DAILY_PRICES_YEARS = 2
_RATES = ("0.0525", "0.05", "0.0475", "0.045", "0.0425", "0.045", "0.0475", "0.05")
# The dividend interest rate, by how many years ago it was adopted.
_SCALES = {"PAR-WL": {5: "0.0475", 1: "0.0525"}, "PAR-WL-1980": {5: "0.05", 1: "0.0525"}}


def published_cpi() -> dict[date, Decimal]:
    rows = csv.DictReader((_DATA / "cpi-u.csv").read_text().splitlines())
    return {date.fromisoformat(f"{row['month']}-01"): Decimal(row["value"]) for row in rows}


def add_figures(editor: Editor) -> None:
    """Add the products, index months, rates and scales that the editor lacks for its day."""
    for code in _OLDER_PRODUCTS:
        if code not in editor.data.products:
            editor.define_product(product_files.read_product((_DATA / f"{code}.toml").read_bytes()))
    _add_index(editor)
    for code in ("FPLI-65", "FPLI-2017"):
        if not editor.data.market.rates(code).dates:
            for year in range(editor.today.year - OLDEST_POLICY_YEARS, editor.today.year + 1):
                editor.declare_rate(code, date(year, 1, 1), Decimal(_RATES[year % len(_RATES)]))
    for code, scales in _SCALES.items():
        if not editor.data.market.scales(code).scales:
            for years_ago, interest in scales.items():
                effective = date(editor.today.year - years_ago, 1, 1)
                editor.enter_scale(code, effective, {Place("interest"): Decimal(interest)})


def add_prices(editor: Editor) -> None:
    """Carry the fund on from its last price to the editor's day."""
    today = editor.today
    last = editor.data.market.prices(FUND).on_or_before(today)
    if last is None:
        last = Quotation(date(today.year - OLDEST_POLICY_YEARS, 1, 1), Decimal("10.0000"))
        editor.publish_price(FUND, *last)
    for on, price in _walk(last, today):
        editor.publish_price(FUND, on, price)


def _add_index(editor: Editor) -> None:
    """Months after the last publication are declared as substitutes, so every page says so.

    The month that was never published is left for the visitor to substitute.
    """
    published = published_cpi()
    known = set(editor.data.market.series(CPI_U).readings)
    month, latest = min(published), add_months(editor.today.replace(day=1), -2)
    while month <= latest:
        if month not in known and month in published:
            editor.publish_index(CPI_U, month, published[month])
        elif month not in known and month != NEVER_PUBLISHED:
            # A visitor's own figures or links may rule it out, and the demo must still open.
            with suppress(Refusal):
                editor.substitute(CPI_U, month)
        month = add_months(month, 1)


def _walk(last: Quotation, today: date) -> Iterator[Quotation]:
    """Monthly long ago, and of late every day, so that a quote dated today is never provisional."""
    daily_from = add_years(today, -_DAILY_PRICES_YEARS)
    while last.on < today:
        on = add_months(last.on, 1) if last.on < daily_from else last.on + DAY
        years = (on - last.on).days / 365
        move = Random(f"{FUND} {on}").gauss(_FUND_GROWTH * years, _FUND_VOLATILITY * years**0.5)
        last = Quotation(on, Decimal(f"{float(last.value) * math.exp(move):.4f}"))
        yield last
