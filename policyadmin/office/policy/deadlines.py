"""The days that an owner must be told of: the end of grace, and when money goes back."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest

from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing import grace
from policyadmin.contracts.servicing.suspense import reinstatable_until
from policyadmin.office.panels import panel
from policyadmin.office.parts.cells import day
from policyadmin.office.parts.tables import Details
from policyadmin.policies.viewing import PolicyView
from policyadmin.reports.attention import grace_note

Pair = tuple[str, object]


@panel("deadlines", "Deadlines", "office/policy/details.html", order=6)
def deadlines(request: HttpRequest, view: PolicyView) -> dict[str, Any] | None:
    pairs = [*_grace(view), *_refunds(view)]
    return {"details": Details(pairs)} if pairs else None


def _grace(view: PolicyView) -> Iterator[Pair]:
    policy = view.policy
    if not policy.covered:
        return
    if policy.unpaid:
        is_first = policy.unpaid[0].due == policy.terms.on
        label = "First premium must come by" if is_first else "Last day of grace"
        if view.standing.hold:
            yield label, "Not set while the policy is on hold."
        else:
            ends = grace.grace_ends(Run(policy, view.contract, view.data.market))
            yield label, ends or grace_note(policy, view.rules)
    if deadline := grace.debt_deadline(policy):
        later = ", or by the end of grace if that is later" if policy.unpaid else ""
        yield "Debt must be reduced by", f"{day(deadline)}{later}"


def _refunds(view: PolicyView) -> Iterator[Pair]:
    policy, today = view.policy, view.standing.as_of
    for refund in policy.refunds:
        yield "To be refunded", f"{dollars(refund.amount)} on {day(refund.on)}"
    last_day = reinstatable_until(policy, view.rules, today)
    if policy.default is None or last_day is None or last_day < today:
        return
    if not policy.default.died_on:
        yield "May be reinstated through", last_day
    if untimed := policy.suspense - sum((refund.amount for refund in policy.refunds), ZERO):
        yield "Kept for a reinstatement", f"{dollars(untimed)}, with no refund scheduled"
