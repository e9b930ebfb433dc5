"""Spreading `verify` over workers.

A page is done only when a worker has answered that it is clean, or when this process has checked
it. Losing a worker, a message or the broker therefore costs time, and never hides a fault.
"""

import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from queue import Empty
from uuid import uuid4

from rich.console import Console

from policyadmin.cli.progress import progress
from policyadmin.policies import verifying
from policyadmin.policies.verifying import Findings, Page
from policyadmin.runtime import tasks
from policyadmin.runtime.celery import BrokerError, broker_connection
from policyadmin.runtime.celery.presence import live_workers
from policyadmin.runtime.processes.workers import Workers

# Enough to keep a worker busy, and few enough not to keep a cycle's messages waiting.
PAGES_A_WORKER = 2
ANSWER_SECONDS = 45


def check_book(workers: int | None, console: Console) -> Findings:
    """Use the workers that are running. Where there are none, start `workers`, if it is given."""
    pages = list(verifying.pages())
    spread = len(pages) > 1 and (workers or live_workers("cycle"))
    checked = _by_workers(pages, workers or 1) if spread else map(verifying.verify_page, pages)
    with progress("Verifying", len(pages), console) as report:
        findings = verifying.verify_shared()
        for done, found in enumerate(checked, 1):
            findings.add(found)
            report(done)
    findings.faults.sort(key=lambda fault: fault.partition(": ")[0])
    return findings


def _by_workers(pages: list[Page], workers: int) -> Iterator[Findings]:
    """Each page's findings, once, in any order."""
    handout = _Handout(pages)
    with (
        Workers(workers) as crew,
        suppress(BrokerError),
        broker_connection() as broker,
        broker.SimpleBuffer(handout.reply_to) as replies,
    ):
        while handout.unsent or handout.awaited:
            if crew.ensure_alive():
                handout.take_back()
            for page in handout.next_pages(PAGES_A_WORKER * crew.count):
                arguments = (*page, tasks.release(), handout.reply_to)
                tasks.verify_page.apply_async(arguments, producer=broker.Producer(), retry=False)
            try:
                answer = replies.get(timeout=1).payload
            except Empty:
                yield from handout.check_overdue()
            else:
                yield from handout.accept(tuple(answer["page"]), answer["counts"])
        replies.queue.delete()
    # Whatever is left was left by the broker's failure.
    yield from map(verifying.verify_page, [*handout.awaited, *handout.unsent])


class _Handout:
    """The pages that are not yet done. Each is either unsent or awaited."""

    def __init__(self, pages: list[Page]) -> None:
        self.reply_to = f"verify-{uuid4()}"
        self.unsent = deque(pages)
        # With the time by which each should be answered.
        self.awaited: dict[Page, float] = {}

    def next_pages(self, most_awaited: int) -> Iterator[Page]:
        while self.unsent and len(self.awaited) < most_awaited:
            page = self.unsent.popleft()
            self.awaited[page] = time.monotonic() + ANSWER_SECONDS
            yield page

    def accept(self, page: Page, counts: list[int] | None) -> Iterator[Findings]:
        """A second answer, or one that comes too late, is ignored."""
        if self.awaited.pop(page, None) is not None:
            yield Findings(counts[0], counts[1]) if counts else verifying.verify_page(page)

    def take_back(self) -> None:
        """The awaited pages may have gone with whatever died, or have been what killed it."""
        self.awaited = dict.fromkeys(self.awaited, 0.0)

    def check_overdue(self) -> Iterator[Findings]:
        for page in [page for page, due in self.awaited.items() if due < time.monotonic()]:
            yield from self.accept(page, None)
