"""Flexible premium life, after Polk, and Milgrom's form of it.

Each year the owner pays any amount. With last year's endowment it buys a year's term insurance
and an endowment at the year's end, which is both cash value and reserve. A moment in the year is
given as the fraction of it still left: 1 on the opening anniversary, 0 on the closing one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from valuation.basis import Basis
from valuation.errors import (
    ValuationError,
    check_amount,
    check_between,
    check_choice,
    check_positive,
    check_rate,
)
from valuation.net_premium import crvm_allowance
from valuation.plans import Plan
from valuation.present_values import factors

__all__ = [
    "Account",
    "Compliance",
    "Flows",
    "Form",
    "Year",
    "cash_value",
    "close_year",
    "compliance",
    "growth_factor",
    "guaranteed_rate",
    "highest_rate",
    "least_outlay",
]

Form = Literal["polk", "milgrom"]

Flows = Sequence[tuple[float, float]]
"""Pairs of an amount and the fraction of the year left when it moved."""

# Polk's renewal term rates are this multiple of the net rate.
MARGIN = 1.1


@dataclass(frozen=True, slots=True)
class Year:
    """The terms of one policy year."""

    face: float
    opening: float
    """E(t−1): last year's endowment."""
    term_rate: float
    """T, per 1 of face: Polk's first-year or renewal rate, or Milgrom's net rate c(age)."""
    interest: float
    """i: the greater of the declared and the guaranteed rate."""
    load: float
    """J: the part of each payment kept for expenses."""
    first: bool = False
    """Whether this is the first policy year."""
    form: Form = "polk"
    set_up: float = 0.0
    """Milgrom's set-up charge per 1 of face, taken only in the first year."""
    loan_rate: float | None = None
    """The most that a loaned part of the endowment earns."""

    def __post_init__(self) -> None:
        check_positive("face", self.face)
        check_amount("opening endowment", self.opening)
        check_rate("load", self.load)
        check_rate("set-up charge", self.set_up)
        check_choice("form", self.form, ("polk", "milgrom"))
        growth_factor(self.interest, self.term_rate)
        if self.loan_rate is not None:
            check_rate("loan rate", self.loan_rate)

    @property
    def term_charge(self) -> float:
        """Taken at the start: face × T, less the load that T includes in Polk's form."""
        share = 1 - self.load if self.form == "polk" else 1.0
        return share * self.face * self.term_rate

    @property
    def set_up_charge(self) -> float:
        """Taken at the start of the first year, in Milgrom's form."""
        return self.face * self.set_up if self.first and self.form == "milgrom" else 0.0


class Account(NamedTuple):
    """A year's credits and charges, unrounded.

    opening + payments − load − term_charge − set_up + interest + survivorship = closing
    """

    opening: float
    payments: float
    load: float
    term_charge: float
    set_up: float
    interest: float
    survivorship: float
    """The share of the endowments released by those who died."""
    closing: float
    """E(t). It is negative only if the minimum premium was not paid."""
    past_face: bool
    """Whether the endowment reached the face, so that no term insurance was bought."""


class Compliance(NamedTuple):
    """A product's first-year allowance and the most that CRVM allows, per 1 of face."""

    allowance: float
    limit: float

    @property
    def complies(self) -> bool:
        return round(self.allowance - self.limit, 12) <= 0


def growth_factor(interest: float, term_rate: float) -> float:
    """g = 1/(1/(1+i) − T): a year's growth by interest and survivorship."""
    check_rate("rate of interest", interest)
    check_rate("term rate", term_rate)
    price = 1 / (1 + interest) - term_rate
    if price <= 0:
        raise ValuationError(f"A term rate of {term_rate} is too high to leave an endowment.")
    return 1 / price


def least_outlay(year: Year) -> float:
    """The payment on the anniversary that leaves an endowment of 0, or 0 if none is needed."""
    return max(0.0, (year.term_charge + year.set_up_charge - year.opening) / (1 - year.load))


