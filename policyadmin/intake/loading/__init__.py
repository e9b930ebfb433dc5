"""Loading a file into the book: the one operation behind the command, the office and the API."""

from policyadmin.intake.loading.operation import load
from policyadmin.intake.loading.options import Kind, Options
from policyadmin.intake.loading.summary import Summary

__all__ = ["Kind", "Options", "Summary", "load"]
