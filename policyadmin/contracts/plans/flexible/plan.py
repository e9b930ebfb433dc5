"""The flexible family, as a product file names it."""

from typing import get_args

from policyadmin.contracts.contract import Contract
from policyadmin.contracts.plans.flexible.endowment import FlexibleContract
from policyadmin.contracts.plans.flexible.settings import FlexibleTerms
from policyadmin.contracts.product import Life, ProductVersion
from policyadmin.contracts.terms import Sex

_EXAMPLE_AGE = 45


class FlexiblePlan(FlexibleTerms, frozen=True, kw_only=True, tag="flexible"):
    def one_rate_because(self) -> str:
        return "its cash value is an account, which earns the guaranteed or declared rate"

    def contract(self, version: ProductVersion, life: Life) -> Contract:
        return FlexibleContract(version, life)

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
