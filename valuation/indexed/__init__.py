"""Life insurance whose benefit follows the Consumer Price Index, after Bragg and Stonecipher."""

from valuation.indexed.accumulation import Accumulation, Components, index_accumulation
from valuation.indexed.benefit import Benefit, BenefitRule, Decider, indexed_benefit
from valuation.indexed.bounds import greatest_benefits, income_weights
from valuation.indexed.fixed_values import (
    ChangeOfState,
    change_of_state,
    income_protection,
    increase_rider,
)

__all__ = [
    "Accumulation",
    "Benefit",
    "BenefitRule",
    "ChangeOfState",
    "Components",
    "Decider",
    "change_of_state",
    "greatest_benefits",
    "income_protection",
    "income_weights",
    "increase_rider",
    "index_accumulation",
    "indexed_benefit",
]
