"""What a change to reference data would do to the book, before it is recorded."""

import random
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from policyadmin.contracts.figures.standing import Standing, standing
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.plurals import counted
from policyadmin.policies import reach, store
from policyadmin.policies.folder import Folder
from policyadmin.policies.revising import draft
from policyadmin.reference.business_date import business_date
from policyadmin.reference.changes import Change
from policyadmin.reference.editing import Editor

_EXAMPLES = 20


class Moved(NamedTuple):
    number: str
    before: Standing
    after: Standing


@dataclass
class Impact:
    """What a change would do to the book. The counts and sums are of the policies examined."""

    # The policies that the change could touch or release.
    candidates: int
    examined: int = 0
    changed: int = 0
    released: int = 0
    death_benefit: Decimal = ZERO
    cash_value: Decimal = ZERO
    examples: list[Moved] = field(default_factory=list)

    @property
    def is_exact(self) -> bool:
        return self.examined == self.candidates

    def sentence(self) -> str:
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
            f"benefits would change by about {_roughly(scale * self.death_benefit)} and cash "
            f"values by about {_roughly(scale * self.cash_value)} over the whole book."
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
    candidates: dict[str, date | None] = dict.fromkeys(reach.releasable_by(editor))
    candidates.update(reach.touched(editor))
    numbers = sorted(candidates)
    # Seeded, so that whoever approves the change is shown much the same sample.
    random.Random(0).shuffle(numbers)
    through, result = business_date() or date.min, Impact(len(numbers))
    for page in reach.pages(numbers, hurried=not exact):
        for number, folder in store.read(page).items():
            _compare(folder, candidates[number], editor, through, result)
    result.examples.sort()
    return result


def _compare(
    folder: Folder, since: date | None, editor: Editor, through: date, result: Impact
) -> None:
    result.examined += 1
    revised = folder.scratch()
    revised.revised_from = min(filter(None, (since, folder.revised_from)), default=None)
    old, new = folder.bring_up(editor.recorded, through), revised.bring_up(editor.data, through)
    if [*old.added, *old.undone] == [*new.added, *new.undone] or new.snapshot.policy is None:
        return
    before = standing(old.snapshot, editor.recorded, through)
    after = standing(new.snapshot, editor.data, through)
    result.changed += 1
    result.released += bool(before.hold and not after.hold)
    result.death_benefit += after.death_benefit - before.death_benefit
    result.cash_value += after.cash_value - before.cash_value
    if len(result.examples) < _EXAMPLES:
        result.examples.append(Moved(folder.number, before, after))


def _roughly(amount: Decimal) -> str:
    return dollars(Decimal(f"{amount:.2g}")).removesuffix(".00")
