"""Working out where a policy stands on a day."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.facts import DeathReported, PaymentReceived
from policyadmin.contracts.figures.assumed import LatestKnown
from policyadmin.contracts.history import Snapshot
from policyadmin.contracts.holds import StepBlocked
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy, Values
from policyadmin.contracts.run import Run
from policyadmin.contracts.schedule import next_step
from policyadmin.contracts.servicing.endings import surrender_value
from policyadmin.contracts.servicing.grace import grace_ends
from policyadmin.contracts.servicing.loans import most_available
from policyadmin.contracts.servicing.values import accrued_interest, values_on
from policyadmin.contracts.standing import Standing
from policyadmin.contracts.terms import Status


def processed_to(policy: Policy, data: ReferenceData, business_date: date | None) -> date:
    """The last day for which the policy has no step still to take."""
    if policy.year is None or policy.position is None:
        return policy.terms.on
    day = business_date or date.min
    if day > policy.position[0]:
        step = next_step(Run(policy, data.contract(policy.terms), data.market))
        day = min(day, step[0] - DAY) if step else day
    return max(day, policy.position[0])


def status_of(snapshot: Snapshot, data: ReferenceData, through: date) -> Status:
    """A death shows at once, even where the claim's amount must wait for a missing figure."""
    policy = snapshot.subject
    assert policy is not None
    died = any(isinstance(f, DeathReported) and f.on <= through for f in snapshot.waiting)
    if died and policy.covered and (snapshot.hold or data.contract(policy.terms).follows_market):
        return Status.DEATH_CLAIM
    return policy.status


def standing(snapshot: Snapshot, data: ReferenceData, business_date: date | None) -> Standing:
    """As far as the policy has been processed, and no further than the business date."""
    policy = snapshot.subject
    assert policy is not None
    contract, market = data.contract(policy.terms), LatestKnown(data.market)
    day = processed_to(policy, data, business_date)
    through = max(day, business_date or day)
    values = Values(policy.year.death_benefit, policy.year.cash_value) if policy.year else None
    with suppress(StepBlocked):
        values = values_on(policy, contract, market, day)
    assert values is not None
    run = Run(policy, contract, market)
    interest = accrued_interest(policy, run.rules, day) if policy.covered else ZERO
    suspense = policy.suspense + (_paid_while_held(snapshot, through) if snapshot.hold else ZERO)
    on_surrender, loan_available = values.cash_value, ZERO
    lacking: tuple[str, ...] = ()
    try:
        on_surrender = surrender_value(run, day)
    except StepBlocked as blocked:
        lacking = (f"The surrender value is incomplete. {blocked.hold.reason}",)
    with suppress(StepBlocked):
        if policy.year and policy.covered and policy.status is not Status.EXTENDED_TERM:
            loan_available = most_available(run, day)
    net_value = max(ZERO, on_surrender - policy.loan_balance - interest)
    in_grace = policy.status is Status.IN_GRACE and not snapshot.hold
    return Standing(
        as_of=day,
        status=status_of(snapshot, data, through),
        hold=snapshot.hold.reason if snapshot.hold else None,
        paid_to_date=policy.default.on if policy.default else policy.paid_to,
        grace_ends=grace_ends(run) if in_grace else None,
        death_benefit=values.death_benefit,
        cash_value=values.cash_value,
        loan_balance=policy.loan_balance,
        loan_interest=interest,
        suspense=suspense,
        annual_premium=policy.annual_premium if policy.as_written else ZERO,
        overdue_premium=policy.overdue,
        net_surrender_value=net_value + suspense if policy.covered else ZERO,
        loan_available=loan_available,
        payable=policy.payable,
        overpaid=policy.overpaid,
        provisional=(*market.assumed, *lacking),
    )


def _paid_while_held(snapshot: Snapshot, through: date) -> Decimal:
    payments = (f for f in snapshot.waiting if isinstance(f, PaymentReceived) and f.on <= through)
    return sum((payment.amount for payment in payments), ZERO)
