"""The transaction around a load."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from django.db import OperationalError, transaction
from django.utils import timezone
from psycopg.errors import DeadlockDetected

from policyadmin.intake.loading import activity, dividends, figures, issues, products, rules
from policyadmin.intake.loading.job import Job
from policyadmin.intake.loading.options import Kind, Options
from policyadmin.intake.loading.summary import Summary
from policyadmin.intake.reading import Source
from policyadmin.intake.reading.report import excerpt
from policyadmin.ledger import locks

# Is given the line reached, and about how many there are, if that is known.
Progress = Callable[[int, int | None], None]

_ATTEMPTS = 3
_LOADERS: dict[Kind, Callable[[Job], None]] = {
    Kind.PRODUCTS: products.load_products,
    Kind.INDEX: figures.load_index,
    Kind.PRICES: figures.load_prices,
    Kind.RATES: figures.load_rates,
    Kind.RULES: rules.load_rules,
    Kind.DIVIDENDS: dividends.load_dividends,
    Kind.POLICIES: issues.load_policies,
    Kind.PAYMENTS: activity.load_payments,
    Kind.TRANSACTIONS: activity.load_transactions,
}


def load(
    kind: Kind,
    content: Path | bytes,
    by: str,
    options: Options | None = None,
    *,
    name: str = "",
    dry_run: bool = False,
    by_operator: bool = True,
    progress: Progress = lambda line, lines: None,
) -> Summary:
    """Record a whole file for the next cycle to act on, or raise `Refusal` and record none of it.

    Faults in rows come together, as `FaultyFile`. A dry run is the same work, rolled back.
    """
    options = options or Options()
    options.check(kind)
    name = printable_name(name or (content.name if isinstance(content, Path) else ""))
    source = _source(content, options)
    if kind is Kind.PRODUCTS:
        sha256, lines = "", None
    else:
        source = source.checked()
        sha256, lines = _survey(source)

    def attempt() -> Summary:
        summary = Summary(kind=kind, name=name, sha256=sha256, options=options, dry_run=dry_run)
        job = Job(source, options, by, by_operator, lambda line: progress(line, lines), summary)
        with recording(summary, by):
            _LOADERS[kind](job)
        return summary

    return _despite_deadlocks(attempt)


@contextmanager
def recording(summary: Summary, by: str) -> Iterator[None]:
    """A load's transaction, which ends by keeping its summary or by undoing a dry run."""
    with transaction.atomic():
        take_turn()
        yield
        if summary.dry_run:
            transaction.set_rollback(True)
        else:
            summary.keep(by)


def take_turn() -> None:
    """Files lock policies in the order of their rows, so two at once could deadlock."""
    locks.lock("intake")


def printable_name(name: str) -> str:
    return excerpt(name, 200) or "a file"


def _despite_deadlocks(attempt: Callable[[], Summary]) -> Summary:
    """A clerk's transaction on two policies can still cross a load, which then starts again."""
    for _ in range(_ATTEMPTS - 1):
        try:
            return attempt()
        except OperationalError as error:
            if not isinstance(error.__cause__, DeadlockDetected):
                raise
    return attempt()


def _source(content: Path | bytes, options: Options) -> Source:
    return Source(
        content,
        timezone.localdate(),
        options.day_first,
        options.decimal_comma,
        options.encoding,
        options.sheet,
    )


def _survey(source: Source) -> tuple[str, int | None]:
    """The file's hash, and its count of lines unless it is a workbook."""
    digest, lines = hashlib.sha256(), 0
    with source.open() as stream:
        for block in iter(partial(stream.read, 2**20), b""):
            digest.update(block)
            lines += block.count(b"\n")
    return digest.hexdigest(), None if source.start(2) == b"PK" else lines or None
