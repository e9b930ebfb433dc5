"""Adjustable life: re-basing a policy under CRVM when it changes, after Goldfinger."""

from valuation.adjustable.rebasing import (
    ImpossibleChange,
    Status,
    gross_premium,
    issue,
    net_premium,
    rebase,
    reserve,
    solve_face,
    solve_plan,
)
from valuation.adjustable.rivals import (
    Change,
    chapin_allowances,
    goldfinger_allowances,
    hill_allowances,
)

__all__ = [
    "Change",
    "ImpossibleChange",
    "Status",
    "chapin_allowances",
    "goldfinger_allowances",
    "gross_premium",
    "hill_allowances",
    "issue",
    "net_premium",
    "rebase",
    "reserve",
    "solve_face",
    "solve_plan",
]
