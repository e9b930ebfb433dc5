"""Many random lives through the contract alone. With no database, these reach the rare corners."""

from datetime import timedelta
from itertools import pairwise
from random import Random

import pytest

from policyadmin.contracts import codec
from policyadmin.contracts.events import Earned, Fact
from policyadmin.contracts.facts import (
    Disbursement,
    FactReversed,
    GraceExtensionOwed,
    NumberReserved,
    Receipt,
)
from policyadmin.contracts.figures.standing import standing
from policyadmin.contracts.history import Snapshot, fold
from policyadmin.contracts.law import FAVORS_OWNER
from policyadmin.contracts.redo import bring_up
from tests.simulation import economy, statutes
from tests.simulation.corners import CORNERS
from tests.simulation.economy import LAST_DAY
from tests.simulation.lives import lives


@pytest.mark.parametrize("seed", economy.seeds(2))
def test_a_life_is_the_same_whole_replayed_and_in_pieces(seed):
    for life in lives(seed):
        whole, told = life.progress, life.told
        assert all(a.place < b.place for a, b in pairwise(whole.entries)), "a step went back"
        assert {e.cause for e in whole.entries} - {""} == {
            fact.reference for fact in told if fact not in whole.waiting
        }
        assert fold(life.opening, whole.entries) == whole.policy
        assert in_pieces(life, Random(seed)) == whole.entries
        for event in [*told, *(entry.consequence for entry in whole.entries)]:
            assert event.sentence().endswith(".")
            name, text = type(event).__name__, codec.encode(event)
            assert codec.decode_event(name, event.version, text) == event


def in_pieces(life, random):
    """Stop on random days, look at the figures, and go on from the cache."""
    snapshot, entries, day, data = Snapshot(life.opening), [], life.terms.on, life.data
    snapshot.add(life.told)
    while day < LAST_DAY:
        day = min(LAST_DAY, day + timedelta(days=random.choice((1, 30, 400, 900))))
        outcome = bring_up(snapshot, None, data, day)
        entries += outcome.added
        snapshot = codec.decode_snapshot(codec.encode(outcome.snapshot))
        now = standing(snapshot, data, day)
        assert min(now.death_benefit, now.cash_value, now.loan_balance, now.loan_interest) >= 0
        assert min(now.suspense, now.payable, now.overpaid) >= 0
        assert not (now.payable and now.overpaid)
    return entries


def usual_lives():
    return [life for seed in range(10) for life in lives(seed)]


def test_the_lives_hold_every_kind_of_fact():
    met = {type(fact) for life in usual_lives() for fact in life.told}
    kinds = {kind for kind in codec.EVENT_TYPES.values() if issubclass(kind, Fact)}
    bases = {Fact, Receipt, Disbursement, Earned}
    # These come of the office's own work: its mistakes, its delays and its numbering.
    assert kinds - met - bases == {FactReversed, GraceExtensionOwed, NumberReserved}


def test_the_lives_reach_every_corner():
    counts = {name: sum(map(count, usual_lives())) for name, count in CORNERS.items()}
    print(counts)
    assert [name for name, count in counts.items() if not count] == []


def test_every_setting_that_a_state_may_rule_on_has_a_rule():
    assert statutes.VALUES.keys() == FAVORS_OWNER.keys()
