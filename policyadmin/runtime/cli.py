"""The `policyadmin` script that release 0.1.0 installed imports `main` from here."""

from policyadmin.cli.main import main

__all__ = ["main"]
