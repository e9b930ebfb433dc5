"""An attempt at bringing a policy up to date, as the finders of `follow_ups` see it."""

from datetime import date, datetime

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import Entry, Fact
from policyadmin.contracts.history import History, Snapshot
from policyadmin.contracts.law import Rules
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.redo import Outcome, Past


class Trial:
    """It is also a `Past`, in which the facts found so far are on record."""

    outcome: Outcome

    def __init__(self, before: Snapshot, past: Past, data: ReferenceData, through: date) -> None:
        self.before = before
        self.data = data
        self.through = through
        self.found: list[Fact] = []
        self._past = past
        self._recorded: History | None = None

    def history(self) -> History:
        self._recorded = self._recorded or self._past.history()
        return self._recorded.with_facts(self.found)

    def data_known_at(self, moment: datetime) -> ReferenceData:
        return self._past.data_known_at(moment)

    @property
    def policy(self) -> Policy:
        assert self.outcome.snapshot.policy is not None
        return self.outcome.snapshot.policy

    @property
    def rules(self) -> Rules:
        return self.data.rules(self.policy.terms)

    def reversals(self) -> set[str]:
        """The references of those that are in effect with this outcome."""
        newly = self.outcome.redone.reversals if self.outcome.redone else ()
        return {*self.history().reversals_in_effect, *newly}

    def live_facts(self) -> list[Fact]:
        return self.history().facts_given(self.reversals())

    def entries(self) -> list[Entry]:
        """All that would stand with this outcome, in the contract's order."""
        undone = {record.sequence for _, record in self.outcome.undone}
        kept = (e for e, record in self.history().standing if record.sequence not in undone)
        return sorted((*kept, *self.outcome.added), key=lambda entry: entry.place)
