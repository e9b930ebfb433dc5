"""Idempotency by reference: a repeat is told what the first request was, word for word."""

import json
from collections.abc import Callable

import msgspec
from django.db import transaction
from django.http import HttpResponse

from policyadmin.api.models import FirstAnswer
from policyadmin.api.resources.transaction_types import ANY_TRANSACTION, Transaction
from policyadmin.ledger import locks
from policyadmin.refusal import Conflict

REPLAYED = "Idempotent-Replayed"


@transaction.atomic
def once(sent: Transaction, act: Callable[[], tuple[int, object]]) -> HttpResponse:
    """`act` gives a status and a body, which commit with its work. A refusal is not remembered."""
    reference = sent.content["reference"]
    locks.lock(f"answer:{reference}")
    first = FirstAnswer.objects.filter(reference=reference).first()
    if first and not _is_repeat(sent, first):
        raise Conflict(f"The reference {reference} has already been sent with other content.")
    headers = {REPLAYED: "true"} if first else {}
    if first is None:
        status, body = act()
        first = FirstAnswer.objects.create(
            reference=reference,
            request=json.dumps(sent.initial_data),
            status=status,
            body=msgspec.json.encode(body).decode(),
        )
    return HttpResponse(first.body, "application/json", first.status, headers=headers)


def _is_repeat(sent: Transaction, first: FirstAnswer) -> bool:
    """The first request is read afresh, so a field added since has its default on both sides."""
    return ANY_TRANSACTION.parse(json.loads(first.request)).content == sent.content
