"""Dividends, and what they buy."""
