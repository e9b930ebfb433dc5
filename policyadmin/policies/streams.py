"""A policy's stream in the ledger: its name, how its events are written, and reading them back."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime

from policyadmin.contracts import codec
from policyadmin.contracts.events import RULES_VERSION, Entry, Event, Fact
from policyadmin.contracts.history import History
from policyadmin.ledger import reading
from policyadmin.ledger.writing import Draft, Line
from policyadmin.reference.feeds import decoded

PREFIX = "policy:"


def stream_of(number: str) -> str:
    return PREFIX + number


def number_of(stream: str) -> str:
    return stream.removeprefix(PREFIX)


def histories(numbers: Collection[str], known_at: datetime | None = None) -> dict[str, History]:
    stored = reading.streams([stream_of(number) for number in numbers], known_at)
    return {number: History(map(decoded, stored[stream_of(number)])) for number in numbers}


def lines_of(event: Event, on: date) -> list[Line]:
    transfers = event.transfers()
    return [Line(*transfer, on) for transfer in transfers] if transfers else []


def reversing_lines(undone: Iterable[tuple[date, Event]]) -> list[Line]:
    """They keep the dates of what they reverse, and are booked on the day of the redo."""
    return [
        Line(line.credit, line.debit, line.amount, on)
        for on, event in undone
        for line in lines_of(event, on)
    ]


def fact_draft(fact: Fact) -> Draft:
    name, body = type(fact).__name__, codec.encode(fact)
    return Draft(name, fact.version, fact.on, body, fact.reference, lines=lines_of(fact, fact.on))


def entry_draft(entry: Entry) -> Draft:
    (on, _, _), _, event = entry
    name, body = type(event).__name__, codec.encode(event)
    return Draft(name, event.version, on, body, None, entry.key, RULES_VERSION, lines_of(event, on))


def note_draft(event: Event, on: date, lines: Sequence[Line] = ()) -> Draft:
    """For what is neither fact nor consequence: a redo, or a hold."""
    return Draft(type(event).__name__, event.version, on, codec.encode(event), lines=lines)
