"""The accounts that money moves between."""

from decimal import Decimal
from enum import StrEnum

from msgspec import Struct


class Account(StrEnum):
    CASH = "cash"
    LOANS = "loans"
    OVERPAID = "overpaid"
    # Company suspense: cash on record that no policy has taken up, unmatched money included.
    UNAPPLIED = "unapplied"
    SUSPENSE = "suspense"
    PAYABLE = "payable"
    CLAIMS_PENDING = "claims_pending"
    ACCUMULATIONS = "accumulations"
    CONVERSION = "conversion"
    PREMIUMS = "premiums"
    LOAN_INTEREST = "loan_interest"
    REINSTATEMENT_CHARGES = "reinstatement_charges"
    DEATH_BENEFITS = "death_benefits"
    CLAIM_INTEREST = "claim_interest"
    SURRENDERS = "surrenders"
    MATURITIES = "maturities"
    SHORTFALLS = "shortfalls"
    DIVIDENDS = "dividends"
    DIVIDEND_INTEREST = "dividend_interest"
    WAIVED_PREMIUMS = "waived_premiums"


class Transfer(Struct, frozen=True, gc=False):
    """One balanced entry: the same positive amount debited and credited."""

    debit: Account
    credit: Account
    amount: Decimal


class Extra(Struct, frozen=True):
    """A sum that a rider adds to a claim or a settlement, and the account that bears it."""

    kind: str
    amount: Decimal
    account: Account


def transfer(debit: Account, credit: Account, amount: Decimal) -> list[Transfer]:
    """The entry for an amount of either sign; none for zero."""
    if not amount:
        return []
    return [
        Transfer(credit, debit, -amount) if amount.is_signed() else Transfer(debit, credit, amount)
    ]


def recharged(extras: tuple[Extra, ...], charged: Account) -> list[Transfer]:
    """Move each extra out of the account that was charged with the whole sum."""
    return [move for extra in extras for move in transfer(extra.account, charged, extra.amount)]
