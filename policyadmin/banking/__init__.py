"""Drawing premiums from bank accounts: mandates, files of debits, and the bank's answers."""
