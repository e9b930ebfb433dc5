"""Other ways to write three events for each policy. Neither does any actuarial work."""

import hashlib
import json
from datetime import date

from django.db import connection, transaction
from django.utils import timezone
from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event

from benchmarks.measuring import BY, stopwatch
from policyadmin.ledger.models import LedgerEvent
from policyadmin.policies.models import PolicyState

NAMES = ("BenefitIndexed", "PremiumFellDue", "PremiumPaid")
FIELDS = {"duration": 7, "death_benefit": "13048.00", "cash_value": "2710.00", "reserve": "2990.12"}
AGGREGATES_A_SAVE = 50


def plain_loop(count):
    """Policies a second, on the real tables, in rows of its own that the cycle never takes."""
    numbers = [f"plain-{n}" for n in range(count)]
    rows = (PolicyState(number=number, snapshot=json.dumps([FIELDS] * 10)) for number in numbers)
    PolicyState.objects.bulk_create(rows, ignore_conflicts=True)
    with stopwatch() as watch:
        for number in numbers:
            with transaction.atomic():
                state = PolicyState.objects.select_for_update().get(number=number)
                for name in NAMES:
                    _append(state, name)
                state.save()
    return len(numbers) / watch.seconds


def _append(state, name):
    body = json.dumps(FIELDS)
    state.sequence += 1
    state.hash = hashlib.sha256(bytes(state.hash) + body.encode()).digest()
    LedgerEvent.objects.create(
        stream=f"policy:{state.number}",
        sequence=state.sequence,
        name=name,
        version=1,
        effective_date=date(2020, 1, 1),
        recorded_at=timezone.now(),
        recorded_by=BY,
        body=body,
        hash=state.hash,
    )


class Policy(Aggregate):
    @event("Advanced")
    def advance(self, name, fields):
        self.last = name


def eventsourcing(count):
    """Policies a second, each given three events and saved with 49 others: with the fetching
    that a cycle needs, and without."""
    server = connection.connection.info
    application = Application(
        env={
            "PERSISTENCE_MODULE": "eventsourcing.postgres",
            "POSTGRES_DBNAME": server.dbname,
            "POSTGRES_HOST": server.host,
            "POSTGRES_PORT": str(server.port),
            "POSTGRES_USER": server.user,
            "POSTGRES_PASSWORD": server.password or "unused",
        }
    )
    groups = [
        [Policy() for _ in range(AGGREGATES_A_SAVE)] for _ in range(count // AGGREGATES_A_SAVE)
    ]
    for policies in groups:
        application.save(*policies)
    with stopwatch() as fetching:
        groups = [[application.repository.get(p.id) for p in policies] for policies in groups]
    with stopwatch() as saving:
        for policies in groups:
            for policy in policies:
                for name in NAMES:
                    policy.advance(name, FIELDS)
            application.save(*policies)
    application.close()
    return count / (fetching.seconds + saving.seconds), count / saving.seconds
