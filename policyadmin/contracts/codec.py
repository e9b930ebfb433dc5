"""Events and cached policies as JSON text."""

from collections.abc import Iterator
from functools import cache
from typing import Any, Union

import msgspec
from msgspec.structs import astuple

# Imported so that every event class exists before they are listed.
from policyadmin.contracts import redo  # noqa: F401
from policyadmin.contracts.events import Event, Fact
from policyadmin.contracts.history import Snapshot

# Raise this when `Snapshot`, `Policy` or `Phase` changes. A row cached in another format is then
# rebuilt from the ledger when it is next used, so the cache never needs a migration.
CACHE_FORMAT = 2

_encode = msgspec.json.Encoder().encode


def _family_tree(base: type[Event]) -> Iterator[type[Event]]:
    for subclass in base.__subclasses__():
        yield subclass
        yield from _family_tree(subclass)


EVENT_TYPES = {event.__name__: event for event in _family_tree(Event)}
AnyFact: Any = Union[tuple(_family_tree(Fact))]  # noqa: UP007


class _CachedSnapshot(Snapshot):
    waiting: tuple[AnyFact, ...] = ()


def encode(thing: Event | Snapshot) -> str:
    return _encode(thing).decode()


def decode_event(name: str, version: int, text: str) -> Event:
    """An event of an older version is upgraded as it is read; what is stored never changes."""
    event_type = EVENT_TYPES.get(name)
    if event_type is None or version > event_type.version:
        raise ValueError(f"{name} version {version} was recorded by a newer release")
    if version == event_type.version:
        return _decoder(event_type).decode(text)
    fields = msgspec.json.decode(text)
    for older in range(version, event_type.version):
        fields = event_type.upgrade(older, fields)
    return msgspec.convert(fields, event_type)


def decode_snapshot(text: str) -> Snapshot:
    return Snapshot(*astuple(_decoder(_CachedSnapshot).decode(text)))


@cache
def _decoder(kind: type) -> msgspec.json.Decoder[Any]:
    return msgspec.json.Decoder(kind)
