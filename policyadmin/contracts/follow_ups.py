"""Facts that the system records for itself while it brings a policy up to date.

The contract is a pure function of its facts, so whatever depends on when something became known
must itself become a fact. Each finder looks at an outcome and may name one such fact. The policy is
then brought up again with it, until none is left.
"""

from collections.abc import Callable
from copy import copy
from datetime import date

from msgspec.structs import replace

from policyadmin.contracts import claim_orders, earned, extensions, redo
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import Fact
from policyadmin.contracts.history import Snapshot
from policyadmin.contracts.redo import Outcome, Past
from policyadmin.contracts.trial import Trial

# They are asked after a redo, a hold, or a consequence that `is_followed_up`.
_FINDERS: tuple[Callable[[Trial], Fact | None], ...] = (
    earned.lost,
    earned.owed,
    extensions.after_reversal,
    extensions.after_hold,
    extensions.as_announced,
    extensions.by_supervisor,
    claim_orders.reversal,
    claim_orders.payment,
)


def bring_up(
    snapshot: Snapshot, past: Past, data: ReferenceData, through: date, revised: date | None = None
) -> Outcome:
    """`revised` is the first day that a change to reference data may have touched."""
    outcome = redo.bring_up(snapshot, past, data, through, revised)
    if not (outcome.went_back or snapshot.hold or _is_eventful(outcome)):
        return outcome
    trial, start = Trial(snapshot, past, data, through), snapshot
    while outcome.reconciled and outcome.snapshot.policy:
        trial.outcome = outcome
        if (fact := next(filter(None, (finder(trial) for finder in _FINDERS)), None)) is None:
            return replace(outcome, facts=trial.found)
        trial.found.append(fact)
        start = copy(start)
        start.add([fact])
        outcome = redo.bring_up(start, trial, data, through, revised)
    return outcome


def _is_eventful(outcome: Outcome) -> bool:
    """Most nights a policy only goes forward, and then no finder has anything to look at."""
    for entry in outcome.added:  # noqa: SIM110 - a generator would cost more than the loop.
        if entry.consequence.is_followed_up:
            return True
    return False
