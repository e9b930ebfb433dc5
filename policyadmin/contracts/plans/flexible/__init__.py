"""Flexible premium life: any payment at any time, and an endowment credited each anniversary."""

from policyadmin.contracts.plans.flexible.endowment import EndowmentCredited
from policyadmin.contracts.plans.flexible.plan import FlexiblePlan

__all__ = ["EndowmentCredited", "FlexiblePlan"]
