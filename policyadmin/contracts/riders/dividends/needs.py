"""What a policy has read from its product's scales, and which rows of a table it will need."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from policyadmin.contracts.calendar import DAY, whole_years
from policyadmin.contracts.contract import Contract
from policyadmin.contracts.dividend_scales import CellKey, DividendScales, LoadedScale
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.riders.dividends.rider import Dividends
from policyadmin.contracts.terms import Status

_BUY_ADDITIONS = ("additions", "term", "repay_loan")


class RowNeeded(NamedTuple):
    scale: LoadedScale
    row: CellKey
    # The anniversary that reads it. A death or a surrender may do so sooner.
    on: date
    # "row" or "additions_per_1000", if the table is missing that.
    lacking: str | None


def next_row(policy: Policy, contract: Contract, scales: DividendScales) -> RowNeeded | None:
    """For the next anniversary, if that takes a dividend from a table."""
    year = policy.duration + 1
    scale = scales.on(contract.anniversary(policy, year))
    return next(_rows(policy, contract, scale, range(year, year + 1)), None) if scale else None


def rows_needed(
    policy: Policy, contract: Contract, scale: LoadedScale, replaced_on: date
) -> Iterator[RowNeeded]:
    """For as long as the scale serves, if the policy stays as it is."""
    issued, conversion = policy.terms.on, policy.terms.conversion
    start = max(scale.effective - DAY, conversion.on if conversion else issued, issued)
    if replaced_on <= start:
        return
    last = contract.term(policy)
    if replaced_on < date.max:
        last = min(last, whole_years(issued, replaced_on - DAY) + 1)
    # A terminal dividend is that of the last year completed.
    first = whole_years(issued, start) + (0 if scale.has_terminal and not policy.default else 1)
    yield from _rows(policy, contract, scale, range(first, last + 1))


def _rows(
    policy: Policy, contract: Contract, scale: LoadedScale, years: range
) -> Iterator[RowNeeded]:
    rider = Dividends.on(policy)
    if not (rider and scale.table) or (policy.cover and policy.cover.option != "paid_up"):
        return
    first_year = rider.settings(contract.version).first_year
    holds, buys = rider.held.additions > 0, rider.option(contract) in _BUY_ADDITIONS
    for year in range(max(years.start, first_year), years.stop):
        row, on = _key(contract, year), contract.anniversary(policy, year)
        bought = year > first_year and (holds or (buys and year > policy.duration + 1))
        paid_up = on >= scale.effective and (bought or policy.cover is not None)
        yield RowNeeded(scale, row, on, scale.lacks(row, paid_up=paid_up))


def first_difference(
    policy: Policy, contract: Contract, before: DividendScales, after: DividendScales, start: date
) -> date | None:
    """The first day on which the policy may have read a figure that is no longer the same.

    The scales are alike before `start`.
    """
    if policy.position is None or Dividends.on(policy) is None:
        return None
    issued, duration = policy.terms.on, policy.duration
    last_day = policy.claim.died_on if policy.claim else policy.position[0]
    if last_day < max(start, issued):
        return None
    # Only a policy that was taken on can have accumulations before its first dividend.
    first_year = 0 if policy.terms.conversion else Dividends.settings(contract.version).first_year
    first = max(first_year, whole_years(issued, max(start, issued)))
    for year in range(first, whole_years(issued, last_day) + 1):
        day = contract.anniversary(policy, year)
        old, new, row = before.on(day), after.on(day), _key(contract, year)
        if _dividend_differs(old, new, row):
            return day
        if year == contract.term(policy) and _terminal_differs(old, new, row):
            return day
    if policy.claim:
        days = [last_day]
    elif policy.status is Status.SURRENDERED:
        # The state does not keep the day of a surrender, so each scale of its year is looked at.
        opened = max(start, contract.anniversary(policy, duration))
        days = [opened, *(day for day in (*before.dates, *after.dates) if opened < day <= last_day)]
    else:
        return None
    for day in sorted(days):
        old, new = before.on(day), after.on(day)
        final = policy.claim and _dividend_differs(old, new, _key(contract, duration + 1))
        if final or _terminal_differs(old, new, _key(contract, duration)):
            return day
    return None


def _dividend_differs(old: LoadedScale | None, new: LoadedScale | None, row: CellKey) -> bool:
    """A figure that was missing cannot have been used, since it would have held the policy."""
    if old is None or new is None:
        return old is not new
    if old.factors != new.factors or bool(old.table) != bool(new.table):
        return True
    was, now = old.table.get(row), new.table.get(row)
    if was is None or now is None:
        return was is not None
    changed_additions = was.additions_per_1000 not in (None, now.additions_per_1000)
    return was.per_1000 != now.per_1000 or changed_additions


def _terminal_differs(old: LoadedScale | None, new: LoadedScale | None, row: CellKey) -> bool:
    was, now = (
        getattr(scale.table.get(row), "terminal", None) if scale and scale.has_terminal else ZERO
        for scale in (old, new)
    )
    return was is not None and was != now


def _key(contract: Contract, year: int) -> CellKey:
    return CellKey(contract.life.sex, contract.age, year)
