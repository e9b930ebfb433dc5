"""Three rules for the expense allowances of a whole history, to compare one with another."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from valuation.adjustable.rebasing import Status, life_basis, rebase
from valuation.basis import Basis
from valuation.errors import ValuationError, check_positive
from valuation.net_premium import crvm_allowance, nineteen_payment_premium
from valuation.plans import Plan
from valuation.present_values import Factors, factors


class Change(NamedTuple):
    """The face and plan from an attained age on. The first change in a history is the issue."""

    age: int
    face: float
    plan: Plan


def goldfinger_allowances(basis: Basis, history: Sequence[Change]) -> list[float]:
    """Each change earns the new status's allowance less the old one's, both at the attained age."""
    _factors(basis, history)
    status: Status | None = None
    allowances = []
    for change in history:
        status = rebase(basis, status, *change)
        allowances.append(status.allowance)
    return allowances


def chapin_allowances(basis: Basis, history: Sequence[Change]) -> list[float]:
    """Each change earns the rise in Π − face × c since the last one, which may be negative.

    Π is the whole net premium, counted up to the 19-payment limit.
    """
    lives = _factors(basis, history)
    allowances = []
    held = old_excess = 0.0
    for change, life, stay in zip(history, lives, _stays(history, lives), strict=True):
        face, annuity = change.face, life.annuity[0]
        unfunded = face * life.insurance[0] - held
        allowance = 0.0
        if life.premium_years > 1:
            # Π ä = unfunded + allowance, and allowance = Π − offset, solved together.
            offset = face * life.term_cost[0] + old_excess
            limit = face * nineteen_payment_premium(life.basis, change.age)
            allowance = float(min((unfunded - offset) / (annuity - 1), limit) - offset)
        premium = (unfunded + allowance) / annuity
        held = face * life.insurance[stay] - premium * life.annuity[stay]
        old_excess += allowance
        allowances.append(allowance)
    return allowances


def hill_allowances(basis: Basis, history: Sequence[Change]) -> list[float]:
    """The allowances, discounted to issue, total that of the equivalent level policy from issue.

    That total is min(β̄, L̄ P19) − L̄ c(x), where β̄ funds the benefits and the total itself. Solving
    the two together gives L̄ E(x), the CRVM allowance at issue on the level amount L̄.
    """
    lives = _factors(basis, history)
    own_basis, issue_age = lives[0].basis, history[0].age
    allowances = []
    so_far = 0.0
    for count, (change, life) in enumerate(zip(history, lives, strict=True), 1):
        whole = factors(own_basis, _from_issue(life), issue_age)
        faces = np.zeros(whole.years + 1)
        for earlier in history[:count]:
            faces[earlier.age - issue_age :] = earlier.face
        amount = whole.value_of_benefits(faces)[0] / whole.insurance[0]
        total = amount * crvm_allowance(own_basis, whole.plan, issue_age)
        allowances.append(float((total - so_far) / whole.pure_endowment[change.age - issue_age]))
        so_far = total
    return allowances


def _factors(basis: Basis, history: Sequence[Change]) -> list[Factors]:
    if not history:
        raise ValuationError("A history needs at least the issue.")
    own_basis = life_basis(basis, history[0].age)
    lives = [factors(own_basis, change.plan, change.age) for change in history]
    for change in history:
        check_positive("face", change.face)
    for old, new in pairwise(lives):
        if not old.issue_age < new.issue_age < old.issue_age + old.years:
            raise ValuationError(
                "Each change must come after the last, and while its coverage runs."
            )
    return lives


def _stays(history: Sequence[Change], lives: Sequence[Factors]) -> list[int]:
    """The years for which each status lasts."""
    return [new.age - old.age for old, new in pairwise(history)] + [lives[-1].years]


def _from_issue(life: Factors) -> Plan:
    """The plan that ends, and is paid up, at the same ages as this one."""
    to_age = None if life.plan.kind == "life" else life.issue_age + life.years
    return Plan(life.plan.kind, to_age=to_age, premium_to_age=life.issue_age + life.premium_years)
