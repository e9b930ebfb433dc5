"""Mortality tables, aggregate or select and ultimate."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

from valuation.errors import ValuationError, check_choice, check_positive, check_whole

AgeBasis = Literal["nearest", "last"]

OLDEST_AGE = 150


@dataclass(frozen=True, slots=True)
class MortalityTable:
    """Yearly rates of death, q, per 1.

    `rates` are the ultimate rates, from `first_age` on. Row k of `select_rates` holds the rates
    for the first policy years of a life selected at age `first_select_age` + k. A life of any
    other issue age takes the ultimate rates from the start.

    Tables compare and hash by a `fingerprint` of their content, so they are cheap cache keys.
    """

    name: str = field(compare=False)
    first_age: int = field(compare=False)
    rates: tuple[float, ...] = field(compare=False, repr=False)
    first_select_age: int = field(default=0, compare=False, repr=False)
    select_rates: tuple[tuple[float, ...], ...] = field(default=(), compare=False, repr=False)
    age_basis: AgeBasis | None = field(default=None, compare=False)
    fingerprint: str = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "rates", _probabilities(self.rates))
        object.__setattr__(self, "select_rates", tuple(map(_probabilities, self.select_rates)))
        self._check()
        digest = hashlib.sha256(repr(self.to_dict()).encode()).hexdigest()
        object.__setattr__(self, "fingerprint", digest)

    def _check(self) -> None:
        check_whole("table's first age", self.first_age)
        check_whole("table's first select age", self.first_select_age)
        if self.age_basis is not None:
            check_choice("age basis", self.age_basis, get_args(AgeBasis))
        if not self.rates or self.last_age > OLDEST_AGE:
            raise ValuationError(f"A table needs rates, and must end by age {OLDEST_AGE}.")
        for age, row in enumerate(self.select_rates, self.first_select_age):
            if not self.first_age <= age + len(row) <= self.last_age + 1:
                raise ValuationError(
                    f"The select rates for issue age {age} do not join the ultimate rates, "
                    f"which run from age {self.first_age} to {self.last_age}."
                )

    @property
    def last_age(self) -> int:
        """ω − 1: the last age with a rate. Life plans mature a year later, whatever that rate."""
        return self.first_age + len(self.rates) - 1

    @property
    def issue_ages(self) -> range:
        """The ages at which a life can enter the table."""
        youngest = self.first_select_age if self.select_rates else self.first_age
        return range(min(youngest, self.first_age), self.last_age + 1)

    def rates_from(self, issue_age: int) -> tuple[float, ...]:
        """q[x], q[x]+1, … to the end of the table, for a life selected at `issue_age`."""
        check_whole("age", issue_age)
        if issue_age not in self.issue_ages:
            raise ValuationError(
                f"Age {issue_age} is off the table {self.name}, "
                f"which runs from {self.issue_ages[0]} to {self.last_age}."
            )
        row = issue_age - self.first_select_age
        select = self.select_rates[row] if 0 <= row < len(self.select_rates) else ()
        ultimate_from = issue_age + len(select) - self.first_age
        if ultimate_from < 0:
            raise ValuationError(f"The table {self.name} has no rates for issue age {issue_age}.")
        return select + self.rates[ultimate_from:]

    def ultimate(self) -> "MortalityTable":
        """The table without its select period."""
        if not self.select_rates:
            return self
        return replace(self, name=f"{self.name}, ultimate", first_select_age=0, select_rates=())

    def selected_at(self, issue_age: int) -> "MortalityTable":
        """One life's rates by attained age, so that a later age is not selected afresh."""
        rates = self.rates_from(issue_age)
        if not self.select_rates:
            return self
        name = f"{self.name}, selected at {issue_age}"
        return MortalityTable(name, issue_age, rates, age_basis=self.age_basis)

    def times(self, multiple: float) -> "MortalityTable":
        """A multiple of the table, 1.25 being 125%. No rate passes 1, and a rate of 1 stays 1."""
        check_positive("multiple of the table", multiple)

        def scaled(rates: Iterable[float]) -> tuple[float, ...]:
            return tuple(1.0 if q == 1 else min(1.0, q * multiple) for q in rates)

        return replace(
            self,
            name=f"{multiple * 100:g}% of {self.name}",
            rates=scaled(self.rates),
            select_rates=tuple(map(scaled, self.select_rates)),
        )

    def to_dict(self) -> dict[str, Any]:
        """The whole table as data that JSON can hold."""
        return {
            "name": self.name,
            "first_age": self.first_age,
            "rates": list(self.rates),
            "first_select_age": self.first_select_age,
            "select_rates": [list(row) for row in self.select_rates],
            "age_basis": self.age_basis,
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "MortalityTable":
        """The table that `to_dict` described."""
        try:
            return cls(**data)
        except TypeError as error:
            raise ValuationError(f"That is not a mortality table: {error}.") from error


def _probabilities(rates: Iterable[float]) -> tuple[float, ...]:
    try:
        numbers = tuple(map(float, rates))
    except (TypeError, ValueError) as error:
        raise ValuationError(f"A table's rates must be numbers: {error}.") from error
    for q in numbers:
        if not 0 <= q <= 1:
            raise ValuationError(f"A rate of death must be from 0 to 1, not {q}.")
    return numbers
