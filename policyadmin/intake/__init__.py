"""Files from outside: spreadsheets, government downloads and the bank's."""
