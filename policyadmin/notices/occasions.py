"""What in a policy's history calls for a notice, and whether that is still news."""

from collections.abc import Collection
from copy import copy
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import Consequence, Entry, Fact, Phase
from policyadmin.contracts.facts import FactReversed, LoanRepaymentReceived, Receipt
from policyadmin.contracts.figures.assumed import LatestKnown
from policyadmin.contracts.history import ContractRedone, History, fold, whole_years_of
from policyadmin.contracts.policy import Policy, YearEnd
from policyadmin.contracts.rider import Rider
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing import grace
from policyadmin.contracts.servicing.conversion import PositionTakenOn
from policyadmin.contracts.servicing.debt import DebtPassedValue
from policyadmin.contracts.servicing.grace import GraceExtended, LapseWarned, WarningCounted
from policyadmin.contracts.servicing.loans import PremiumBorrowed
from policyadmin.contracts.servicing.riders import RidersValued
from policyadmin.notices import kept_money

# A loan or a change that is older than this is left to the statement.
NEWS_FOR = timedelta(days=366)
# A returned payment that has been made good is news for no longer than this.
_MADE_GOOD_FOR = timedelta(days=31)
# The kinds that only tell what has happened, and so need not wait for a hold to clear.
DESPITE_HOLD = ("statement", "schedule", "loan", "change")


class Occasion(NamedTuple):
    kind: str
    topic: str
    on: date
    # The index of the last entry that it tells of, or -1 for what no entry records.
    at: int


