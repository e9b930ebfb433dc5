"""Adjustable life: on an anniversary the owner may change face, premium or plan."""

from policyadmin.contracts.plans.adjustable.contract import AdjustablePlan
from policyadmin.contracts.plans.adjustable.events import (
    AdjustableYear,
    AdjustmentScheduled,
    ReserveAdvanced,
    ReserveRebased,
    Shape,
)

__all__ = [
    "AdjustablePlan",
    "AdjustableYear",
    "AdjustmentScheduled",
    "ReserveAdvanced",
    "ReserveRebased",
    "Shape",
]
