"""Adding up a policy's riders, and giving each its turn. Nothing here asks which they are."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from operator import attrgetter

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from policyadmin.contracts.accounts import Extra
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Policy, Year, YearEnd
from policyadmin.contracts.rider import Rider, in_force, premiums
from policyadmin.contracts.run import Run


class RiderAttached(Consequence, frozen=True, kw_only=True):
    rider: str
    terms: dict[str, str] = {}

    def apply(self, policy: Policy, day: date) -> None:
        policy.riders += (msgspec.convert(self.terms, Rider.named(self.rider), strict=False),)

    def sentence(self) -> str:
        return f"The policy was issued with this added: {Rider.named(self.rider).label.lower()}."


class RiderPart(Struct, frozen=True, omit_defaults=True, gc=False):
    rider: str
    annual_premium: Decimal = ZERO
    death_benefit: Decimal = ZERO
    cash_value: Decimal = ZERO
    reserve: Decimal = ZERO
    figures: dict[str, Decimal] = {}


class RidersValued(Consequence, frozen=True, kw_only=True):
    formula = "each of the policy's totals = the base plan's figure + those of its riders"

    parts: tuple[RiderPart, ...] = ()
    # The anniversary whose row this completes. It has none after a change within the year.
    duration: int | None = None

    def total(self, name: str) -> Decimal:
        return sum(map(attrgetter(name), self.parts), ZERO)

    def apply(self, policy: Policy, day: date) -> None:
        policy.rider_premium = self.total("annual_premium")
        policy.rider_benefit = self.total("death_benefit")

    def added_to(self, year: YearEnd) -> YearEnd:
        """The row of the whole policy."""
        names = ["death_benefit", "cash_value", "reserve"]
        names += ["annual_premium"] if isinstance(year, Year) else []
        return replace(year, **{name: getattr(year, name) + self.total(name) for name in names})

    def sentence(self) -> str:
        return (
            f"Riders and dividends add {dollars(self.total('death_benefit'))} to the death "
            f"benefit, {dollars(self.total('cash_value'))} to the cash value, and "
            f"{dollars(self.total('annual_premium'))} to the annual premium."
        )


def value_riders(run: Run, *, for_the_year: bool = True) -> Decimal:
    """Record what they add on the last anniversary, or else today. Returns their cash value."""
    policy = run.policy
    if not policy.riders:
        return ZERO
    day = run.contract.anniversary(policy, policy.duration) if for_the_year else run.day
    parts = parts_on(run, day, with_figures=for_the_year)
    valued = RidersValued(parts=parts, duration=policy.duration if for_the_year else None)
    run.emit(valued)
    return valued.total("cash_value")


def parts_on(run: Run, day: date, *, with_figures: bool = False) -> tuple[RiderPart, ...]:
    charged = premiums(run)
    parts = []
    for rider in in_force(run.policy):
        figures = rider.year_figures(run) if with_figures and rider.figures else {}
        # A zero is left out of the event only if it is the default itself.
        part = RiderPart(
            rider.name,
            charged.get(rider.name) or ZERO,
            rider.death_benefit(run, day) or ZERO,
            rider.cash_value(run, day) or ZERO,
            rider.reserve(run) or ZERO,
            figures and {name: amount for name, amount in figures.items() if amount},
        )
        parts.append(part)
    return tuple(parts)


def next_step(run: Run) -> date | None:
    """A dormant rider may have one too, such as a claim that would undo the default."""
    days = [day for rider in run.policy.riders if (day := rider.next_step(run))]
    return min(days) if days else None


def take_steps(run: Run) -> None:
    for rider in run.policy.riders:
        if (day := rider.next_step(run)) and day <= run.day:
            rider.take_step(run)


def total(extras: Iterable[Extra]) -> Decimal:
    return sum((extra.amount for extra in extras), ZERO)
