"""Life insurance whose benefit follows the Consumer Price Index."""

from policyadmin.contracts.families.indexed.benefit import BenefitIndexed
from policyadmin.contracts.families.indexed.settings import IndexedPlan

__all__ = ["BenefitIndexed", "IndexedPlan"]
