"""Transactions. Each goes from a form to a quote to a confirmation, on one page class."""
