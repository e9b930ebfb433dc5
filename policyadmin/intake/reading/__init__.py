"""From the bytes of a file to typed rows, or to a list of everything wrong with it.

A file goes through `formats` to become rows of text, `tables` finds its headings, `values` parses
its cells, and `kinds` says what each kind of file requires. Nothing here touches the database.
`Reading` shows how a load uses a reader.
"""

from policyadmin.intake.reading.kinds.activity import PaymentRow, read_payments
from policyadmin.intake.reading.kinds.compare import CompareRow, read_compare
from policyadmin.intake.reading.kinds.dividends import DividendRow, read_dividends
from policyadmin.intake.reading.kinds.index import IndexRow, read_index
from policyadmin.intake.reading.kinds.market import PriceRow, RateRow, read_prices, read_rates
from policyadmin.intake.reading.kinds.policies import PolicyRow, read_policies
from policyadmin.intake.reading.kinds.printed_values import read_printed_values
from policyadmin.intake.reading.kinds.rules import RuleRow, read_rules
from policyadmin.intake.reading.kinds.transactions import TransactionRow, read_transactions
from policyadmin.intake.reading.report import FaultyFile, Finding, Report
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading
from policyadmin.intake.reading.tables.records import Row
from policyadmin.intake.reading.values import numbers

__all__ = [
    "CompareRow",
    "DividendRow",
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
    "RuleRow",
    "Source",
    "TransactionRow",
    "numbers",
    "read_compare",
    "read_dividends",
    "read_index",
    "read_payments",
    "read_policies",
    "read_prices",
    "read_printed_values",
    "read_rates",
    "read_rules",
    "read_transactions",
]
