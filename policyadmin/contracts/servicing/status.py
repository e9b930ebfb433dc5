"""Changes of status, and the two ways in which a contract calls for a clerk."""

from datetime import date
from decimal import Decimal

from policyadmin.contracts.events import Consequence
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.terms import Status


class StatusChanged(Consequence, frozen=True, kw_only=True):
    explanatory = ("reason",)

    was: Status
    now: Status
    reason: str

    def apply(self, policy: Policy, day: date) -> None:
        policy.status = self.now

    def sentence(self) -> str:
        return f"The status went from {self.was.label} to {self.now.label}: {self.reason}."


class FactRefused(Consequence, frozen=True, kw_only=True):
    is_followed_up = True
    explanatory = ("reason",)

    reason: str
    # The money that would have made the request good, where that was all it lacked.
    needed: Decimal | None = None

    def attention(self) -> str:
        return self.reason

    def sentence(self) -> str:
        return f"Refused. {self.reason}"


class ClerkAlerted(Consequence, frozen=True, kw_only=True):
    explanatory = ("matter",)
    advisory = True

    matter: str

    def attention(self) -> str:
        return self.matter

    def sentence(self) -> str:
        return self.matter


def change_status(run: Run, now: Status, reason: str) -> None:
    if run.policy.status is not now:
        run.emit(StatusChanged(was=run.policy.status, now=now, reason=reason))


def review_status(run: Run) -> None:
    """Set the status of a plan that stands as written, from its premiums alone."""
    policy = run.policy
    if policy.unpaid and policy.unpaid[0].due < run.day:
        change_status(run, Status.IN_GRACE, f"the premium due on {policy.paid_to} is unpaid")
    elif run.contract.billing.finished(policy):
        change_status(run, Status.PAID_UP, "every premium has been paid")
    elif policy.status is not Status.IN_FORCE:
        change_status(run, Status.IN_FORCE, "no premium is overdue")
