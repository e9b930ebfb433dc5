"""The options that settle what a file leaves in doubt. Each is a field of `reading.Source`."""

from argparse import ArgumentParser

_DATE_ORDER = (
    ("--day-first", True, "1/2/2020 is 1 February"),
    ("--month-first", False, "1/2/2020 is January 2"),
)
_DECIMAL_MARK = (
    ("--decimal-comma", True, "1.250 is a thousand and more"),
    ("--decimal-point", False, "1,250 is a thousand and more"),
)


def add_to(parser: ArgumentParser, *, dates: bool) -> None:
    group = parser.add_argument_group("where the file leaves a doubt")
    pairs = {"day_first": _DATE_ORDER} if dates else {}
    for name, pair in (pairs | {"decimal_comma": _DECIMAL_MARK}).items():
        either = group.add_mutually_exclusive_group()
        for flag, value, meaning in pair:
            either.add_argument(flag, dest=name, action="store_const", const=value, help=meaning)
    group.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
