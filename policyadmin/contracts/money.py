"""Money is Decimal, rounded to the cent once, when it is recorded. Factors are floats."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from math import isfinite

CENT = Decimal("0.01")
ZERO = Decimal("0.00")
LARGEST_AMOUNT = Decimal("9999999999.99")
# A shade over a half, so that a float meant as 2.675 rounds up in spite of binary noise.
_HALF = 0.50005


def cents(amount: Decimal | float) -> Decimal:
    """Round to the cent, halves up."""
    if not amount:
        return ZERO
    if isinstance(amount, Decimal):
        if amount.is_finite():
            return amount.quantize(CENT, ROUND_HALF_UP) or ZERO
    elif isfinite(amount):
        return CENT * int(amount * 100.0 + (_HALF if amount > 0.0 else -_HALF))
    raise ValueError(f"{amount} is not an amount of money")


def scaled(amount: Decimal, factor: float) -> Decimal:
    return cents(float(amount) * factor)


def split(total: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """Share out `total` in proportion; odd cents go to the largest remainders, then the first."""
    parts = [divmod(total / CENT * weight, sum(weights)) for weight in weights]
    odd_cents = int(total / CENT - sum(whole for whole, _ in parts))
    favored = sorted(range(len(parts)), key=lambda at: -parts[at][1])[:odd_cents]
    return [(whole + (at in favored)) * CENT for at, (whole, _) in enumerate(parts)]


def dollars(amount: Decimal) -> str:
    return f"-${-amount:,.2f}" if amount < 0 else f"${amount:,.2f}"


def roughly(amount: Decimal) -> str:
    """An estimate, to two figures."""
    return dollars(Decimal(f"{amount:.2g}")).removesuffix(".00")


def percent(rate: Decimal | float) -> str:
    return f"{float(rate) * 100:.3f}".rstrip("0").rstrip(".") + "%"
