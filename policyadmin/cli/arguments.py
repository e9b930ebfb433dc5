"""Types for command-line arguments.

A value in the wrong form is wrong usage (exit 2). A date that is well formed but does not exist
is refused (exit 1), like any other impossible input.
"""

import re
from argparse import ArgumentParser, ArgumentTypeError
from datetime import date, datetime
from decimal import Decimal

from policyadmin.reference.moments import read_moment
from policyadmin.refusal import Refusal

_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"


def iso_date(text: str) -> date:
    if not re.fullmatch(_DATE, text):
        raise ArgumentTypeError(f"{text!r} is not a date in the form YYYY-MM-DD")
    try:
        return date.fromisoformat(text)
    except ValueError as error:
        raise Refusal(f"There is no such date as {text}: {error}.") from error


def iso_month(text: str) -> date:
    """The first day of the month."""
    if not re.fullmatch(r"[0-9]{4}-[0-9]{2}", text):
        raise ArgumentTypeError(f"{text!r} is not a month in the form YYYY-MM")
    try:
        return date.fromisoformat(f"{text}-01")
    except ValueError as error:
        raise Refusal(f"There is no such month as {text}.") from error


def iso_time(text: str) -> datetime:
    """A moment, in the company's time zone unless it has an offset. A date means its end."""
    if not re.match(_DATE, text):
        raise ArgumentTypeError(f"{text!r} is not a time in the form YYYY-MM-DDTHH:MM:SS")
    return read_moment(text)


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError(f"{text!r} is not a port number")
    return int(text)


def add_port(parser: ArgumentParser, default: int) -> None:
    meaning = "port to listen on, or 0 for any free one (default: %(default)s)"
    parser.add_argument("--port", type=port, default=default, metavar="N", help=meaning)


def figure(text: str) -> Decimal:
    if not re.fullmatch(r"-?([0-9]{1,15}(\.[0-9]{0,15})?|\.[0-9]{1,15})", text):
        raise ArgumentTypeError(f"{text!r} is not a number such as 318.909")
    return Decimal(text)


def code(text: str) -> str:
    """The name of a series, a fund or a product, which files too may give in any case."""
    return text.strip().upper()
