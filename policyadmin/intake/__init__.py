"""Files from outside: spreadsheets and government downloads."""
