"""The ordinary family, as a product file names it."""

from typing import Self

from msgspec.structs import replace

from policyadmin.contracts.contract import Contract
from policyadmin.contracts.plans.ordinary.contract import OrdinaryContract
from policyadmin.contracts.plans.ordinary.doubts import doubts, values_withheld
from policyadmin.contracts.plans.ordinary.settings import OrdinaryTerms
from policyadmin.contracts.product import Life, ProductVersion
from policyadmin.plurals import counted


class OrdinaryPlan(OrdinaryTerms, frozen=True, kw_only=True, tag="ordinary"):
    def contract(self, version: ProductVersion, life: Life) -> Contract:
        return OrdinaryContract(version, life)

    def warnings(self, version: ProductVersion) -> list[str]:
        if not self.cash_values:
            return values_withheld(version)
        return doubts(version, self.values) if self.values else []

    def abridged(self) -> Self:
        if self.values is None:
            return self
        rows = counted(len(self.values.splitlines()) - 1, "row")
        return replace(self, values=f"As printed, in {rows}")
