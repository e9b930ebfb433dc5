"""The published figures, and the bases they were printed on."""

import csv
from pathlib import Path

from valuation import Basis, Plan, table

INDEXED_BASIS = FLEXIBLE_BASIS = Basis(table(7), 0.035)
VARIABLE_BASIS = ADJUSTABLE_BASIS = Basis(table(5), 0.03)
SELECT_BASIS = Basis(table(3287), 0.04)
WHOLE_LIFE = Plan.whole_life()


def rows(name):
    """A published file's rows, with numbers parsed and blank cells left out."""
    with (Path(__file__).parents[1] / "published" / f"{name}.csv").open() as file:
        return [{k: _parsed(v) for k, v in row.items() if v} for row in csv.DictReader(file)]


def _parsed(text):
    if text[0].isalpha():
        return text
    return float(text) if "." in text else int(text)
