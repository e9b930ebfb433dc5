"""Which reversals of money received are no news to an owner. A policy's history cannot tell."""

from collections.abc import Collection, Iterator
from datetime import datetime

from policyadmin.contracts import law
from policyadmin.contracts.facts import FactReversed, Receipt
from policyadmin.contracts.history import ContractRedone, History
from policyadmin.policies import admission
from policyadmin.reference import feeds

# How the reversal is named when a fact is replaced, on this policy or on another.
_OF_REPLACEMENT = ":reversal"


def unreported(histories: Collection[History]) -> set[str]:
    """Those of money that was only moved or entered again, or that release 0.1.0 acted on."""
    found = [(history, *pair) for history in histories for pair in _reversals(history)]
    if not found:
        return set()
    upgrades = [r for r in feeds.records(law.FEED) if isinstance(r.event, law.RulesUpgraded)]
    names = [reversal.reference.removesuffix(_OF_REPLACEMENT) for _, reversal, _ in found]
    replaced = {fact.replaces for _, fact in admission.on_record(names).values()}
    return {
        reversal.reference
        for history, reversal, acted_on in found
        if reversal.reverses in replaced
        or _was_entered_again(history, reversal)
        or (upgrades and acted_on < upgrades[0].recorded_at)
    }


def _reversals(history: History) -> Iterator[tuple[FactReversed, datetime]]:
    for record in history.records if history.reversals_in_effect else ():
        for name in record.event.reversals if isinstance(record.event, ContractRedone) else ():
            reversal = history.facts[name]
            if isinstance(reversal, FactReversed) and reversal.cash < 0:
                yield reversal, record.recorded_at


def _was_entered_again(history: History, reversal: FactReversed) -> bool:
    gone, names = history.facts[reversal.reverses], list(history.facts)
    later = set(names[names.index(reversal.reference) :])
    return any(
        isinstance(fact, Receipt)
        and (fact.replaces == gone.reference or (fact.on, fact.cash) == (gone.on, gone.cash))
        for fact in history.live_facts()
        if fact.reference in later
    )
