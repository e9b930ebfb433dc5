"""A payment's way through a policy: premiums, then the loan, and then suspense."""

from policyadmin.contracts.facts import Receipt
from policyadmin.contracts.money import dollars
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.debt import answer_warning
from policyadmin.contracts.servicing.loans import pay_interest
from policyadmin.contracts.servicing.premiums import tell_if_short
from policyadmin.contracts.servicing.status import ClerkAlerted, review_status
from policyadmin.contracts.servicing.suspense import SuspenseCredited, use_suspense


def receive(run: Run, receipt: Receipt) -> None:
    policy, left = run.policy, receipt.amount
    if policy.as_written and not (left := run.contract.billing.collect(run, left)):
        review_status(run)
        return
    held = policy.suspense
    run.emit(SuspenseCredited(amount=left))
    if policy.loan and policy.covered:
        pay_interest(run)
        answer_warning(run)
    if (left := policy.suspense - held) <= 0:
        if policy.as_written:
            review_status(run)
    elif unused := use_suspense(run, left):
        arrived = f"{dollars(receipt.amount)} came, but the policy {policy.status.phrase}"
        run.emit(ClerkAlerted(matter=f"{arrived}. {unused}"))
    elif policy.as_written and (policy.unpaid or left == receipt.amount):
        tell_if_short(run, left)
