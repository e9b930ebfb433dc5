"""Actuarial mathematics for US cash-value life insurance.

Tables, plans, reserves and nonforfeiture values are here at the top. Each family of product has
a module of its own: `indexed`, `flexible`, `variable` and `adjustable`.
"""

from valuation import adjustable, flexible, indexed, variable
from valuation.arrays import interpolate, raised
from valuation.basis import Basis
from valuation.bundled import TableEntry, catalogue, table, table_identity
from valuation.comparison import CostIndexes, compare_costs, equivalent_interest
from valuation.errors import ValuationError
from valuation.net_premium import (
    ReserveMethod,
    Reserves,
    crvm_allowance,
    deficiency_reserve,
    mean_reserve,
    reserves,
)
from valuation.nonforfeiture import CashValues, Law, adjusted_premium, cash_values
from valuation.paid_up import (
    ExtendedTerm,
    extended_term,
    growing_paid_up_value,
    paid_up_value,
    pure_endowment_value,
    reduced_paid_up,
    term_value,
)
from valuation.plans import Plan, PlanKind
from valuation.present_values import Factors, factors
from valuation.tables import AgeBasis, MortalityTable
from valuation.xtbml import read_xtbml

__all__ = [
    "AgeBasis",
    "Basis",
    "CashValues",
    "CostIndexes",
    "ExtendedTerm",
    "Factors",
    "Law",
    "MortalityTable",
    "Plan",
    "PlanKind",
    "ReserveMethod",
    "Reserves",
    "TableEntry",
    "ValuationError",
    "adjustable",
    "adjusted_premium",
    "cash_values",
    "catalogue",
    "compare_costs",
    "crvm_allowance",
    "deficiency_reserve",
    "equivalent_interest",
    "extended_term",
    "factors",
    "flexible",
    "growing_paid_up_value",
    "indexed",
    "interpolate",
    "mean_reserve",
    "paid_up_value",
    "pure_endowment_value",
    "raised",
    "read_xtbml",
    "reduced_paid_up",
    "reserves",
    "table",
    "table_identity",
    "term_value",
    "variable",
]
