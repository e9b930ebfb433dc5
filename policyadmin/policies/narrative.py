"""A policy's ledger in plain sentences, each with its inputs, its formula and its links."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from msgspec import Struct

from policyadmin.contracts.events import Consequence, Event, Fact
from policyadmin.contracts.facts import FactReversed
from policyadmin.contracts.history import ContractRedone, History, Record
from policyadmin.contracts.money import percent
from policyadmin.labels import label_of


@dataclass
class Line:
    """One event. Its links are the sequence numbers of others in the same ledger."""

    record: Record
    # False for a fact that has been reversed, or a consequence that has been undone.
    stands: bool = True
    links: list[tuple[str, int]] = field(default_factory=list)

    @property
    def kind(self) -> Literal["fact", "consequence", "note"]:
        if isinstance(self.record.event, Fact):
            return "fact"
        return "consequence" if isinstance(self.record.event, Consequence) else "note"

    @property
    def name(self) -> str:
        return type(self.record.event).__name__

    @property
    def sentence(self) -> str:
        return self.record.event.sentence()

    @property
    def formula(self) -> str:
        return self.record.event.formula

    @property
    def inputs(self) -> list[tuple[str, str]]:
        return itemized(self.record.event)


def narrate(history: History) -> list[Line]:
    """In the order of recording."""
    lines = [Line(record) for record in history.records]
    facts = {
        line.record.event.reference: line for line in lines if isinstance(line.record.event, Fact)
    }
    _link_facts(facts)
    _link_consequences(lines, facts)
    return lines


def _link_facts(facts: dict[str, Line]) -> None:
    # Newest first, since a reversal that has itself been reversed reverses nothing.
    for line in reversed(facts.values()):
        fact = line.record.event
        if isinstance(fact, FactReversed):
            _link(facts[fact.reverses], "reversed by", line, "reverses")
            facts[fact.reverses].stands = not line.stands
        if isinstance(fact, Fact) and fact.replaces in facts:
            _link(facts[fact.replaces], "replaced by", line, "replaces")


def _link_consequences(lines: list[Line], facts: dict[str, Line]) -> None:
    places: dict[tuple[date, str], Line] = {}
    for line in lines:
        event, key = line.record.event, line.record.key
        if isinstance(event, ContractRedone):
            for undone in (lines[sequence - 1] for sequence in event.undone):
                undone.stands = False
                undone.links.append(("undone by", line.record.sequence))
        elif key:
            if earlier := places.get((line.record.on, key)):
                _link(earlier, "replaced by", line, "replaces")
            if cause := facts.get(key.partition(":")[2]):
                line.links.append(("answers", cause.record.sequence))
            places[line.record.on, key] = line


def _link(earlier: Line, forward: str, later: Line, backward: str) -> None:
    earlier.links.append((forward, later.record.sequence))
    later.links.append((backward, earlier.record.sequence))


def itemized(event: Event) -> list[tuple[str, str]]:
    """Each field that has a value, with a label for people."""
    return list(_items("", event))


def _items(label: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, Struct):
        for name in value.__struct_fields__:
            own = "date" if name == "on" else name.replace("_", " ")
            yield from _items(f"{label} {own}".strip(), getattr(value, name))
    elif isinstance(value, tuple) and value and isinstance(value[0], Struct):
        for count, item in enumerate(value, 1):
            yield from _items(f"{label.replace('ies', 'y').removesuffix('s')} {count}", item)
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from _items(name.replace("_", " "), item)
    elif label == "rate":
        yield "Rate", percent(value)
    elif value not in (None, "", ()):
        yield label_of(label), _plain(value)


def _plain(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.8g}"
    if isinstance(value, Decimal):
        return f"{value:,}"
    return ", ".join(map(str, value)) if isinstance(value, tuple) else str(value)
