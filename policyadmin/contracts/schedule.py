"""What the calendar will next do to a policy, if no fact comes first."""

from collections.abc import Callable
from datetime import date

from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.events import Phase
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing import debt, grace, nonforfeiture, riders
from policyadmin.contracts.servicing.anniversary import keep_anniversary
from policyadmin.contracts.servicing.conversion import convert
from policyadmin.contracts.servicing.premiums import take_premium
from policyadmin.contracts.servicing.status import review_status
from policyadmin.contracts.servicing.suspense import (
    refund_kept,
    refund_suspense,
    reinstatable_until,
)
from policyadmin.contracts.terms import COVERED, Status

# No two steps of one policy share a day and a phase, so their rules are never compared.
Step = tuple[date, Phase, Callable[[Run], None]]


def next_step(run: Run) -> Step | None:
    """This depends on the policy's state alone, so it is the same however often the cycle runs."""
    policy = run.policy
    if policy.year is None:
        return None
    covered = policy.status in COVERED
    steps = _steps_in_cover(run) if covered else _steps_after_cover(run)
    if policy.riders and (day := riders.next_step(run)):
        steps.append(_not_yet_past(run, day, Phase.RIDER, riders.take_steps))
    if policy.refunds:
        steps.append(_not_yet_past(run, policy.refunds[0].on, Phase.REFUND, refund_kept))
    if policy.terms.conversion and not policy.converted:
        steps.append((policy.terms.conversion.on, Phase.CONVERSION, convert))
    if policy.loan and covered and (day := debt.next_check(run, before=min(steps)[0])):
        steps.append((day, Phase.DEBT, debt.check_debt))
    return min(steps) if steps else None


def _steps_in_cover(run: Run) -> list[Step]:
    policy = run.policy
    assert policy.next_anniversary is not None
    steps: list[Step] = [(policy.next_anniversary, Phase.ANNIVERSARY, keep_anniversary)]
    if policy.cover:
        if policy.cover.expires:
            steps.append((policy.cover.expires, Phase.EXPIRY, nonforfeiture.expire_term))
        return steps
    if due := run.contract.billing.next_due(policy):
        steps.append((due, Phase.PREMIUM, take_premium))
    if policy.unpaid:
        steps += _steps_in_grace(run)
    return steps


def _steps_in_grace(run: Run) -> list[Step]:
    policy, rules, due = run.policy, run.rules, run.policy.unpaid[0].due
    if policy.status is not Status.IN_GRACE and grace.outlasts_due_date(policy, rules):
        return [(due + DAY, Phase.GRACE, review_status)]
    last_day = grace.last_day(policy, rules)
    # A late payment can bring a later premium to the front after its days have passed.
    steps = []
    lends = policy.automatic_premium_loan and due not in (policy.terms.on, policy.grace.not_lent)
    if lends and (day := grace.last_day_before_loan(policy, rules)) != last_day:
        steps.append(_not_yet_past(run, day + DAY, Phase.EXPIRY, nonforfeiture.lend_premium))
    elif last_day:
        steps.append(_not_yet_past(run, last_day + DAY, Phase.EXPIRY, nonforfeiture.end_grace))
    if grace.warning_is_owed(policy, rules):
        warning = _not_yet_past(run, grace.warning_day(policy, rules), Phase.WARNING, grace.warn)
        if warning[0] == grace.within_plan(run, warning[0]):
            steps.append(warning)
    return steps


def _steps_after_cover(run: Run) -> list[Step]:
    policy = run.policy
    if not (policy.suspense and policy.default):
        return []
    last_day = reinstatable_until(policy, run.rules, policy.default.on)
    # Money that came later, under a state's longer period, has a refund day of its own.
    if last_day is None or (policy.position and policy.position[0] > last_day):
        return []
    return [(last_day + DAY, Phase.EXPIRY, refund_suspense)]


def _not_yet_past(run: Run, day: date, phase: Phase, rule: Callable[[Run], None]) -> Step:
    assert run.policy.position is not None
    last_day, last_phase, _ = run.policy.position
    return (max(day, last_day if last_phase < phase else last_day + DAY), phase, rule)
