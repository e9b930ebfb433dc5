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

# A finder must be cheap when it has nothing to do, and read the history only when it may have.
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
    trial, start = Trial(snapshot, past, data, through), snapshot
    while True:
        trial.outcome = outcome = redo.bring_up(start, trial, data, through, revised)
        if not (outcome.reconciled and outcome.snapshot.policy):
            return outcome
        for finder in _FINDERS:
            if fact := finder(trial):
                break
        else:
            return replace(outcome, facts=trial.found) if trial.found else outcome
        trial.found.append(fact)
        start = copy(start)
        start.add([fact])
