"""Running an old policy's facts again, with what today's rules would have recorded beside them."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from policyadmin.contracts import extensions
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.engine import Progress, advance
from policyadmin.contracts.events import Fact
from policyadmin.contracts.facts import WarningSent
from policyadmin.contracts.history import History, Snapshot, written
from policyadmin.contracts.holds import HoldLifted
from policyadmin.contracts.law import Law
from policyadmin.contracts.market import Market
from policyadmin.contracts.redo import Outcome
from policyadmin.contracts.trial import Trial


class OldPolicy(NamedTuple):
    """A policy's record, and what earlier releases knew of it and kept outside its stream."""

    recorded: History
    data: ReferenceData
    first_cycled: date
    sent: Sequence[WarningSent]

    def history(self) -> History:
        return self.recorded

    def data_known_at(self, moment: datetime) -> ReferenceData:
        return self.data

    def run(self, facts: Sequence[Fact], through: date) -> Progress:
        terms = written(facts)
        assert terms is not None
        opening = self.recorded.opening(terms)
        opening.first_cycled = self.first_cycled
        return advance(opening, facts, self.data, through)

    def acted_on(self) -> list[Fact]:
        """A fact that still waits is in neither the record nor its comparison."""
        answered = {entry.cause for entry in self.recorded.entries()}
        return [fact for fact in self.recorded.live_facts() if fact.reference in answered]

    def missing_facts(self, told: Sequence[Fact], through: date) -> list[Fact]:
        """The sendings and extensions that today's rules would have recorded at the time."""
        trial = Trial(Snapshot(), self, self.data, through)
        known = (fact for fact in self.recorded.facts.values() if isinstance(fact, WarningSent))
        recorded = set(map(sending_of, known))
        trial.found += (warning for warning in self.sent if sending_of(warning) not in recorded)
        while self._may_be_owed_time():
            progress = self.run([*told, *trial.found], through)
            snapshot, undone = Snapshot(progress.policy), self.recorded.standing
            trial.outcome = Outcome(snapshot, progress.entries, undone=undone)
            owed = extensions.after_old_reversals(trial) or extensions.after_old_holds(trial)
            if owed is None:
                break
            trial.found.append(owed)
        return trial.found

    def _may_be_owed_time(self) -> bool:
        was_held = any(isinstance(record.event, HoldLifted) for record in self.recorded.records)
        return was_held or bool(self.recorded.reversals_in_effect)

    def as_if_never_upgraded(self) -> "OldPolicy":
        """With the steps that an upgrade leaves out of the past, such as monthly tests of debt."""
        market, law = self.data.market, Law()
        law.state_rules = market.law.state_rules
        always = Market(market.all_series, market.all_quotations, law)
        return self._replace(data=self.data._replace(market=always))


def sending_of(warning: WarningSent) -> tuple[date | None, str, date]:
    """What tells one sending from another, whether the ledger or a notice has it."""
    return (warning.due, warning.role, warning.on)
