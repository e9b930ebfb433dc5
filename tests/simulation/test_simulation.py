"""The seeded simulation. `make simulate SEEDS=17` replays the seed in a failing test's name."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction

from policyadmin.contracts import facts, redo
from policyadmin.contracts.servicing import suspense
from policyadmin.policies import affected, store
from tests.simulation.economy import LAST_DAY, seeds
from tests.simulation.office import Office, simulate

pytestmark = pytest.mark.django_db

SHORT_RUN_ENDS = date(2000, 12, 31)


@pytest.mark.parametrize("seed", seeds(3))
def test_decades_of_late_repeated_and_reversed_facts(seed):
    # The first three stop early to keep the suite quick.
    simulate(seed, SHORT_RUN_ENDS if seed < 3 else LAST_DAY)


def _fail(*_):
    raise ZeroDivisionError


def _credit_twice(credited, policy, day):
    policy.suspense += 2 * credited.amount


FAULTS = [
    ("cash has vanished", facts.FactReversed, "cash", Decimal(0)),
    ("verify found a fault", suspense.SuspenseCredited, "apply", _credit_twice),
    ("verify found a fault", redo, "_redo", lambda snapshot, *_: redo.Outcome(snapshot)),
    ("how it was entered", affected, "touched", lambda editor: ()),
    ("a stale queue", store, "_close_undone", lambda *_: None),
    ("a policy failed", redo, "fold", _fail),
]


@pytest.mark.parametrize(("complaint", "holder", "name", "fault"), FAULTS)
def test_a_planted_fault_is_caught(monkeypatch, complaint, holder, name, fault):
    monkeypatch.setattr(holder, name, fault)
    # The desk would raise the fault itself, before any check could catch it.
    monkeypatch.setattr(Office, "serve_at_desk", lambda office: None)
    with pytest.raises(AssertionError, match=complaint):
        # Not every short history gives a fault its chance.
        for seed in range(1, 10):
            with transaction.atomic():
                simulate(seed, date(1995, 12, 31))
                transaction.set_rollback(True)
