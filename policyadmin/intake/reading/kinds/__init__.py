"""Kinds of file: the columns that each has, and what it requires of a row."""
