"""How one policy would differ under other rules or scales, in a supervisor's words."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from policyadmin.contracts.accounts import Account
from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import Entry
from policyadmin.contracts.figures.standing import standing
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.redo import Outcome
from policyadmin.contracts.riders.dividends.events import DividendCredited
from policyadmin.contracts.servicing.grace import LapseWarned
from policyadmin.contracts.standing import Standing
from policyadmin.policies import columns

_AMOUNTS = {
    "death_benefit": "The death benefit",
    "cash_value": "The cash value",
    "debt": "The loan with interest",
    "loan_available": "The amount available to borrow",
    "overdue_premium": "The premium due",
    "suspense": "The money in suspense",
    "payable": "The amount payable",
    "overpaid": "The amount overpaid",
}


class Version(NamedTuple):
    """A policy brought up to date on one set of reference data."""

    outcome: Outcome
    standing: Standing
    coverage_ends: date | None

    @classmethod
    def of(cls, outcome: Outcome, data: ReferenceData, through: date) -> "Version":
        ends = columns.summary(outcome.snapshot, data).cover_ends
        return cls(outcome, standing(outcome.snapshot, data, through), ends)

    @property
    def undone(self) -> list[Entry]:
        return [entry for entry, _ in self.outcome.undone]

    @property
    def claim_interest(self) -> Decimal:
        """What bringing it up adds to the interest already booked."""
        return self._charged(Account.CLAIM_INTEREST)

    @property
    def dividends(self) -> Decimal:
        """What it adds to the dividends already booked, or worked out when it was taken on."""
        taken_on = _taken_on(self.outcome.added) - _taken_on(self.undone)
        return self._charged(Account.DIVIDENDS) + taken_on

    def _charged(self, account: Account) -> Decimal:
        return _debits(self.outcome.added, account) - _debits(self.undone, account)


def grace_moved(old: Version, new: Version) -> tuple[date, date] | None:
    """The last day of the present or latest grace period, before and after, if it moves."""
    if old.coverage_ends and new.coverage_ends and old.coverage_ends != new.coverage_ends:
        return old.coverage_ends, new.coverage_ends
    was, now = _warnings([*new.undone, *old.outcome.added]), _warnings(new.outcome.added)
    if new.coverage_ends and was:
        now.setdefault(new.standing.paid_to_date, new.coverage_ends)
    moved = [due for due in was.keys() & now.keys() if was[due] != now[due]]
    return (was[max(moved)], now[max(moved)]) if moved else None


def sentences(old: Version, new: Version) -> Iterator[str]:
    before, after = old.standing, new.standing
    if before.hold != after.hold:
        yield f"It would be held. {after.hold}" if after.hold else "Its hold would be lifted."
    if before.status != after.status:
        yield f"The status would be {after.status.label}, not {before.status.label}."
    if moved := grace_moved(old, new):
        yield f"Grace would end on {spelled(moved[1])}, not {spelled(moved[0])}."
    if before.paid_to_date != after.paid_to_date:
        paid_to = spelled(after.paid_to_date)
        yield f"It would be paid to {paid_to}, not {spelled(before.paid_to_date)}."
    if more := new.claim_interest - old.claim_interest:
        yield f"Claim interest would {'rise' if more > 0 else 'fall'} by {dollars(abs(more))}."
    if more := new.dividends - old.dividends:
        yield f"Past dividends would {'rise' if more > 0 else 'fall'} by {dollars(abs(more))}."
    for name, label in _AMOUNTS.items():
        was, now = getattr(before, name), getattr(after, name)
        if was != now:
            yield f"{label} would be {dollars(now)}, not {dollars(was)}."


def _warnings(entries: Iterable[Entry]) -> dict[date, date]:
    warnings = (entry.consequence for entry in entries)
    return {each.due: each.last_day_of_grace for each in warnings if isinstance(each, LapseWarned)}


def _taken_on(entries: Iterable[Entry]) -> Decimal:
    told = (entry.consequence for entry in entries)
    return sum((d.amount for d in told if isinstance(d, DividendCredited) and d.taken_on), ZERO)


def _debits(entries: Iterable[Entry], account: Account) -> Decimal:
    transfers = (each for entry in entries for each in entry.consequence.transfers())
    return sum((each.amount for each in transfers if each.debit == account), ZERO)
