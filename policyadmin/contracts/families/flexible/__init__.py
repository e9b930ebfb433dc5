"""Flexible premium life: any payment at any time, and an endowment credited each anniversary."""

from policyadmin.contracts.families.flexible.endowment import EndowmentCredited
from policyadmin.contracts.families.flexible.settings import FlexiblePlan

__all__ = ["EndowmentCredited", "FlexiblePlan"]
