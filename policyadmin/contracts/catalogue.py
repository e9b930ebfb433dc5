"""The reference data that a contract runs on: product versions, and the market."""

from datetime import date
from typing import Any, NamedTuple

from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.contract import Contract, contract_for
from policyadmin.contracts.events import Event
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.law import Rules
from policyadmin.contracts.market import Market
from policyadmin.contracts.plans.registry import AnyPlan
from policyadmin.contracts.product import Life, Product, ProductVersion
from policyadmin.contracts.terms import STANDARD_CLASS, Sex
from policyadmin.refusal import NotFound, Refusal


class ProductDefined(Event, frozen=True, kw_only=True):
    """A new version of a product. Its number is its place in the product's stream."""

    product: Product[AnyPlan]
    # The rates of each mortality table that the product names.
    tables: dict[str, dict[str, Any]]
    built_in: bool = False

    def sentence(self) -> str:
        return f"A version of {self.product.code}, {self.product.name}, was defined."


class BusinessDateMoved(Event, frozen=True, kw_only=True):
    to: date

    def sentence(self) -> str:
        return f"The business date moved to {spelled(self.to)}."


class ReferenceData(NamedTuple):
    products: dict[str, list[ProductVersion]]
    market: Market

    def contract(self, terms: PolicyWritten) -> Contract:
        version = self.products[terms.product][terms.product_version - 1]
        return contract_for(version, version.life(terms))

    def rules(self, terms: PolicyWritten) -> Rules:
        return self.market.law.rules(self.contract(terms).rules, terms.governing_state)

    def versions(self, code: str) -> list[ProductVersion]:
        if code not in self.products:
            known = ", ".join(sorted(self.products))
            raise NotFound(f"There is no product {code}. The products are {known}.")
        return self.products[code]

    def version(self, code: str, number: int) -> ProductVersion:
        versions = self.versions(code)
        if not 1 <= number <= len(versions):
            raise NotFound(f"{code} has no version {number}. Its last is {len(versions)}.")
        return versions[number - 1]

    def version_for(self, code: str, issued: date = date.max) -> ProductVersion:
        """Of the versions in effect by an issue date, the one that took effect last."""
        versions = [v for v in self.versions(code) if v.product.effective_from <= issued]
        if not versions:
            first = min(version.product.effective_from for version in self.versions(code))
            raise Refusal(f"{code} is for policies issued from {first}, not on {issued}.")
        return max(versions, key=lambda version: (version.product.effective_from, version.number))

    def offer(self, code: str, sex: Sex, age: int, risk_class: str = STANDARD_CLASS) -> Contract:
        """The contract that the product's latest version has for such a life."""
        return offered(self.version_for(code), Life(sex, age, risk_class))


def offered(version: ProductVersion, life: Life) -> Contract:
    product = version.product
    if life.age not in product.ages:
        raise Refusal(
            f"The issue age {life.age} is outside the range of {product.code}, "
            f"which is {product.min_age} to {product.max_age}."
        )
    if life.risk_class not in product.risk_classes:
        raise Refusal(
            f"{product.code} has no risk class {life.risk_class}. "
            f"Its classes are {', '.join(product.risk_classes)}."
        )
    return contract_for(version, life)
