"""NACHA files: the debits that go to the bank, and the returns and changes that come back."""

from policyadmin.banking.nacha.debits import Debit, DebitFile, Originator, write_debits
from policyadmin.banking.nacha.fields import (
    check_account_number,
    check_holder,
    check_routing_number,
)
from policyadmin.banking.nacha.returns import ChangeNotice, Return, ReturnFile, read_returns

__all__ = [
    "ChangeNotice",
    "Debit",
    "DebitFile",
    "Originator",
    "Return",
    "ReturnFile",
    "check_account_number",
    "check_holder",
    "check_routing_number",
    "read_returns",
    "write_debits",
]
