"""The package's error, and the checks on input that raise it."""

import math
from collections.abc import Collection
from numbers import Integral


class ValuationError(ValueError):
    """The question has no answer: an age off the table, say, or a plan that cannot exist."""


def check_whole(name: str, value: int, least: int = 0) -> None:
    if isinstance(value, bool) or not isinstance(value, int | Integral) or value < least:
        raise ValuationError(f"The {name} must be a whole number, {least} or more, not {value!r}.")


def check_amount(name: str, value: float) -> None:
    if not 0 <= value < math.inf:
        raise ValuationError(f"The {name} must be 0 or more, not {value}.")


def check_positive(name: str, value: float) -> None:
    if not 0 < value < math.inf:
        raise ValuationError(f"The {name} must be more than 0, not {value}.")


def check_rate(name: str, value: float) -> None:
    if not 0 <= value < 1:
        raise ValuationError(
            f"The {name} must be at least 0 and below 1 (0.05 is 5%), not {value}."
        )


def check_between(name: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise ValuationError(f"The {name} must be from {least:g} to {most:g}, not {value}.")


def check_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise ValuationError(f"The {name} must be one of {', '.join(choices)}, not {value!r}.")
