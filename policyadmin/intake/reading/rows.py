"""What the readers yield: one frozen record for each row of a file."""

import datetime
from decimal import Decimal
from typing import Literal

import msgspec

Sex = Literal["M", "F"]
PremiumMode = Literal["annual", "semiannual", "quarterly", "monthly"]
Plan = Literal["life", "term", "endowment"]
Status = Literal[
    "in_force",
    "in_grace",
    "paid_up",
    "extended_term",
    "lapsed",
    "surrendered",
    "matured",
    "expired",
    "death_claim",
    "cancelled",
]
TransactionType = Literal[
    "adjust",
    "loan",
    "loan_repayment",
    "surrender",
    "death",
    "paid_up",
    "extended_term",
    "reinstate",
    "reverse",
]


class Row(msgspec.Struct, frozen=True, gc=False):
    """`line` is the line of the file, or the row of the sheet, on which the record starts."""

    line: int


class PolicyRow(Row, frozen=True):
    policy_number: str
    product: str
    insured_name: str
    birth_date: datetime.date
    sex: Sex
    issue_date: datetime.date
    face_amount: Decimal
    annual_premium: Decimal | None = None
    premium_mode: PremiumMode = "annual"
    paid_to_date: datetime.date | None = None
    premium_to_age: int | None = None
    owner_name: str | None = None
    address: str | None = None
    city: str | None = None
    state: str | None = None
    zip: str | None = None
    email: str | None = None
    beneficiary: str | None = None
    conversion_date: datetime.date | None = None
    status: Status | None = None
    loan_balance: Decimal | None = None
    suspense: Decimal | None = None
    endowment: Decimal | None = None
    risk_class: str | None = None
    plan: Plan | None = None
    automatic_premium_loan: bool | None = None
    notices_by_email: bool | None = None
    owner_id: str | None = None
    insured_id: str | None = None
    reference: str | None = None


class PaymentRow(Row, frozen=True):
    reference: str
    policy_number: str
    date: datetime.date
    amount: Decimal


class TransactionRow(Row, frozen=True):
    reference: str
    policy_number: str
    date: datetime.date
    type: TransactionType
    amount: Decimal | None = None
    face_amount: Decimal | None = None
    premium_to_age: int | None = None
    reverses: str | None = None
    plan: Plan | None = None
    reason: str | None = None
    evidence: str | None = None


class IndexRow(Row, frozen=True):
    """`month` is the month's first day. In JSON, `line` counts the observations."""

    series: str
    month: datetime.date
    value: Decimal


class PriceRow(Row, frozen=True):
    fund: str
    date: datetime.date
    price: Decimal


class RateRow(Row, frozen=True):
    """`rate` is a fraction: 0.05 for 5%."""

    product: str
    effective_date: datetime.date
    rate: Decimal


class CompareRow(Row, frozen=True):
    """A year of an illustration. `cash_value` is None in a year for which none is shown."""

    policy: str
    year: int
    premium: Decimal = Decimal(0)
    death_benefit: Decimal = Decimal(0)
    cash_value: Decimal | None = None
    dividend: Decimal = Decimal(0)
    terminal_dividend: Decimal = Decimal(0)
