"""The one place that names the families."""

from policyadmin.contracts.plans.adjustable import (
    AdjustablePlan,
    ReserveAdvanced,
    ReserveRebased,
)
from policyadmin.contracts.plans.flexible import EndowmentCredited, FlexiblePlan
from policyadmin.contracts.plans.indexed import BenefitIndexed, IndexedPlan
from policyadmin.contracts.plans.ordinary import OrdinaryPlan, ValuesAdvanced
from policyadmin.contracts.plans.variable import FaceAdjusted, VariablePlan

AnyPlan = IndexedPlan | FlexiblePlan | VariablePlan | AdjustablePlan | OrdinaryPlan
AnyYear = (
    BenefitIndexed
    | EndowmentCredited
    | FaceAdjusted
    | ReserveRebased
    | ReserveAdvanced
    | ValuesAdvanced
)
