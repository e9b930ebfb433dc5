"""Finders for `follow_ups` that keep each `Earned` fact standing while its consequence does."""

from msgspec.structs import replace

from policyadmin.contracts.events import Earned, Fact
from policyadmin.contracts.facts import FactReversed
from policyadmin.contracts.trial import Trial


def owed(trial: Trial) -> Fact | None:
    for entry in trial.outcome.added:
        if (earned := entry.consequence.earns()) and _unnumbered(earned) not in _standing(trial):
            # One that was lost keeps its reference, so the next needs another.
            facts = trial.history().facts
            count = sum(isinstance(f, Earned) and f.source == earned.source for f in facts.values())
            return replace(earned, reference=f"{earned.reference}:{count + 1}")
    return None


def lost(trial: Trial) -> Fact | None:
    """A late fact has undone the consequence, as a recovery does that came before it qualified."""
    undone = [earned for entry, _ in trial.outcome.undone if (earned := entry.consequence.earns())]
    if not undone or trial.outcome.stall:
        return None
    still = [_unnumbered(e) for entry in trial.entries() if (e := entry.consequence.earns())]
    for fact in trial.live_facts():
        if isinstance(fact, Earned) and _unnumbered(fact) not in still:
            return FactReversed(
                reference=f"{fact.reference}:lost",
                on=trial.through,
                reverses=fact.reference,
                reason="A later entry showed that it had not been earned.",
            )
    return None


def _standing(trial: Trial) -> list[Earned]:
    return [_unnumbered(fact) for fact in trial.live_facts() if isinstance(fact, Earned)]


def _unnumbered(fact: Earned) -> Earned:
    return replace(fact, reference="")
