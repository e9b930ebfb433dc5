"""Repeated messages, rival runs and busy clerks."""

import os
import re
from collections import Counter

import psycopg
import pytest
from django.db.models import Sum

from policyadmin.contracts import facts
from policyadmin.cycle.models import CycleRun
from policyadmin.policies import desk, store
from policyadmin.policies.admission import Submission
from tests.faults import scene
from tests.faults.scene import NUMBERS, THROUGH
from tests.support import worker_hooks
from tests.support.book import TESTER, day
from tests.support.processes import wait_for


@pytest.fixture
def expected(book, undisturbed):
    with scene.rehearsal():
        book.cycle(THROUGH)
        return scene.values()


def test_every_task_delivered_twice(cli, undisturbed):
    twice = worker_hooks.environment("deliver_twice")
    server = cli.start("serve", "--only", "cycle", "--workers", 2, **twice)
    server.wait_for_output(" ready.")
    cli("cycle", "--through", THROUGH)

    def all_were_repeated():
        done = Counter(re.findall(r"work\[([-\w]{36})(?:-again)?\] succeeded", server.output))
        return set(done.values()) == {2}

    wait_for(all_were_repeated)
    assert scene.rows() == undisturbed
    assert CycleRun.objects.get().policies == len(NUMBERS)


def test_two_cycles_through_one_date(cli, gate, undisturbed):
    commands = [cli.start("cycle", "--through", THROUGH) for _ in range(2)]
    wait_for(lambda: gate.waiting() and CycleRun.objects.count() == 2)
    gate.open()
    assert [command.wait() for command in commands] == [0, 0], [c.output for c in commands]
    assert scene.rows() == undisturbed
    assert CycleRun.objects.aggregate(done=Sum("policies"))["done"] == len(NUMBERS)


def test_two_cycles_through_different_dates(cli, expected, gate):
    earlier = cli.start("cycle", "--through", "2012-12-31")
    gate.wait_until_reached()
    later = cli.start("cycle", "--through", THROUGH)
    wait_for(lambda: CycleRun.objects.count() == 2)
    gate.open()
    assert (earlier.wait(), later.wait()) == (0, 0), earlier.output + later.output
    assert f"{CycleRun.objects.first()} started meanwhile" in earlier.output
    assert scene.values() == expected


def test_clerks_posting_throughout(book, cli, undisturbed):
    """Each chunk is met by payments, many backdated, for policies done, in hand and yet to come."""
    payments = [
        Submission(number, book.fact(facts.PaymentReceived, f"{2011 + n % 5}-02-01", amount=n))
        for n, number in enumerate([*NUMBERS[::5], *NUMBERS[:12], *NUMBERS[::-4]] * 2, 1)
    ]
    with scene.rehearsal():
        book.record(*payments)
        book.cycle(THROUGH)
        expected = scene.values()

    with psycopg.connect(os.environ["DATABASE_URL"]) as slow_clerk:
        slow_clerk.execute("SELECT FROM policies_policystate WHERE number = 'P23' FOR UPDATE")
        command = cli.start("cycle", "--through", THROUGH, "--workers", 2)
        wait_for(lambda: CycleRun.objects.filter(policies__gt=0).exists())
        for payment in payments:
            desk.post([payment], TESTER)
        wait_for(lambda: store.due(day(THROUGH)).count() == 1)
        assert command.poll() is None
    assert command.wait() == 0, command.output
    assert scene.values() == expected
