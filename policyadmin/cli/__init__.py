"""The command line: `main`, the commands in `management/commands`, and what they share."""
