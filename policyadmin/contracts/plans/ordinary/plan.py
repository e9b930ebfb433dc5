"""The ordinary family, as a product file names it."""

from policyadmin.contracts.contract import Contract
from policyadmin.contracts.plans.ordinary.contract import OrdinaryContract
from policyadmin.contracts.plans.ordinary.settings import OrdinaryTerms
from policyadmin.contracts.product import Life, ProductVersion


class OrdinaryPlan(OrdinaryTerms, frozen=True, kw_only=True, tag="ordinary"):
    def contract(self, version: ProductVersion, life: Life) -> Contract:
        return OrdinaryContract(version, life)
