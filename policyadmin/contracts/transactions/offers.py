"""States of a policy in which several types of transaction are worth offering."""

from datetime import date

from policyadmin.contracts.servicing.suspense import reinstatable_until
from policyadmin.contracts.transactions.declaring import Situation


def covered(at: Situation) -> bool:
    return at.policy.covered


def paying(at: Situation) -> bool:
    policy = at.policy
    return policy.as_written and bool(policy.unpaid or not at.contract.billing.finished(policy))


def reinstatable(at: Situation) -> bool:
    return at.standing.as_of <= (reinstatable_until(at.policy, at.contract.rules) or date.min)
