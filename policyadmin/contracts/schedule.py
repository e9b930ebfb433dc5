"""What the calendar will next do to a policy, if no fact comes first."""

from collections.abc import Callable
from datetime import date

from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.events import Phase
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing import debt, nonforfeiture
from policyadmin.contracts.servicing.anniversary import pass_anniversary
from policyadmin.contracts.servicing.billing import take_premium
from policyadmin.contracts.servicing.conversion import convert
from policyadmin.contracts.servicing.status import review_status
from policyadmin.contracts.servicing.suspense import refund_suspense, reinstatable_until
from policyadmin.contracts.terms import Status

# No two steps of one policy share a day and a phase, so their rules are never compared.
Step = tuple[date, Phase, Callable[[Run], None]]


def next_step(run: Run) -> Step | None:
    """This depends on the policy's state alone, so it is the same however often the cycle runs."""
    policy = run.policy
    if policy.year is None:
        return None
    steps = _steps_in_cover(run) if policy.covered else _steps_after_cover(run)
    if policy.terms.conversion and not policy.converted:
        steps.append((policy.terms.conversion.on, Phase.CONVERSION, convert))
    if policy.loan and policy.covered and (day := debt.next_check(run, before=min(steps)[0])):
        steps.append((day, Phase.DEBT, debt.check_debt))
    return min(steps) if steps else None


def _steps_in_cover(run: Run) -> list[Step]:
    policy = run.policy
    assert policy.next_anniversary is not None
    steps: list[Step] = [(policy.next_anniversary, Phase.ANNIVERSARY, pass_anniversary)]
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
    policy, due = run.policy, run.policy.unpaid[0].due
    if policy.status is not Status.IN_GRACE and run.rules.grace_days:
        return [(due + DAY, Phase.GRACE, review_status)]
    ran_out = nonforfeiture.last_day_of_grace(run) + DAY
    steps: list[Step] = [(ran_out, Phase.EXPIRY, nonforfeiture.end_grace)]
    if policy.warned_of != due:
        # A late payment can bring a later premium to the front after its warning day.
        day = nonforfeiture.warning_day(run)
        steps.append((_not_yet_past(run, day, Phase.WARNING), Phase.WARNING, nonforfeiture.warn))
    return steps


def _steps_after_cover(run: Run) -> list[Step]:
    last_day = run.policy.suspense and reinstatable_until(run.policy, run.rules)
    return [(last_day + DAY, Phase.EXPIRY, refund_suspense)] if last_day else []


def _not_yet_past(run: Run, day: date, phase: Phase) -> date:
    assert run.policy.position is not None
    last_day, last_phase, _ = run.policy.position
    return max(day, last_day if last_phase < phase else last_day + DAY)
