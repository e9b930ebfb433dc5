"""What `compare` and `illustrate` share: rates as arguments, and a comparison as a table."""

from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone
from rich.console import Console
from rich.table import Table

from policyadmin.cli import file_options
from policyadmin.cli.tables import table
from policyadmin.contracts.figures.comparison import USUAL_INTEREST, USUAL_TABLE, Comparison
from policyadmin.contracts.money import cents
from policyadmin.intake.reading import CompareRow, Source, numbers, read_compare
from policyadmin.intake.reading.report import BadValue
from policyadmin.refusal import Refusal


def rate(text: str) -> float:
    """From 0.05 or 5%, as in a file, and with a minus sign if need be."""
    try:
        size = float(numbers.rate(text.removeprefix("-")))
    except BadValue as error:
        raise Refusal(f"The rate {text!r} cannot be used. {error}") from None
    return -size if text.startswith("-") else size


def add_arguments(parser: CommandParser) -> None:
    parser.add_argument(
        "--interest", type=rate, default=USUAL_INTEREST, metavar="R", help="0.05 or 5%% (default)"
    )
    parser.add_argument(
        "--table",
        type=lambda text: int(text) if text.isdecimal() else Path(text),
        default=USUAL_TABLE,
        metavar="ID",
        help="a bundled mortality table, or an XTbML file (default: 7, the 1958 CSO for men)",
    )
    file_options.add_to(parser, dates=False)


def read_rows(file: Path, options: dict[str, Any], console: Console) -> list[CompareRow]:
    stated = {name: options[name] for name in ("decimal_comma", "encoding", "sheet")}
    reading = read_compare(Source(file, timezone.localdate(), **stated))
    rows = reading.all()
    for warning in reading.report.warnings:
        console.print(f"Warning: {warning}", style="yellow")
    return rows


def costs_table(comparison: Comparison) -> Table:
    rows = [
        {
            "policy": cost.policy,
            "years": cost.years,
            "net_payment_index": cents(cost.net_payment_index),
            "surrender_cost_index": cents(cost.surrender_cost_index),
            "mortality_adjusted_index": cents(cost.mortality_adjusted_index),
            "linton_yield_%": _in_percent(cost.linton_yield),
        }
        for cost in comparison.costs
    ]
    since = f" on {comparison.starts}" if comparison.starts else ""
    return table(rows, f"Yearly cost per 1,000 of coverage, from age {comparison.age}{since}")


def _in_percent(rate: float | None) -> Decimal | None:
    return None if rate is None else cents(100 * rate)
