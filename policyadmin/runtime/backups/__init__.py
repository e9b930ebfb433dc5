"""Copies of everything stored, which every later release can restore."""
