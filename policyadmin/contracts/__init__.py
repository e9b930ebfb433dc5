"""The rules of a policy, as pure functions of its facts, the reference data and a date.

Nothing here reads a database or a clock. `engine` takes a policy forward, `history` folds what was
recorded, and `redo` reconciles the two after a late or reversed fact. Each servicing topic has a
module that holds its consequences beside the rules that produce them.
"""
