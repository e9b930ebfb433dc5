"""The rules of a policy, as pure functions of its facts, the reference data and a date.

Nothing here reads a database or a clock. `engine` takes a policy forward, `history` folds what was
recorded, and `redo` reconciles the two after a late or reversed fact. The rules that they call are
in `servicing`, for every policy, and in `families`, for each kind of product.
"""
