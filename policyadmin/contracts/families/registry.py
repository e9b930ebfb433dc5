"""The one place that names the families."""

from policyadmin.contracts.families.adjustable import (
    AdjustablePlan,
    ReserveAdvanced,
    ReserveRebased,
)
from policyadmin.contracts.families.flexible import EndowmentCredited, FlexiblePlan
from policyadmin.contracts.families.indexed import BenefitIndexed, IndexedPlan
from policyadmin.contracts.families.variable import FaceAdjusted, VariablePlan

AnyPlan = IndexedPlan | FlexiblePlan | VariablePlan | AdjustablePlan
AnyYear = BenefitIndexed | EndowmentCredited | FaceAdjusted | ReserveRebased | ReserveAdvanced
