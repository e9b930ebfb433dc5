"""States of a policy in which several types of transaction are worth offering."""

from policyadmin.contracts.servicing.suspense import may_reinstate
from policyadmin.contracts.transaction_type import Situation


def covered(at: Situation) -> bool:
    return at.policy.covered


def paying(at: Situation) -> bool:
    policy = at.policy
    return policy.as_written and bool(policy.unpaid or not at.contract.billing.finished(policy))


def paying_for_values(at: Situation) -> bool:
    return at.contract.has_cash_values and paying(at)


def reinstatable(at: Situation) -> bool:
    return may_reinstate(at.policy, at.rules, at.standing.as_of)