def close_year(year: Year, payments: Flows, loans: Flows = ()) -> Account:
    """E(t), with each credit and charge behind it.

    `loans` are the changes in the loaned part: the opening debt with 1 left, each new loan, and
    each repayment as a negative amount.
    """
    _check(payments, loans)
    term_charge = year.term_charge
    closing = _carried(year, payments, loans, 0.0, term_charge, year.term_rate)
    past_face = closing > year.face
    if past_face:
        term_charge = 0.0
    at_interest = _carried(year, payments, loans, 0.0, term_charge, 0.0)
    if past_face:
        closing = max(year.face, at_interest)
    paid = float(sum(amount for amount, _ in payments))
    principal = year.opening + (1 - year.load) * paid - term_charge - year.set_up_charge
    return Account(
        opening=year.opening,
        payments=paid,
        load=year.load * paid,
        term_charge=term_charge,
        set_up=year.set_up_charge,
        interest=at_interest - principal,
        survivorship=closing - at_interest,
        closing=closing,
        past_face=past_face,
    )


def cash_value(year: Year, payments: Flows, left: float, loans: Flows = ()) -> float:
    """The cash value with a fraction `left` of the year to run. Later payments are ignored."""
    _check(payments, loans)
    check_between("fraction of the year left", left, 0, 1)
    unexpired_term = 0.0 if year.first else left * year.term_charge
    insured = _carried(year, payments, loans, left, year.term_charge, year.term_rate)
    uninsured = _carried(year, payments, loans, left, 0.0, 0.0)
    return max(0.0, min(insured + unexpired_term, max(year.face, uninsured)))


def guaranteed_rate(valuation_interest: float, mortality: float, margin: float = MARGIN) -> float:
    """(1 + i)/(1 − q + 1.1 q) − 1: the guarantee that keeps the endowment a lawful reserve."""
    check_rate("rate of interest", valuation_interest)
    check_between("rate of death", mortality, 0, 1)
    check_positive("margin", margin)
    return (1 + valuation_interest) / (1 - mortality + margin * mortality) - 1


def highest_rate(earned: float, mortality: float, term_rate: float, load: float) -> float:
    """The most a company earning j, with experience q′, can declare and not mind what is paid.

    It is (1 + j − J)/((1 − J)(1 − q′) + (1 + j − J) T) − 1.
    """
    check_rate("earned rate", earned)
    check_rate("rate of death", mortality)
    check_rate("term rate", term_rate)
    check_rate("load", load)
    kept = 1 + earned - load
    return kept / ((1 - load) * (1 - mortality) + kept * term_rate) - 1


def compliance(
    basis: Basis, issue_age: int, expiry_age: int, first_year_rate: float, margin: float = MARGIN
) -> Compliance:
    """First-year rate/1.1 − c(x), against the CRVM allowance for term to expiry.

    For Milgrom's form give c(x) plus the set-up charge as the rate, and a margin of 1.
    """
    check_rate("first-year term rate", first_year_rate)
    check_positive("margin", margin)
    plan = Plan.term(to_age=expiry_age)
    net_rate = float(factors(basis, plan, issue_age).term_cost[0])
    return Compliance(first_year_rate / margin - net_rate, crvm_allowance(basis, plan, issue_age))


def _check(payments: Flows, loans: Flows) -> None:
    for amount, _ in payments:
        check_amount("payment", amount)
    for amount, _ in loans:
        check_amount("loan or repayment", abs(amount))
    for _, left in (*payments, *loans):
        check_between("fraction of the year left", left, 0, 1)


def _carried(
    year: Year, payments: Flows, loans: Flows, left: float, term_charge: float, term_rate: float
) -> float:
    """The opening sum and net payments carried to a day: at g, or at 1 + i if `term_rate` is 0."""
    flows = [(year.opening - term_charge - year.set_up_charge, 1.0)]
    flows += [((1 - year.load) * amount, when) for amount, when in payments]
    growth = growth_factor(year.interest, term_rate)
    unloaned = _grown(flows, growth, left)
    if not loans or year.loan_rate is None or year.loan_rate >= year.interest:
        return unloaned
    capped = growth_factor(year.loan_rate, term_rate)
    forgone = _grown(loans, growth, left) - _grown(loans, capped, left)
    # A debt can be larger than the endowment, but no more than all of it is loaned.
    most_forgone = unloaned - _grown(flows, capped, left)
    return unloaned - max(0.0, min(forgone, most_forgone))


def _grown(flows: Flows, growth: float, left: float) -> float:
    return float(sum(amount * growth ** (when - left) for amount, when in flows if when >= left))
