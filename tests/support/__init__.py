"""Helpers for tests that need real servers and real processes."""
