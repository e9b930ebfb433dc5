"""Ordinary life: whole life, limited-pay, endowment and term, with a level face."""

from policyadmin.contracts.plans.ordinary.contract import ValuesAdvanced
from policyadmin.contracts.plans.ordinary.plan import OrdinaryPlan

__all__ = ["OrdinaryPlan", "ValuesAdvanced"]
