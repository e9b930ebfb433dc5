"""A product's settings, and one recorded version of them with its own copy of its tables."""

from __future__ import annotations

import dataclasses
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Generic, TypeVar

import msgspec
from msgspec import Meta, Struct, field

from policyadmin.contracts.calendar import age_on
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.settings import (
    Age,
    Code,
    PerThousand,
    Rate,
    Servicing,
    Settings,
    require,
    require_within,
)
from policyadmin.contracts.terms import STANDARD_CLASS, Sex
from valuation import AgeBasis, Basis, Law, MortalityTable, ReserveMethod

# A bundled table's identity, or the path of an XTbML file.
TableName = int | str


class BySex(Settings, frozen=True, kw_only=True):
    M: TableName
    F: TableName

    def of(self, sex: Sex) -> str:
        return str(getattr(self, sex))


class ProductBasis(Settings, frozen=True, kw_only=True):
    interest: Rate
    tables: BySex
    extended_term_tables: BySex | None = None
    select: bool = False
    # Needed only for a table that does not say which it is.
    age_basis: AgeBasis | None = None
    claims_at_death: bool = False
    reserve_method: ReserveMethod = "crvm"
    nonforfeiture_law: Law = "1980"
    # For cash values and what they buy, where that is not the reserve's rate.
    nonforfeiture_interest: Rate | None = None


class RiskClass(Settings, frozen=True, kw_only=True):
    tables: BySex | None = None
    extended_term_tables: BySex | None = None
    multiple: Annotated[float, Meta(gt=0, le=10)] = 1.0


class Premiums(Settings, frozen=True, kw_only=True):
    load: Rate
    policy_fee: Decimal = Decimal("0.00")
    # Gross rates per 1,000 by class, sex and issue age. A class with none loads the net premium.
    rates: dict[str, dict[Sex, PerThousand]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_within(self, "policy_fee", 0, 10_000)


# The settings of a plan: see `contract.PlanSettings`.
P = TypeVar("P", bound=Settings)


class Product(Settings, Generic[P], frozen=True, kw_only=True):
    code: Code
    name: Annotated[str, Meta(min_length=1, max_length=120)]
    # The first issue date that this version serves.
    effective_from: date = date.min
    min_age: Age
    max_age: Age
    least_face: Decimal = Decimal(1000)
    basis: ProductBasis
    premiums: Premiums
    plan: P
    classes: dict[str, RiskClass] = field(default_factory=dict)
    # Each rider's section, by its name. Its `settings_type` reads it.
    riders: dict[str, dict[str, Any]] = field(default_factory=dict)
    servicing: Servicing = field(default_factory=Servicing)
    states: dict[str, dict[str, Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require(self.min_age <= self.max_age, "`min_age` is above `max_age`")
        require_within(self, "least_face", 1, 1e9)

    @property
    def family(self) -> str:
        return str(self.plan.__struct_config__.tag)

    @property
    def ages(self) -> range:
        return range(self.min_age, self.max_age + 1)

    @property
    def risk_classes(self) -> list[str]:
        return list(dict.fromkeys([STANDARD_CLASS, *self.classes]))

    def rules_in(self, state: str) -> Servicing:
        if state not in self.states:
            return self.servicing
        return msgspec.convert(msgspec.to_builtins(self.servicing) | self.states[state], Servicing)


class Life(Struct, frozen=True, gc=False):
    """All that a contract's factors and rules depend on."""

    sex: Sex
    age: int
    risk_class: str = STANDARD_CLASS
    state: str = ""
    # A further multiple of the class's mortality, used only to price an extra premium.
    rating: float = 1.0


class ProductVersion:
    def __init__(self, number: int, product: Product, tables: dict[str, dict[str, Any]]) -> None:
        self.number = number
        self.product = product
        self.stored_tables = tables
        # For `contract.contract_for`.
        self.contracts: dict[Life, Any] = {}
        # For `rider.Rider.settings`.
        self.rider_settings: dict[str, Any] = {}
        self._bases: dict[tuple[str, float], Basis] = {}

    def summary(self) -> dict[str, Any]:
        """A line in a list of products."""
        product, since = self.product, self.product.effective_from
        return {
            "code": product.code,
            "version": self.number,
            "family": product.family,
            "ages": f"{product.min_age}-{product.max_age}",
            "effective_from": None if since == date.min else since,
            "name": product.name,
        }

    @cached_property
    def warnings(self) -> list[str]:
        return self.product.plan.warnings(self)

    def life(self, terms: PolicyWritten) -> Life:
        age = age_on(terms.birth_date, terms.on, nearest=self.age_basis == "nearest")
        state = terms.state if terms.state in self.product.states else ""
        return Life(terms.sex, age, terms.risk_class, state)

    @cached_property
    def age_basis(self) -> AgeBasis | None:
        basis = self.product.basis
        return basis.age_basis or self.stored_tables[basis.tables.of("M")]["age_basis"]

    def nonforfeiture_basis(self, life: Life, *, extended_term: bool = False) -> Basis:
        basis = self.basis(life, extended_term=extended_term)
        interest = self.product.basis.nonforfeiture_interest
        return basis if interest is None else dataclasses.replace(basis, interest=interest)

    def basis(self, life: Life, *, extended_term: bool = False) -> Basis:
        """At the reserve's rate of interest."""
        settings = self.product.basis
        risk = self.product.classes.get(life.risk_class, RiskClass())
        tables = risk.tables or settings.tables
        if extended_term:
            usual = None if risk.tables else settings.extended_term_tables
            tables = risk.extended_term_tables or usual or tables
        multiple = risk.multiple * life.rating
        key = (tables.of(life.sex), multiple)
        if key not in self._bases:
            table = MortalityTable.from_dict(self.stored_tables[key[0]])
            table = table if settings.select else table.ultimate()
            table = table if multiple == 1 else table.times(multiple)
            self._bases[key] = Basis(table, settings.interest, settings.claims_at_death)
        return self._bases[key]
