"""Idempotency by reference: a repeat is told what the first request was, word for word."""

from collections.abc import Callable
from hashlib import sha256

import msgspec
from django.db import transaction
from django.http import HttpResponse

from policyadmin.api.models import FirstAnswer
from policyadmin.ledger import locks
from policyadmin.refusal import Conflict

REPLAYED = "Idempotent-Replayed"


@transaction.atomic
def once(reference: str, content: object, act: Callable[[], tuple[int, object]]) -> HttpResponse:
    """`act` gives a status and a body, which commit with its work. A refusal is not remembered."""
    digest = sha256(msgspec.json.encode(content, order="sorted")).hexdigest()
    locks.lock(f"answer:{reference}")
    first = FirstAnswer.objects.filter(reference=reference).first()
    if first and first.digest != digest:
        raise Conflict(f"The reference {reference} has already been sent with other content.")
    headers = {REPLAYED: "true"} if first else {}
    if first is None:
        status, body = act()
        text = msgspec.json.encode(body).decode()
        first = FirstAnswer.objects.create(
            reference=reference, digest=digest, status=status, body=text
        )
    return HttpResponse(first.body, "application/json", first.status, headers=headers)
