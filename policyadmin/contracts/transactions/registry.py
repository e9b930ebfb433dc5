"""The types of transaction that need no database. A plan or a rider adds its own to this list."""

from policyadmin.contracts.transactions import changes, endings, money

DECLARED = (*money.TYPES, *changes.TYPES, *endings.TYPES)
