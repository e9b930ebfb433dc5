"""A policy's stream in the ledger: its name, how its events are written, and reading them back."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from typing import NamedTuple

from policyadmin.contracts import codec
from policyadmin.contracts.events import RULES_VERSION, Entry, Event, Fact
from policyadmin.contracts.history import History
from policyadmin.ledger import reading
from policyadmin.ledger.writing import Draft, Line
from policyadmin.reference.feeds import decoded

PREFIX = "policy:"


class Note(NamedTuple):
    """What is neither fact nor consequence: a redo, or a hold."""

    event: Event
    on: date
    lines: Sequence[Line] = ()


# What may be added to a policy's stream.
News = Entry | Fact | Note


def stream_of(number: str) -> str:
    return PREFIX + number


def number_of(stream: str) -> str:
    return stream.removeprefix(PREFIX)


def every_number() -> list[str]:
    """As the ledger has them, whether or not their cached rows do."""
    return [number_of(stream) for stream in reading.names(PREFIX)]


def histories(numbers: Collection[str], known_at: datetime | None = None) -> dict[str, History]:
    stored = reading.streams([stream_of(number) for number in numbers], known_at)
    return {number: History(map(decoded, stored[stream_of(number)])) for number in numbers}


def lines_of(event: Event, on: date) -> list[Line]:
    transfers = event.transfers()
    return [Line(t.debit, t.credit, t.amount, on) for t in transfers] if transfers else []


def reversing_lines(undone: Iterable[tuple[date, Event]]) -> list[Line]:
    """They keep the dates of what they reverse, and are booked on the day of the redo."""
    return [
        Line(line.credit, line.debit, line.amount, on)
        for on, event in undone
        for line in lines_of(event, on)
    ]


def draft(news: News) -> Draft:
    if isinstance(news, Entry):
        event, on = news.consequence, news.position[0]
        name, body, lines = type(event).__name__, codec.encode(event), lines_of(event, on)
        return Draft(name, event.version, on, body, None, news.key, RULES_VERSION, lines)
    if isinstance(news, Note):
        name, body = type(news.event).__name__, codec.encode(news.event)
        return Draft(name, news.event.version, news.on, body, lines=news.lines)
    name, body, lines = type(news).__name__, codec.encode(news), lines_of(news, news.on)
    return Draft(name, news.version, news.on, body, news.reference, lines=lines)
