"""The settings of a flexible premium product."""

from msgspec import field

from policyadmin.contracts.families.base import Contract
from policyadmin.contracts.families.flexible.endowment import FlexibleContract
from policyadmin.contracts.market import rate_feed
from policyadmin.contracts.product import (
    Age,
    Life,
    PerThousand,
    PlanSettings,
    ProductVersion,
    Rate,
    require,
)
from valuation.flexible import Form


class FlexiblePlan(PlanSettings, frozen=True, kw_only=True, tag="flexible"):
    """The load on payments is `premiums.load`. A scale left out comes from the basis."""

    servicing_defaults = {"grace_days": 61}

    form: Form = "polk"
    to_age: Age
    set_up_charge: Rate = 0.0
    first_year_rates: PerThousand = field(default_factory=dict)
    renewal_rates: PerThousand = field(default_factory=dict)
    guaranteed_rates: dict[Age, Rate] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.form == "polk":
            require(not self.set_up_charge, "`set_up_charge` belongs to the milgrom form")
        else:
            scales = self.first_year_rates or self.renewal_rates
            require(not scales, "the milgrom form charges the net rate, and takes no term rates")

    def contract(self, version: ProductVersion, life: Life) -> Contract:
        return FlexibleContract(version, life)

    def feeds(self, code: str) -> frozenset[str]:
        return frozenset({rate_feed(code)})

    def warnings(self, version: ProductVersion) -> list[str]:
        contracts = (FlexibleContract(version, Life("M", age)) for age in version.product.ages)
        failing = {c.age: c.compliance() for c in contracts if not c.compliance().complies}
        if not failing:
            return []
        age = 45 if 45 in failing else min(failing)
        allowance, limit = failing[age]
        return [
            f"{version.product.code} does not comply at {len(failing)} issue ages: its first-year "
            f"allowance is above the CRVM allowance for term to expiry (at {age}, "
            f"{allowance * 1000:.2f} per 1,000 against {limit * 1000:.2f})."
        ]
