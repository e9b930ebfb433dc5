"""Write one of the company's reports, as a table, CSV, xlsx or JSON.

With no dates, a report is as of the business date, and a period is the year to that date.
"""

import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any, get_args

from policyadmin.cli import arguments, command
from policyadmin.refusal import Refusal
from policyadmin.reports import registry
from policyadmin.reports.report import PARAMETERS, Dating
from policyadmin.reports.writers import FORMATS


class Command(command.Command):
    def add_arguments(self, parser: ArgumentParser) -> None:
        listed = (f"  {name:<15}{report.description}" for name, report in registry.REPORTS.items())
        parser.epilog = "\n".join(["reports:", *listed])
        add = parser.add_argument
        add_date = partial(add, type=arguments.iso_date, metavar="DATE")
        add("name", metavar="NAME", help=", ".join(registry.REPORTS))
        add_date("--from", dest="start", help="the first day of the period")
        add_date("--to", dest="end", help="the last day of the period")
        add_date("--as-of", help="the day on which the book is taken")
        add(
            "--known-at",
            type=arguments.iso_time,
            metavar="TIME",
            help="from only what had been recorded by then",
        )
        add(
            "--by",
            choices=get_args(Dating),
            help="which date places a posting (default: effective)",
        )
        add("--run", type=arguments.positive, metavar="N", help="whose anniversaries to list")
        add("--policy", metavar="NUMBER", help="for this policy alone")
        form = parser.add_mutually_exclusive_group()
        form.add_argument("--format", choices=FORMATS, help="default: as --out ends, or else table")
        form.add_argument("--json", dest="format", action="store_const", const="json")
        add("--out", type=Path, metavar="FILE", help="write to a file, not to standard output")

    def handle(self, *, name: str, format: str | None, out: Path | None, **options: Any) -> None:
        report, format = registry.find(name), format or _format_of(out)
        if format == "xlsx" and out is None and sys.stdout.isatty():
            raise Refusal("A workbook cannot be shown in a terminal. Name a file with --out.")
        result = report.run(**{parameter: options[parameter] for parameter in PARAMETERS})
        chunks = FORMATS[format].write(result)
        if out is None:
            sys.stdout.buffer.writelines(chunks)
            return
        try:
            _save(chunks, out)
        except OSError as error:
            raise Refusal(f"{out} cannot be written: {error.strerror or error}.") from error
        self.console.print(f"Wrote {out}: {result.caption}.")


def _format_of(out: Path | None) -> str:
    suffix = out.suffix.lower() if out else None
    return next((name for name, format in FORMATS.items() if format.suffix == suffix), "table")


def _save(chunks: Iterator[bytes], path: Path) -> None:
    """A report that fails half way leaves any earlier file as it was."""
    if path.exists() and not path.is_file():  # A pipe or a device must not be replaced.
        with path.open("wb") as stream:
            stream.writelines(chunks)
        return
    path = path.resolve()
    with NamedTemporaryFile(dir=path.parent, prefix=f".{path.name}.", delete=False) as draft:
        try:
            draft.writelines(chunks)
            draft.close()
            Path(draft.name).replace(path)
        finally:
            Path(draft.name).unlink(missing_ok=True)