class Story:
    """One policy's history as it now stands, on the business date.

    It is `held` if it stops short of that date, whether or not its wait has yet become a hold.
    `unreported` names the reversals of money that call for no letter.
    """

    def __init__(
        self,
        number: str,
        history: History,
        data: ReferenceData,
        business_date: date | None,
        unreported: Collection[str] = (),
        *,
        held: bool,
    ) -> None:
        snapshot = history.replay()
        assert snapshot.subject is not None
        self.number = number
        self.history = history
        self.data = data
        self.held = held
        self.unreported = unreported
        self.entries = history.entries()
        self.waiting = snapshot.waiting
        self.policy: Policy = snapshot.subject
        self.contract = data.contract(self.policy.terms)
        self.rules = data.rules(self.policy.terms)
        last_step = self.entries[-1].on if self.entries else self.policy.terms.on
        reversed_on = (history.facts[name].on for name in history.reversals_in_effect)
        # A clerk may have taken the policy past the business date.
        self.today = max(
            business_date or last_step, last_step, self.policy.grace.warn_from, *reversed_on
        )

    @cached_property
    def live_facts(self) -> dict[str, Fact]:
        return {fact.reference: fact for fact in self.history.live_facts()}

    @cached_property
    def awaited(self) -> list[str]:
        """The roles that must be warned before the policy can lapse."""
        policy = self.policy
        waits = policy.unpaid and grace.needs_notice(policy, self.rules)
        return grace.unwarned(policy) if waits else []

    def policy_after(self, at: int) -> Policy:
        return fold(self.history.opening(self.policy.terms), self.entries[: at + 1])

    def run(self, policy: Policy) -> Run:
        """For asking the rules about a copy of the policy. Nothing that it emits is kept."""
        return Run(copy(policy), self.contract, LatestKnown(self.data.market))

    def with_riders(self, at: int) -> int:
        """The later entry of that one's step that adds the riders to it, or else itself."""
        position = self.entries[at].position
        for later, entry in enumerate(self.entries[at:], at):
            if entry.position != position:
                break
            if isinstance(entry.consequence, RidersValued):
                return later
        return at

    def rider_behind(self, at: int) -> Rider | None:
        """The rider that recorded that entry, as it stands today."""
        event = self.entries[at].consequence
        return next((r for r in self.policy.riders if isinstance(event, r.consequences)), None)

    def step(self, at: int) -> list[Consequence]:
        """All that the contract did in the same step as that entry."""
        position = self.entries[at].position
        return [entry.consequence for entry in self.entries if entry.position == position]

    def rewritten_from(self, sequence: int) -> date:
        """The earliest day touched by anything recorded after that event."""
        recorded = self.history.records[sequence:]
        later = (record for record in recorded if not isinstance(record.event, WarningCounted))
        days = (r.on for r in later if isinstance(r.event, Consequence | ContractRedone))
        return min(days, default=date.max)

    @cached_property
    def years(self) -> dict[int, int]:
        """The index of each duration's entry. Where one was rewritten, the later stands."""
        return {
            entry.consequence.duration: at
            for at, entry in enumerate(self.entries)
            if isinstance(entry.consequence, YearEnd)
        }

    @cached_property
    def rider_years(self) -> dict[int, int]:
        """Likewise for what the riders added, which a late premium can restate."""
        return {
            entry.consequence.duration: at
            for at, entry in enumerate(self.entries)
            if isinstance(entry.consequence, RidersValued)
            and entry.consequence.duration is not None
        }

    @cached_property
    def whole_years(self) -> dict[int, YearEnd]:
        """Each duration's row for the whole policy."""
        return whole_years_of(self.entries)

    @cached_property
    def occasions(self) -> dict[str, Occasion]:
        """By topic, including those that are no longer news."""
        found: dict[str, Occasion] = {}
        duration = 0
        for at, entry in enumerate(self.entries):
            kind = entry.consequence.notice
            if isinstance(entry.consequence, YearEnd):
                duration = entry.consequence.duration
            if kind and (kind != "statement" or duration):
                topic = f"{kind}:{duration if kind == 'statement' else self._about(entry)}"
                found[topic] = Occasion(kind, topic, entry.on, at)
        for reversal in self.returns:
            topic = f"returned_payment:for:{reversal.reference}"
            found[topic] = Occasion("returned_payment", topic, reversal.on, -1)
        return found

    @cached_property
    def returns(self) -> list[FactReversed]:
        """The reversals of money received that are in effect, and have not been reversed."""
        facts = self.history.facts
        latest = {
            fact.reverses: fact
            for fact in facts.values()
            if isinstance(fact, FactReversed) and fact.reference in self.history.reversals_in_effect
        }
        return [
            reversal
            for name, reversal in latest.items()
            if isinstance(facts[name], Receipt) and facts[name].cash and name not in self.live_facts
        ]

    def kept_money(self, occasion: Occasion) -> kept_money.Kept | None:
        then, since = self.policy_after(occasion.at), self.today - NEWS_FOR
        kept = kept_money.still_to_tell(self.entries, occasion.at, then, self.policy, since)
        forgiven = kept and 0 < kept.short_by <= self.rules.on(self.today).tolerance
        return None if forgiven else kept

    def is_news(self, occasion: Occasion) -> bool:
        """Whether someone who has not been told of this should be told today."""
        if occasion.kind == "returned_payment":
            return not self.held and self._return_is_news(occasion)
        policy, entry = self.policy, self.entries[occasion.at]
        if self.held and not self._despite_hold(occasion):
            return False
        # Whatever the old system sent, only a warning on record here lets the policy lapse.
        needed = occasion.kind == "lapse_warning" and policy.converted and self.awaited
        return bool(needed or not self._before_conversion(entry)) and self._is_still_true(occasion)

    def _is_still_true(self, occasion: Occasion) -> bool:
        policy, entry = self.policy, self.entries[occasion.at]
        match occasion.kind, entry.consequence:
            case "statement", _:
                return policy.covered and occasion.topic == f"statement:{policy.duration}"
            case "schedule", _:
                return policy.as_written and not policy.terms.taken_on
            case "lapse" | "ending", _:
                stopped = not policy.as_written and not policy.claim
                return stopped and occasion.at == self._last("lapse", "ending")
            case "money", _:
                return occasion.at == self._last("money") and bool(self.kept_money(occasion))
            case "claim", _:
                return True
            case _, LapseWarned(due=due):
                return bool(policy.unpaid) and policy.paid_to == due
            case _, GraceExtended(until=until):
                owes = policy.unpaid or grace.debt_deadline(policy)
                return bool(owes) and self.today <= until == policy.grace.granted
            case _, DebtPassedValue(deadline=deadline):
                return (
                    policy.loan is not None
                    and policy.loan.deadline == deadline
                    and occasion.at == self._last("debt_warning")
                )
        return policy.covered and self._still_stands(occasion)

    def _return_is_news(self, occasion: Occasion) -> bool:
        policy, conversion = self.policy, self.policy.terms.conversion
        if occasion.topic.removeprefix("returned_payment:for:") in self.unreported or policy.claim:
            return False
        if conversion and occasion.on < conversion.on:
            return False
        made_good = policy.as_written and not policy.unpaid
        return occasion.on >= self.today - (_MADE_GOOD_FOR if made_good else NEWS_FOR)

    def _despite_hold(self, occasion: Occasion) -> bool:
        """Not if a later statement is already due, or a waiting fact may undo or end the policy."""
        policy = self.policy
        assert policy.position and policy.next_anniversary
        upsetting = any(
            fact.position < policy.position
            or fact.phase in (Phase.ELECTION, Phase.ENDING)
            or isinstance(fact, FactReversed)
            or (isinstance(fact, LoanRepaymentReceived) and occasion.kind == "loan")
            for fact in self.waiting
        )
        if occasion.kind == "statement" and policy.next_anniversary <= self.today:
            return False
        recent = occasion.on >= self.today - NEWS_FOR
        return occasion.kind in DESPITE_HOLD and recent and not upsetting

    def _still_stands(self, occasion: Occasion) -> bool:
        """For a loan or a change."""
        entry, loan = self.entries[occasion.at], self.policy.loan
        if occasion.on < self.today - NEWS_FOR or occasion.at < self._last("lapse"):
            return False
        if isinstance(entry.consequence, PremiumBorrowed) and occasion.at != self._last("loan"):
            return False
        if rider := self.rider_behind(occasion.at):
            return rider.still_bears_out(entry.consequence)
        return occasion.kind != "loan" or loan is not None

    def _last(self, *kinds: str) -> int:
        return max((o.at for o in self.occasions.values() if o.kind in kinds), default=-1)

    def _before_conversion(self, entry: Entry) -> bool:
        """The old system told of these. The position taken on is itself news."""
        conversion = self.policy.terms.conversion
        if conversion is None or isinstance(entry.consequence, PositionTakenOn):
            return False
        return entry.position[:2] <= (conversion.on, Phase.CONVERSION)

    def _about(self, entry: Entry) -> str:
        """A fact entered in place of another takes over its topic, and so corrects its notice."""
        if entry.position[1] is Phase.ISSUE:
            return "issue"
        if isinstance(entry.consequence, LapseWarned):
            return str(entry.consequence.due)
        reference, facts = entry.cause, self.history.facts
        for _ in facts:
            if reference not in facts or not (earlier := facts[reference].replaces):
                break
            reference = earlier
        return f"for:{reference}" if reference else str(entry.on)
