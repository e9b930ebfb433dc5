"""The kinds of value that changes to reference data take, beyond those of a transaction."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from policyadmin.contracts import fields
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.dividend_scales import COLUMNS, FACTORS
from policyadmin.contracts.law import EVERY_STATE
from policyadmin.contracts.states import STATE_NAMES
from policyadmin.reference import streams
from policyadmin.reference.rule_settings import SETTINGS


class Month(fields.Day):
    """It is held as its first day."""


class Figure(fields.Number):
    """An index value, a price or a factor, with every digit that it was given."""


class Rate(fields.Number):
    """A yearly rate, held as a fraction."""


class Ratio(fields.Number):
    """A fraction that may be above 1."""


class Age(fields.Field):
    """In whole years from 0."""


@dataclass(frozen=True, kw_only=True)
class Code(fields.Text):
    """A program sends it as text, and a page offers these codes, each with its wording."""

    offered: Callable[[ReferenceData], Mapping[str, str]]


def _on_record(name: str, codes: Callable[[ReferenceData], list[str]]) -> Code:
    return Code(name, offered=lambda data: {code: code for code in codes(data)})


def scale_figure(kind: type[fields.Number], name: str) -> fields.Number:
    return kind(name, label=(FACTORS | COLUMNS)[name], default=None)


_PLACES = {"": "", EVERY_STATE: "Every state"} | dict(
    sorted(STATE_NAMES.items(), key=lambda pair: pair[1])
)
_SETTINGS = {"": ""} | {name: setting.label for name, setting in SETTINGS.items()}

SERIES = _on_record("series", streams.series)
FUND = _on_record("fund", streams.funds)
PRODUCT = _on_record("product", streams.credited_products)
PARTICIPATING_PRODUCT = _on_record("product", streams.participating_products)
STATE = Code("state", help="The state in which a policy was issued.", offered=lambda _: _PLACES)
SETTING = Code("setting", offered=lambda _: _SETTINGS)
