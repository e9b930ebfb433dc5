"""A policy's life as an outsider sees it: facts go in, and standings and entries come out."""

from bisect import bisect_left
from copy import copy
from datetime import timedelta
from functools import cached_property, lru_cache
from random import Random

from policyadmin.contracts.abilities import Convertible
from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.engine import advance
from policyadmin.contracts.facts import ConversionRequested
from policyadmin.contracts.figures.standing import standing
from policyadmin.contracts.history import Snapshot, fold
from policyadmin.contracts.policy import Policy
from tests.simulation import economy, issues, owner, statutes
from tests.simulation.economy import LAST_DAY


class Held(Exception):
    """The policy waits for a person on the day asked about, so it has no figures to judge."""


@lru_cache(maxsize=10)
def lives(seed):
    """One on each product, in the same economy and under the same laws. Tests share them."""
    random = Random(seed)
    figures = economy.figures_for(economy.products(), random)
    data = economy.reference_data(figures, state_rules=statutes.state_rules(random, LAST_DAY))
    return tuple(_life(code, data, Random(f"{seed} {code}")) for code in sorted(economy.products()))


def _life(code, data, random):
    terms = issues.issue("P", code, random)
    loaded = terms.on + timedelta(days=random.choice((0, 0, 0, 4000)))
    told = [terms, *owner.life("P", terms, data, random, LAST_DAY, loaded)]
    if isinstance(data.contract(terms), Convertible) and random.random() < 0.3:
        on = terms.on + timedelta(days=random.randint(0, 4000))
        new = {"product": "WL-2017", "product_version": 1, "new_policy_number": "NEW"}
        told.append(fact(ConversionRequested, on, policy_number="P", **new))
    return _with_what_it_earns(Policy(terms, loaded), told, data)


def _with_what_it_earns(opening, told, data):
    """The system would record such a fact, as for a waiver, on the day from which it counts."""
    while True:
        life = Life(opening, told, data, LAST_DAY)
        earned = filter(None, (entry.consequence.earns() for entry in life.entries))
        known = {one.reference for one in told}
        if (new := next((one for one in earned if one.reference not in known), None)) is None:
            return life
        told = [*told, new]


def fact(kind, on, **fields):
    """Its reference puts it after any other fact of its day and phase."""
    return kind(reference=f"~{kind.__name__} {on}", on=on, **fields)


class Life:
    def __init__(self, opening, told, data, through, past=(), states=()):
        """A twin shares `past` entries, and the `states` before each, with the life it leaves."""
        self.terms, self.told, self.data, self.through = opening.terms, told, data, through
        self._shared_states, self._opening = states, opening
        self._untouched = {}
        self.progress = advance(copy(opening), told, data, through)
        self.news = self.progress.entries
        self.entries = [*past, *self.news]

    @cached_property
    def _states(self):
        """The policy before each entry, and after the last."""
        states = [*self._shared_states, self._opening]
        for entry in self.news:
            states.append(fold(copy(states[-1]), [entry]))
        return states

    @property
    def opening(self):
        return copy(self._states[0])

    def again(self):
        """The same facts, under the rules as they now stand."""
        return Life(self.opening, self.told, self.data, self.through)

    def twin(self, day, *told, through=None):
        """The same life until the day begins. From then on it meets only these facts."""
        self._require_run_to(day - DAY)
        at = bisect_left(self.entries, day, key=lambda entry: entry.on)
        told = told if day > self.terms.on else (self.terms, *told)
        shared = (self.entries[:at], self._states[:at])
        twin = Life(self._states[at], told, self.data, through or day, *shared)
        twin.told = [*(f for f in self.told if f.on < day), *told]
        return twin

    def policy_on(self, day):
        self._require_run_to(day)
        return self._states[bisect_left(self.entries, day + DAY, key=lambda entry: entry.on)]

    def on(self, day):
        """The standing at the end of a day."""
        return standing(Snapshot(self.policy_on(day)), self.data, day)

    def untouched(self, day):
        """The standing at the end of a day on which the company is told nothing."""
        if day not in self._untouched:
            self._untouched[day] = self.twin(day).end
        return self._untouched[day]

    @property
    def end(self):
        return self.on(self.through)

    @property
    def claim(self):
        return self.policy_on(self.through).claim

    @property
    def owed(self):
        """All that the company owes in the end, to the owner and the beneficiaries together."""
        now, claim = self.policy_on(self.through), self.claim
        return now.payable - now.overpaid + (claim.proceeds if claim and not claim.paid else 0)

    def found(self, kind):
        """The entries of a kind, leaving out any that a twin shares."""
        return [entry for entry in self.news if isinstance(entry.consequence, kind)]

    def _require_run_to(self, day):
        assert day <= self.through
        if self.progress.stall and self.progress.stall.day <= day:
            raise Held
