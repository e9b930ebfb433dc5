"""Many random lives through the contract alone. With no database, these reach the rare corners."""

from collections import Counter
from datetime import timedelta
from itertools import pairwise
from random import Random

import pytest

from policyadmin.contracts import codec
from policyadmin.contracts.engine import advance
from policyadmin.contracts.events import Fact
from policyadmin.contracts.facts import Disbursement, FactReversed, Receipt
from policyadmin.contracts.figures.standing import standing
from policyadmin.contracts.history import Snapshot, fold
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.redo import bring_up
from tests.simulation import economy, issues, owner
from tests.simulation.economy import LAST_DAY


def lives(seed):
    """One on each product, in the same economy."""
    random = Random(seed)
    data = economy.reference_data(economy.figures_for(economy.products(), random))
    for code in sorted(economy.products()):
        terms = issues.issue("P", code, random)
        yield terms, [terms, *owner.life("P", terms, data, random, LAST_DAY)], data


@pytest.mark.parametrize("seed", economy.seeds(3))
def test_a_life_is_the_same_whole_replayed_and_in_pieces(seed):
    for terms, told, data in lives(seed):
        whole = advance(Policy(terms), told, data, LAST_DAY)
        assert all(a.place < b.place for a, b in pairwise(whole.entries)), "a step went back"
        assert {e.cause for e in whole.entries} - {""} == {
            fact.reference for fact in told if fact not in whole.waiting
        }
        assert fold(Policy(terms), whole.entries) == whole.policy
        assert in_pieces(told, data, Random(seed)) == whole.entries
        for event in [*told, *(entry.consequence for entry in whole.entries)]:
            assert event.sentence().endswith(".")
            name, text = type(event).__name__, codec.encode(event)
            assert codec.decode_event(name, event.version, text) == event


def in_pieces(told, data, random):
    """Stop on random days, look at the figures, and go on from the cache."""
    snapshot, entries, day = Snapshot(), [], told[0].on
    snapshot.add(told)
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


def test_the_lives_hold_every_kind_of_fact():
    met = Counter(type(fact) for seed in range(3) for _, told, _ in lives(seed) for fact in told)
    kinds = {kind for kind in codec.EVENT_TYPES.values() if issubclass(kind, Fact)}
    # Reversals come from the office's mistakes, and the other three are only base classes.
    assert kinds - met.keys() == {FactReversed, Fact, Receipt, Disbursement}
