"""The kinds of file, and what a user can say about one."""

from enum import StrEnum

from msgspec import Struct

from policyadmin.contracts.form import check_name
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.refusal import Refusal


class Kind(StrEnum):
    PRODUCTS = "products"
    INDEX = "index"
    PRICES = "prices"
    RATES = "rates"
    RULES = "rules"
    DIVIDENDS = "dividends"
    POLICIES = "policies"
    PAYMENTS = "payments"
    TRANSACTIONS = "transactions"


FIGURES = frozenset({Kind.INDEX, Kind.PRICES, Kind.RATES})
_TABLES = frozenset(Kind) - {Kind.PRODUCTS}


class Options(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """These are stored with an upload and with a load."""

    series: str | None = None
    fund: str | None = None
    day_first: bool | None = None
    decimal_comma: bool | None = None
    encoding: str | None = None
    sheet: str | None = None
    # Take figures that lie far from their neighbors.
    confirm: bool = False
    # Where the file differs from the record, keep the record and warn.
    new_only: bool = False
    # The reason why the file's figures replace those on record.
    correction: str | None = None

    def check(self, kind: Kind) -> None:
        """An option that would be ignored is refused, since whoever gave it expects an effect."""
        for name, (what, kinds) in _APPLIES_TO.items():
            value = getattr(self, name)
            if value != getattr(Options(), name) and kind not in kinds:
                raise Refusal(f"A file of {kind} takes no {what}.")
            if isinstance(value, str):
                check_name(what, value, LONGEST_TEXT)


_APPLIES_TO = {
    "series": ("series", {Kind.INDEX}),
    "fund": ("fund", {Kind.PRICES}),
    "day_first": ("date order", _TABLES),
    "decimal_comma": ("decimal mark", _TABLES),
    "encoding": ("choice of encoding", _TABLES),
    "sheet": ("sheet", _TABLES),
    "confirm": ("confirmation", FIGURES),
    "new_only": ("limit to new months", {Kind.INDEX}),
    "correction": ("reason for a correction", {*FIGURES, Kind.RULES, Kind.DIVIDENDS}),
}
