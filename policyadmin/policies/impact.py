"""What a change to reference data would do to the book, before it is recorded."""

import random
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from policyadmin.contracts import law
from policyadmin.contracts.money import ZERO, dollars, roughly
from policyadmin.contracts.redo import Outcome
from policyadmin.contracts.standing import Standing
from policyadmin.plurals import counted
from policyadmin.policies import affected, differences, dividend_cost, store
from policyadmin.policies.differences import Version
from policyadmin.policies.dividend_cost import DividendCost
from policyadmin.policies.revising import draft
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.reference.business_date import business_date
from policyadmin.reference.change import Change
from policyadmin.reference.editing import Editor

_EXAMPLES = 20
_HISTORY_ONLY = "Entries in its history would change, but none of today's figures."


class Moved(NamedTuple):
    number: str
    before: Standing
    after: Standing
    differences: list[str]


@dataclass
class Impact:
    """What a change would do to the book. The counts and sums are of the policies examined."""

    # The policies that the change could touch or release.
    candidates: int
    # State rules and dividend scales change more than benefits, so each difference is told.
    itemized: bool = False
    examined: int = 0
    changed: int = 0
    released: int = 0
    # Left as they are until a supervisor lets the redo replace results of earlier contract rules.
    held: int = 0
    # Held for want of a figure, such as a row of a dividend table.
    lacking: int = 0
    status_changes: int = 0
    grace_changes: int = 0
    claim_interest: Decimal = ZERO
    dividends: Decimal = ZERO
    overpaid: Decimal = ZERO
    death_benefit: Decimal = ZERO
    cash_value: Decimal = ZERO
    examples: list[Moved] = field(default_factory=list)
    # For each product whose dividend scales change.
    costs: list[DividendCost] = field(default_factory=list)

    @property
    def is_exact(self) -> bool:
        return self.examined == self.candidates

    def sentence(self) -> str:
        outcome = self._itemized() if self.itemized else self._of_figures()
        if not self.held:
            return outcome
        policies = counted(self.held, "policy", "policies")
        return (
            f"{outcome} {policies}{'' if self.is_exact else ' in the sample'} would be held for a "
            "supervisor, because the redo reaches results that an earlier release recorded."
        )

    def lines(self) -> list[str]:
        """The sentence, and what would happen to each of the examples."""
        lines = [f"  {moved.number}: {' '.join(moved.differences)}" for moved in self.examples]
        unlisted = self.changed - len(self.examples)
        return [self.sentence(), *lines, *([f"  ... and {unlisted:,} more."] if unlisted else [])]

    def _itemized(self) -> str:
        policies = counted(self.changed, "policy", "policies") if self.changed else "No policy"
        opening = f"{policies} would change today."
        if not self.is_exact:
            opening = (
                f"Up to {self.candidates:,} policies would change. In a random sample of "
                f"{self.examined:,} of them, {self.changed:,} would."
            )
        counts = {
            "The status would change": self.status_changes,
            "Grace would end on another day": self.grace_changes,
            "A hold would be lifted": self.released,
            "A missing figure would cause a hold": self.lacking,
        }
        sums = {
            "Claim interest": self.claim_interest,
            "Past dividends": self.dividends,
            "Overpayments": self.overpaid,
            "Death benefits": self.death_benefit,
            "Cash values": self.cash_value,
        }
        return " ".join(
            [
                opening,
                *(f"{what} for {count:,}." for what, count in counts.items() if count),
                *(
                    f"{what} would {'rise' if more > 0 else 'fall'} by {dollars(abs(more))} in all."
                    for what, more in sums.items()
                    if more
                ),
            ]
        )

    def _of_figures(self) -> str:
        sums = (
            f"death benefits by {dollars(self.death_benefit)} and cash values by "
            f"{dollars(self.cash_value)} in all."
        )
        if not (self.death_benefit or self.cash_value):
            sums = "their recorded figures, but not the total of today's benefits or cash values."
        if self.released:
            sums += f" {self.released:,} of them would be released from a hold."
        if self.is_exact:
            policies = counted(self.changed, "policy", "policies")
            return f"{policies} would change: {sums}" if self.changed else "No policy would change."
        scale = Decimal(self.candidates) / self.examined
        return (
            f"Up to {self.candidates:,} policies would change. In a random sample of "
            f"{self.examined:,} of them, {self.changed:,} would: {sums} At that rate, death "
            f"benefits would change by about {roughly(scale * self.death_benefit)} and cash "
            f"values by about {roughly(scale * self.cash_value)} over the whole book."
        )


def preview(change: Change, *, exact: bool = False) -> tuple[Editor, Impact]:
    """The editor tells what would be recorded (`news`), and what needs confirming (`doubts`)."""
    editor = draft()
    change.make(editor)
    return editor, impact_of(editor, exact=exact)


def impact_of(editor: Editor, *, exact: bool = True) -> Impact:
    """Run the policies that the change could touch or release, with it and without.

    Unless `exact`, that is as many as a web request has time for, taken at random.
    """
    candidates: dict[str, date | None] = dict.fromkeys(affected.releasable_by(editor))
    candidates.update(affected.touched(editor))
    numbers = sorted(candidates)
    # Seeded, so that whoever approves the change is shown much the same sample.
    random.Random(0).shuffle(numbers)
    through = business_date() or date.min
    result = Impact(len(numbers), law.FEED in editor.news or bool(editor.changed_scales()))
    for page in affected.pages(numbers, hurried=not exact):
        for number, working in store.read(page).items():
            _compare(working, candidates[number], editor, through, result)
    result.examples.sort()
    if through > date.min:
        result.costs += dividend_cost.costs(editor, candidates, through, exact=exact)
    return result


def _compare(
    working: WorkingCopy, since: date | None, editor: Editor, through: date, result: Impact
) -> None:
    result.examined += 1
    revised = working.revised(since)
    old, new = working.bring_up(editor.recorded, through), revised.bring_up(editor.data, through)
    if _awaits_supervisor(new):
        result.held += not _awaits_supervisor(old)
        return
    redone = [*old.added, *old.undone] != [*new.added, *new.undone]
    # A rule or a scale can move a deadline, or accruing interest, before any entry shows it.
    if new.snapshot.policy is None or not (redone or result.itemized):
        return
    was, now = Version.of(old, editor.recorded, through), Version.of(new, editor.data, through)
    told = list(differences.sentences(was, now))
    if not (redone or told):
        return
    before, after = was.standing, now.standing
    result.changed += 1
    result.released += bool(before.hold and not after.hold)
    result.lacking += bool(after.hold and not before.hold)
    result.dividends += now.dividends - was.dividends
    result.overpaid += after.overpaid - before.overpaid
    result.status_changes += before.status != after.status
    result.grace_changes += differences.grace_moved(was, now) is not None
    result.claim_interest += now.claim_interest - was.claim_interest
    result.death_benefit += after.death_benefit - before.death_benefit
    result.cash_value += after.cash_value - before.cash_value
    if len(result.examples) < _EXAMPLES:
        result.examples.append(Moved(working.number, before, after, told or [_HISTORY_ONLY]))


def _awaits_supervisor(outcome: Outcome) -> bool:
    hold = outcome.snapshot.hold
    return hold is not None and hold.cause == "changed_rules"
