"""The death benefit for the year ahead: in Decimal, as half a dollar must round up exactly."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Literal, NamedTuple

from valuation.errors import check_amount, check_between, check_positive

Decider = Literal["index", "yearly_limit", "ratchet", "face", "floor", "multiple"]

LARGEST_MULTIPLE = 1000


@dataclass(frozen=True, slots=True)
class BenefitRule:
    """How far a benefit may follow the index."""

    multiple: float | None = 2.0
    """The greatest benefit as a multiple of the face, or None for no cap."""
    ratchet: bool = True
    """Whether the benefit never falls. Without the ratchet it may fall as far as the face."""
    yearly_limit: float | None = None
    """The most that the index may add in one year, 0.05 being 5%, or None for no limit."""

    def __post_init__(self) -> None:
        if self.multiple is not None:
            check_between("multiple of the face", self.multiple, 1, LARGEST_MULTIPLE)
        if self.yearly_limit is not None:
            check_between("yearly limit", self.yearly_limit, 0, 1)


class Benefit(NamedTuple):
    """A year's death benefit, what the index alone would give, and the rule that decided."""

    amount: Decimal
    indexed: Decimal
    decided_by: Decider


def indexed_benefit(
    rule: BenefitRule,
    face: Decimal | float,
    issue_index: Decimal | float,
    index: Decimal | float,
    previous: Decimal | float,
    floor: Decimal | float = 0,
) -> Benefit:
    """min(multiple × face, max(last year's benefit, indexed amount, floor)).

    The indexed amount is face × index / index at issue, to the nearest dollar, halves up. The
    `floor` is the paid-up amount, under change of state only; the yearly limit does not hold it
    back. A rule is said to decide only if it changed the amount.
    """
    for name, value in (("face", face), ("index at issue", issue_index), ("index", index)):
        check_positive(name, float(value))
    check_amount("previous benefit", float(previous))
    check_amount("floor", float(floor))
    face, previous, floor = _exact(face), _exact(previous), _exact(floor)
    indexed = _nearest_dollar(face * _exact(index) / _exact(issue_index))

    amount = indexed
    decided_by: Decider = "index"
    if rule.yearly_limit is not None:
        limit = _nearest_dollar(previous * (1 + _exact(rule.yearly_limit)))
        if amount > limit:
            amount, decided_by = limit, "yearly_limit"
    if rule.ratchet and amount < previous:
        amount, decided_by = previous, "ratchet"
    if amount < face:
        amount, decided_by = face, "face"
    if amount < floor:
        amount, decided_by = floor, "floor"
    if rule.multiple is not None and amount > (cap := face * _exact(rule.multiple)):
        amount, decided_by = cap, "multiple"
    return Benefit(amount, indexed, decided_by)


def _exact(number: Decimal | float) -> Decimal:
    return number if isinstance(number, Decimal) else Decimal(str(number))


def _nearest_dollar(amount: Decimal) -> Decimal:
    return amount.to_integral_value(ROUND_HALF_UP)
