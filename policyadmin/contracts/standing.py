"""The figures that pages, notices and quotes show for a policy on a day."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from policyadmin.contracts.terms import Status


class Standing(NamedTuple):
    as_of: date
    status: Status
    hold: str | None
    paid_to_date: date
    # The last day of grace; None when not in grace, or while it waits on a warning.
    grace_ends: date | None
    death_benefit: Decimal
    cash_value: Decimal
    loan_balance: Decimal
    # Accrued since interest was last added to the balance.
    loan_interest: Decimal
    suspense: Decimal
    annual_premium: Decimal
    overdue_premium: Decimal
    net_surrender_value: Decimal
    loan_available: Decimal
    payable: Decimal
    overpaid: Decimal
    # A sentence for each figure that had to be assumed.
    provisional: tuple[str, ...]

    @property
    def debt(self) -> Decimal:
        return self.loan_balance + self.loan_interest
