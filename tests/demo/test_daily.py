"""A demo that is left running."""

from datetime import UTC, datetime, timedelta
from queue import Queue

import pytest
from django.utils import timezone

from policyadmin.contracts.calendar import add_months
from policyadmin.demo import book as demo
from policyadmin.demo import daily
from policyadmin.demo.figures import CPI_U, FUND
from policyadmin.policies import queues
from policyadmin.policies.models import PolicyState
from policyadmin.reference import feeds
from policyadmin.reference.changes import LinkIndex
from tests.support.book import money


@pytest.fixture
def clock(monkeypatch):
    """Moves the time on by some days, and gives the new date."""
    now = datetime(2026, 11, 10, 17, tzinfo=UTC)
    monkeypatch.setattr(timezone, "now", lambda: now)

    def move(days):
        nonlocal now
        now += timedelta(days=days)
        return timezone.localdate()

    return move


def test_night_after_night_no_one_lapses_and_no_one_waits_for_a_figure(book, clock):
    today = clock(0)
    daily.restock(today)
    demo.write(today, 40)
    book.cycle(today)
    sound = PolicyState.objects.filter(status="in_force", stalled=False)
    paying = list(sound.values_list("number", flat=True))

    # Long enough for a premium to fall due and its grace to run out.
    for days in [1] * 10 + [5] * 14:
        today = clock(days)
        daily.restock(today)
        assert book.cycle(today).refused == 0

    rows = PolicyState.objects.filter(number__in=paying)
    assert len(paying) > 20
    assert set(rows.values_list("status", "stalled")) <= {("in_force", False), ("in_grace", False)}
    assert [alike.policies for alike in queues.holds()] == [2]


def test_a_visitors_link_does_not_stop_the_prices(book, clock):
    daily.restock(clock(0))
    month = add_months(max(feeds.current().market.series(CPI_U).readings), 1)
    book.change(LinkIndex(series=CPI_U, month=month, successor="NEW", factor=money(1), reason="X"))

    daily.restock(today := clock(70))

    assert feeds.current().market.prices(FUND).dates[-1] == today


def test_each_new_day_is_stocked_once_even_after_a_failure(clock, monkeypatch):
    stocked = Queue()

    def restock(today):
        stocked.put(today)
        raise RuntimeError("The database is away.")

    monkeypatch.setattr(daily, "restock", restock)
    monkeypatch.setattr(daily, "CHECK_SECONDS", 0.001)
    with daily.restocking(clock(0)):
        for _ in range(2):
            assert clock(1) == stocked.get(timeout=10)
    assert stocked.empty()
