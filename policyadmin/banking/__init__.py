"""Drawing premiums from bank accounts: authorizations, files of debits, and the bank's answers."""
