"""The indexed family, as a product file names it."""

from policyadmin.contracts.contract import Contract
from policyadmin.contracts.plans.indexed import methods
from policyadmin.contracts.plans.indexed.settings import IndexedTerms
from policyadmin.contracts.product import Life, ProductVersion


class IndexedPlan(IndexedTerms, frozen=True, kw_only=True, tag="indexed"):
    def one_rate_because(self) -> str:
        if self.cover == "income":
            return "income protection commutes its death benefit and its paid-up income alike"
        return ""

    def contract(self, version: ProductVersion, life: Life) -> Contract:
        if self.method == "index_accumulation":
            return methods.Accumulating(version, life)
        special = {"income": methods.Income, "rider": methods.Rider}
        return special.get(self.cover, methods.FixedAtIssue)(version, life)
