"""From the bytes of a file to typed rows, or to a list of everything wrong with it.

Nothing here touches the database. `Reading` shows how a load uses a reader.
"""

from policyadmin.intake.reading.activity import read_payments, read_transactions
from policyadmin.intake.reading.compare import read_compare
from policyadmin.intake.reading.index import read_index
from policyadmin.intake.reading.market import read_prices, read_rates
from policyadmin.intake.reading.policies import read_policies
from policyadmin.intake.reading.report import FaultyFile, Finding, Report
from policyadmin.intake.reading.rows import (
    CompareRow,
    IndexRow,
    PaymentRow,
    PolicyRow,
    PriceRow,
    RateRow,
    Row,
    TransactionRow,
)
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading

__all__ = [
    "CompareRow",
    "FaultyFile",
    "Finding",
    "IndexRow",
    "PaymentRow",
    "PolicyRow",
    "PriceRow",
    "RateRow",
    "Reading",
    "Report",
    "Row",
    "Source",
    "TransactionRow",
    "read_compare",
    "read_index",
    "read_payments",
    "read_policies",
    "read_prices",
    "read_rates",
    "read_transactions",
]
