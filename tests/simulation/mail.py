"""The warnings that a company sends, and how promptly."""

from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing import grace

WARNINGS = ("lapse_warning", "debt_warning")
_NEVER = 100_000
# The days that each kind of mail room may take over a warning.
DELAYS = ((0,), (0,), (0, 3, 25, _NEVER), (_NEVER,))


def warnings(policy, data, day):
    """The fields of a `WarningSent` for each person to be warned at the end of this day."""
    if not policy.covered:
        return []
    run = Run(policy, data.contract(policy.terms), data.market)
    if policy.unpaid and policy.warned_of == policy.paid_to:
        due, roles = policy.paid_to, grace.unwarned(policy)
        last_day = grace.last_day_if_warned_on(policy, run.rules, day)
    elif last_day := grace.debt_deadline(policy):
        due, roles = None, [] if policy.loan.warning_sent else ["owner"]
    else:
        return []
    told = {"due": due, "last_day": grace.within_plan(run, last_day), "channel": "mail"}
    return [
        {**told, "role": role, "addressee": "Pat", "address": "1 Main Street"} for role in roles
    ]
