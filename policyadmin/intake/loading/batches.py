"""Putting a file's facts to `admission`, a batch at a time."""

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple, TypeVar

from policyadmin.intake.loading.job import Job
from policyadmin.intake.reading import Reading, Report
from policyadmin.policies import admission
from policyadmin.policies.admission import Submission
from policyadmin.reference import feeds

R = TypeVar("R")

BATCH_ROWS = 2000
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class Line(NamedTuple):
    line: int
    submission: Submission
    # Of the facts that one row makes, only one counts toward the rows loaded.
    counted: bool = True


# Given refused lines, gives those that are worth another try, as they should then be.
Amend = Callable[[Sequence[Line]], list[Line]]


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """A batch makes many objects, and searching them often for cycles costs a fifth of the time."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@_seldom_collecting()
def record_rows(
    job: Job,
    reading: Reading[R],
    as_facts: Callable[[Job, Iterable[R], Report], Iterator[Line]],
    amend: Amend = lambda refused: [],
) -> None:
    # A change to reference data locks policies too, so it must wait for the whole load.
    feeds.held_steady()
    with reading as rows:
        lines, furthest = as_facts(job, rows, reading.report), 0
        while batch := list(islice(lines, BATCH_ROWS)):
            job.summary.rows += sum(each.counted for each in batch)
            _record(job, batch, reading.report, amend)
            job.reached(furthest := max(furthest, batch[-1].line))
    job.summary.take_warnings(reading.report)


def _record(job: Job, batch: Sequence[Line], report: Report, amend: Amend) -> None:
    """The sound rows of a faulty batch are recorded too, as later rows may refer to them."""
    admitted = admission.record([each.submission for each in batch], job.by)
    if admitted.refused:
        amended = {each.line: each for each in amend([batch[at] for at in admitted.refused])}
        again = []
        for at, each in enumerate(batch):
            if at in admitted.refused and each.line not in amended:
                report.fault(str(admitted.refused[at]), each.line)
            else:
                again.append(amended.get(each.line, each))
        if again:
            _record(job, again, report, lambda refused: [])
        return
    job.summary.new += sum(batch[at].counted for at in admitted.recorded)
    for at in admitted.unmatched:
        line, (number, _), _ = batch[at]
        report.warn(f"There is no policy {number}, so this payment waits in suspense.", line)
