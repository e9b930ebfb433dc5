"""The types of transaction that need no database."""

from policyadmin.contracts.riders.registry import RIDERS
from policyadmin.contracts.transactions import changes, endings, exchange, money

DECLARED = (
    *money.TYPES,
    *changes.TYPES,
    *exchange.TYPES,
    *endings.TYPES,
    *(kind for rider in RIDERS for kind in rider.transactions),
)
