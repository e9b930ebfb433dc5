"""Plans of insurance: how long coverage and premiums run, and what is paid at the end."""

from dataclasses import dataclass
from typing import Literal, get_args

from valuation.errors import ValuationError, check_choice, check_whole
from valuation.tables import MortalityTable

PlanKind = Literal["life", "term", "endowment"]


@dataclass(frozen=True, slots=True)
class Plan:
    """A level plan. Each period is given in years or to an age.

    A life plan runs to the end of the table, and matures there. Premiums are due yearly in
    advance, for as long as the coverage runs unless they have a period of their own.
    """

    kind: PlanKind
    years: int | None = None
    to_age: int | None = None
    premium_years: int | None = None
    premium_to_age: int | None = None

    def __post_init__(self) -> None:
        check_choice("kind of plan", self.kind, get_args(PlanKind))
        cover = _given("coverage", self.years, self.to_age)
        _given("premium period", self.premium_years, self.premium_to_age)
        if self.kind == "life" and cover:
            raise ValuationError("A life plan runs to the end of the table, not for a period.")
        if self.kind != "life" and not cover:
            raise ValuationError(f"The {self.kind} plan needs a number of years or a final age.")

    @classmethod
    def whole_life(cls) -> "Plan":
        """Coverage and premiums for life."""
        return cls("life")

    @classmethod
    def limited_pay(cls, years: int | None = None, *, to_age: int | None = None) -> "Plan":
        """Coverage for life, with premiums for some years or to an age."""
        if years is None and to_age is None:
            raise ValuationError("A limited-pay plan needs a number of years or a paid-up age.")
        return cls("life", premium_years=years, premium_to_age=to_age)

    @classmethod
    def term(cls, years: int | None = None, *, to_age: int | None = None) -> "Plan":
        """Coverage for a period, with nothing paid to a survivor."""
        return cls("term", years, to_age)

    @classmethod
    def endowment(cls, years: int | None = None, *, to_age: int | None = None) -> "Plan":
        """Coverage for a period, with the face paid to a survivor."""
        return cls("endowment", years, to_age)

    def periods(self, table: MortalityTable, issue_age: int) -> tuple[int, int]:
        """n and m: the years of coverage and the number of premiums, for an issue at this age."""
        lifetime = len(table.rates_from(issue_age))
        cover = _length(self.years, self.to_age, issue_age, lifetime)
        premiums = _length(self.premium_years, self.premium_to_age, issue_age, cover)
        if self.kind == "life":
            premiums = min(premiums, cover)
        if cover < 1:
            fault = "its coverage would already have ended"
        elif cover > lifetime:
            fault = f"it runs past the table's end at age {table.last_age + 1}"
        elif premiums < 1:
            fault = "no premium would be due"
        elif premiums > cover:
            fault = "its premiums outlast its coverage"
        else:
            return cover, premiums
        raise ValuationError(f"The plan ({self}) cannot start at age {issue_age}: {fault}.")

    def __str__(self) -> str:
        premiums = _phrase(self.premium_years, self.premium_to_age)
        cover = f"{self.kind} {_phrase(self.years, self.to_age)}"
        name = "whole life" if self.kind == "life" else cover
        return f"{name}, premiums {premiums}" if premiums else name


def _given(period: str, years: int | None, to_age: int | None) -> bool:
    if years is not None and to_age is not None:
        raise ValuationError(f"Give the {period} in years or to an age, not both.")
    if years is not None:
        check_whole(f"{period} in years", years, least=1)
    if to_age is not None:
        check_whole(f"age that ends the {period}", to_age, least=1)
    return years is not None or to_age is not None


def _length(years: int | None, to_age: int | None, issue_age: int, otherwise: int) -> int:
    if to_age is not None:
        return to_age - issue_age
    return otherwise if years is None else years


def _phrase(years: int | None, to_age: int | None) -> str:
    if to_age is not None:
        return f"to age {to_age}"
    return "" if years is None else f"for {years} year{'s' if years > 1 else ''}"
