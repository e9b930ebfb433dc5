"""A notice's content as it is stored, which later code must compare and later templates render.

A name, once stored, keeps its meaning, and so does a topic. A name may be added: a template then
reads it with a default, and it is no reason to correct a notice that was made without it. Any other
change raises `FORMAT`, and must convert older content where it is read. Figures hold no wording.
"""

import math
import re
from decimal import Decimal
from typing import Any

import msgspec
from msgspec.structs import asdict

FORMAT = 1

Fields = dict[str, Any]

_AMOUNT = re.compile(r"-?\d+(\.\d+)?")


def freeze(fields: Fields) -> Fields:
    """As it will come back from the database: money and dates are text."""
    return msgspec.json.decode(msgspec.json.encode({"format": FORMAT, **fields}))


def in_full(value: Any) -> Any:
    """With every field, including those that the ledger leaves out for having their default."""
    if isinstance(value, msgspec.Struct):
        return {name: in_full(field) for name, field in asdict(value).items()}
    return [in_full(item) for item in value] if isinstance(value, tuple) else value


def contradicts(told: Any, now: Any) -> bool:
    """Whether any figure that both have has changed its value."""
    match told, now:
        case dict(), dict():
            return any(contradicts(told[name], now[name]) for name in told.keys() & now.keys())
        case list(), list():
            return len(told) != len(now) or any(map(contradicts, told, now))
        case float(), float():
            return not math.isclose(told, now, rel_tol=1e-12, abs_tol=1e-12)
        case str(), str() if _AMOUNT.fullmatch(told) and _AMOUNT.fullmatch(now):
            return Decimal(told) != Decimal(now)
    return told != now
