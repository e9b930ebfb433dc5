"""The one place that names the riders, and which of them a product or a policy has."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Union

import msgspec

from policyadmin.contracts.billing import FixedPremiums
from policyadmin.contracts.contract import Contract, contract_for
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.product import Life, Product, ProductVersion
from policyadmin.contracts.rider import Rider
from policyadmin.contracts.riders.accidental_death import AccidentalDeath
from policyadmin.contracts.riders.dividends.rider import Dividends
from policyadmin.contracts.riders.ratings import FlatExtra, TableRating
from policyadmin.contracts.riders.term import TermRider
from policyadmin.contracts.riders.waiver import Waiver
from policyadmin.refusal import Refusal

# In the order in which they are priced: waiver costs a share of all that comes before it.
RIDERS: tuple[type[Rider], ...] = (
    TableRating,
    FlatExtra,
    TermRider,
    AccidentalDeath,
    Waiver,
    Dividends,
)

AnyRider: Any = Union[RIDERS]  # noqa: UP007
TERMS = tuple(field for kind in RIDERS for field in kind.terms)
BALANCES = tuple(field for kind in RIDERS for field in kind.balances)
FINDINGS = tuple(field for kind in RIDERS for field in kind.findings)
FIGURES = {name: label for kind in RIDERS for name, label in kind.figures.items()}


def as_text(values: Mapping[str, Any]) -> dict[str, str]:
    """Riders' terms or balances as a fact stores them. A blank, a zero or a no is left out."""
    return {name: _text(values[name]) for name in sorted(values) if values[name]}


def _text(value: Any) -> str:
    if isinstance(value, Decimal):
        return f"{value:.2f}" if value == round(value, 2) else f"{value.normalize():f}"
    return "true" if value is True else str(value)


def offered(contract: Contract) -> list[type[Rider]]:
    usual = isinstance(contract.billing, FixedPremiums)
    return [
        kind
        for kind in RIDERS
        if (kind.name in contract.product.riders or (kind.standard and usual))
        and kind.settings(contract.version).offered
    ]


def offered_by(version: ProductVersion) -> list[type[Rider]]:
    """At some age or other."""
    product = version.product
    return offered(contract_for(version, Life("M", product.min_age, product.risk_classes[0])))


def feeds(product: Product) -> frozenset[str]:
    """The streams of reference data that the product's policies read."""
    listed = (kind.feeds(product.code) for kind in RIDERS if kind.name in product.riders)
    return product.plan.feeds(product.code).union(*listed)


def attached(contract: Contract, terms: PolicyWritten) -> dict[type[Rider], dict[str, str]]:
    """Each rider that the policy is issued with, and its terms."""
    if not (terms.riders or contract.product.riders):
        return {}
    given = {
        kind: {f.name: terms.riders[f.name] for f in kind.terms if f.name in terms.riders}
        for kind in offered(contract)
    }
    return {kind: own for kind, own in given.items() if own or kind.automatic}


def check(contract: Contract, terms: PolicyWritten) -> None:
    """Refuse riders that the product does not offer on these terms."""
    riders, code = attached(contract, terms), contract.product.code
    usable = {field.name for kind in riders for field in (*kind.terms, *kind.balances)}
    for name in (*terms.riders, *(terms.conversion.balances if terms.conversion else ())):
        if name not in usable:
            raise Refusal(f"{name} does not apply to {code}; leave it blank.")
    for kind, own in riders.items():
        settings, label = kind.settings(contract.version), kind.label.lower()
        if not settings.min_age <= contract.age <= settings.max_age:
            raise Refusal(
                f"The issue age {contract.age} is outside the range for {label}, which is "
                f"{settings.min_age} to {settings.max_age}."
            )
        try:
            rider = msgspec.convert(own, kind, strict=False)
        except msgspec.ValidationError as error:
            raise Refusal(f"The terms given for {label} cannot be used: {error}.") from None
        rider.check(contract, terms)
