"""Puts a life to every invariant: on its own history, and on the days where it is most exposed."""

from contextlib import suppress
from datetime import timedelta
from functools import partial
from random import Random

from policyadmin.contracts.calendar import DAY
from tests.simulation import invariants
from tests.simulation.lives import Held

DAYS_PROBED = 6
# Long enough for any grace to end, and for a debt to grow.
_SILENCE = timedelta(days=800)


def check(life, only=None, days=DAYS_PROBED):
    for attempt in attempts(life, days, only):
        attempt()


def attempts(life, days=DAYS_PROBED, only=None):
    listed = (invariants.OF_A_HISTORY, invariants.OF_AN_ISSUE, invariants.OF_A_DAY)
    of_a_history, of_an_issue, of_a_day = ([i for i in of if only in (None, i)] for of in listed)
    for invariant in (*of_a_history, *of_an_issue):
        yield partial(_attempt, invariant, life)
    for day in _days_to_probe(life)[:days]:
        for invariant in of_a_day:
            yield partial(_attempt, invariant, life, day)
        # What would have come of it, had the owner done nothing more.
        silent = of_a_history and life.twin(day, through=min(life.through, day + _SILENCE))
        for invariant in of_a_history:
            yield partial(_attempt, invariant, silent)


def _attempt(invariant, life, *day):
    try:
        invariant(life, *day)
    except Held:
        return
    except Exception as error:
        error.add_note(" ".join(map(str, ("In", invariant.__name__, life.terms.product, *day))))
        raise


def _days_to_probe(life):
    """Days on or soon after entries of different kinds, so that a rare kind has its turn."""
    random, by_kind = Random(repr(life.terms)), {}
    for entry in life.entries:
        by_kind.setdefault(type(entry.consequence), []).append(entry.on)
    days = []
    for dates in random.sample(list(by_kind.values()), len(by_kind)) * 2:
        day = random.choice(dates) + DAY * random.choice((-1, 0, 1, 1, 20, random.randint(2, 360)))
        with suppress(Held):
            if life.terms.on <= day <= life.through and life.policy_on(day - DAY).covered:
                days.append(day)
    return days
