"""Life insurance whose benefit follows the Consumer Price Index."""

from policyadmin.contracts.plans.indexed.benefit import BenefitIndexed
from policyadmin.contracts.plans.indexed.plan import IndexedPlan

__all__ = ["BenefitIndexed", "IndexedPlan"]
