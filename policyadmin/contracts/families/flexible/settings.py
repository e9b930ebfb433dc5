"""The settings of a flexible premium product."""

from typing import get_args

from msgspec import field

from policyadmin.contracts.families.base import Contract
from policyadmin.contracts.families.flexible.endowment import FlexibleContract
from policyadmin.contracts.market import rate_feed
from policyadmin.contracts.product import Life, PlanSettings, ProductVersion
from policyadmin.contracts.settings import Age, PerThousand, Rate, require
from policyadmin.contracts.terms import Sex
from valuation.flexible import Form

_EXAMPLE_AGE = 45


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
        lives = (Life(sex, age) for sex in reversed(get_args(Sex)) for age in version.product.ages)
        tests = ((life.age, FlexibleContract(version, life).compliance()) for life in lives)
        failing = {age: test for age, test in tests if not test.complies}
        if not failing:
            return []
        age = _EXAMPLE_AGE if _EXAMPLE_AGE in failing else min(failing)
        allowance, limit = failing[age]
        return [
            f"{version.product.code} does not comply at {len(failing)} issue ages: its first-year "
            f"allowance is above the CRVM allowance for term to expiry (at {age}, "
            f"{allowance * 1000:.2f} per 1,000 against {limit * 1000:.2f})."
        ]
