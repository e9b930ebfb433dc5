"""The policy rows, and every operation on them: lock, run the contract, append, redo."""
