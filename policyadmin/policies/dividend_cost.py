"""What the next twelve months' dividends would cost on a changed scale, and on the present one."""

import random
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal

from msgspec import Struct

from policyadmin.contracts.calendar import DAY, add_years, spelled
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.figures.illustration import run_ahead
from policyadmin.contracts.money import ZERO, dollars, roughly
from policyadmin.contracts.riders.dividends.events import DividendCredited
from policyadmin.contracts.riders.dividends.scale import OPTION_NAMES, Option
from policyadmin.plurals import counted
from policyadmin.policies import affected, affected_by_scales, store
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.reference.editing import Editor


class OptionCost(Struct):
    option: Option
    policies: int = 0
    present: Decimal = ZERO
    proposed: Decimal = ZERO

    @property
    def label(self) -> str:
        return OPTION_NAMES[self.option]


class DividendCost(Struct):
    """For one product. The counts and sums are of the policies examined. An upload stores this."""

    product: str
    first_day: date
    last_day: date
    in_force: int
    examined: int = 0
    options: list[OptionCost] = []
    # Policies that a missing figure would hold, and so are left out of that scale's sums.
    held_at_present: int = 0
    held_as_proposed: int = 0

    @property
    def present(self) -> Decimal:
        return sum((each.present for each in self.options), ZERO)

    @property
    def proposed(self) -> Decimal:
        return sum((each.proposed for each in self.options), ZERO)

    def sentence(self) -> str:
        if not self.in_force:
            return f"No policy of {self.product} is in force, so there is no cost to show."
        span = f"from {spelled(self.first_day)} through {spelled(self.last_day)}"
        policies = f"{counted(self.in_force, 'policy', 'policies')} of {self.product} in force"
        sums = (
            f"would cost {dollars(self.proposed)}, against {dollars(self.present)} on the present "
            "scale."
        )
        told = [f"For the {policies}, the dividends {span} {sums}"]
        if self.examined < self.in_force:
            times = Decimal(self.in_force) / self.examined
            told = [
                f"For a random sample of {self.examined:,} of the {policies}, the dividends {span} "
                f"{sums} At that rate, all of them would cost about "
                f"{roughly(times * self.proposed)}, against about {roughly(times * self.present)}."
            ]
        left_out = {"first": self.held_as_proposed, "second": self.held_at_present}
        told += [
            f"The {which} sum leaves out {counted(count, 'policy', 'policies')} that a missing "
            "figure would hold."
            for which, count in left_out.items()
            if count
        ]
        return " ".join(told)

    def lines(self) -> list[str]:
        return [self.sentence()] + [
            f"  {each.label} ({counted(each.policies, 'policy', 'policies')}): "
            f"{dollars(each.proposed)}, against {dollars(each.present)}"
            for each in self.options
        ]


def costs(
    editor: Editor, redone_from: Mapping[str, date | None], through: date, *, exact: bool
) -> Iterator[DividendCost]:
    """Each policy is run for a year past the business date, with its premiums paid when due."""
    for product in sorted(editor.changed_scales()):
        numbers = sorted(affected.numbers(affected_by_scales.in_force(product)))
        random.Random(0).shuffle(numbers)
        cost = DividendCost(product, through + DAY, add_years(through, 1), len(numbers))
        by_option = {option: OptionCost(option) for option in OPTION_NAMES}
        for page in affected.pages(numbers, hurried=not exact):
            for number, working in store.read(page).items():
                revised = working.revised(redone_from.get(number))
                old = _dividends(working, editor.recorded, cost)
                new = _dividends(revised, editor.data, cost)
                cost.examined += 1
                cost.held_at_present += old is None
                cost.held_as_proposed += new is None
                for option in {*(old or ()), *(new or ())}:
                    by_option[option].policies += 1
                    by_option[option].present += (old or {}).get(option, ZERO)
                    by_option[option].proposed += (new or {}).get(option, ZERO)
        cost.options = [each for each in by_option.values() if each.policies]
        yield cost


def _dividends(
    working: WorkingCopy, data: ReferenceData, cost: DividendCost
) -> dict[Option, Decimal] | None:
    """None if the policy would be held."""
    through = cost.first_day - DAY
    policy = working.bring_up(data, through).snapshot.policy
    if policy is None or policy.year is None or not policy.covered:
        return {}
    ahead = run_ahead(policy, data, through, cost.last_day)
    if ahead.stall:
        return None
    found: dict[Option, Decimal] = {}
    for credited in (entry.consequence for entry in ahead.entries):
        if isinstance(credited, DividendCredited) and credited.anniversary > through:
            found[credited.option] = found.get(credited.option, ZERO) + credited.amount
    return found
