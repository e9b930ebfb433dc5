"""What a proposal keeps, as JSON that every later release must be able to read.

    {"facts": [{"policy_number": "P1", "name": "PayoutMade", "version": 1, "body": {...}}]}
    {"change": {"change": "correct_index", "series": "CUUR0000SA0", ...}}

A fact is kept as the ledger would keep it, and is upgraded in the same way when it is read. A
change may gain a field with a default; any other difference needs a new tag.
"""

from collections.abc import Iterable
from typing import cast

import msgspec

from policyadmin.contracts import codec
from policyadmin.contracts.events import Fact
from policyadmin.policies.admission import Submission
from policyadmin.reference.changes import AnyChange, Change


class _StoredFact(msgspec.Struct):
    policy_number: str
    name: str
    version: int
    body: msgspec.Raw


class _Transaction(msgspec.Struct):
    facts: list[_StoredFact]


class _ReferenceChange(msgspec.Struct):
    change: AnyChange


def encode_transaction(submissions: Iterable[Submission]) -> str:
    facts = [
        _StoredFact(number, type(fact).__name__, fact.version, msgspec.Raw(codec.encode(fact)))
        for number, fact in submissions
    ]
    return msgspec.json.encode(_Transaction(facts)).decode()


def decode_transaction(payload: str) -> list[Submission]:
    stored = msgspec.json.decode(payload, type=_Transaction).facts
    return [Submission(each.policy_number, _fact(each)) for each in stored]


def encode_change(change: Change) -> str:
    return msgspec.json.encode(_ReferenceChange(cast(AnyChange, change))).decode()


def decode_change(payload: str) -> Change:
    return msgspec.json.decode(payload, type=_ReferenceChange).change


def _fact(stored: _StoredFact) -> Fact:
    return cast(Fact, codec.decode_event(stored.name, stored.version, str(stored.body, "utf-8")))
