"""A quote as a page shows it: what is asked, what the contract answers, and how values move."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from policyadmin.contracts import facts
from policyadmin.contracts.events import Entry, Event
from policyadmin.contracts.standing import Standing
from policyadmin.office.parts.cells import Strong, plainly, status_badge
from policyadmin.office.parts.tables import Details, Right, Table
from policyadmin.office.policy.riders import base_part
from policyadmin.plurals import counted
from policyadmin.policies.desk import Effect, Quote
from policyadmin.policies.models import PolicyListing
from policyadmin.policies.narrative import itemized

_ALWAYS = {
    "status": "Status",
    "paid_to_date": "Paid to",
    "death_benefit": "Death benefit",
    "cash_value": "Cash value",
    "net_surrender_value": "Value on surrender",
}
_IF_ANY = {
    "annual_premium": "Annual premium",
    "overdue_premium": "Premium due",
    "loan_balance": "Loan",
    "loan_interest": "Loan interest",
    "suspense": "In suspense",
    "payable": "Payable",
    "overpaid": "Overpaid",
}
# Facts that hold more than their sentence says.
_DETAILED = (
    facts.PolicyWritten,
    facts.ClaimApproved,
    facts.OptionsChosen,
    facts.BeneficiariesNamed,
    facts.PersonNamed,
    facts.PersonUpdated,
)
# Longer lists start folded away.
_MOST_UNFOLDED = 12
_MOST_WARNINGS = 5


class Item(NamedTuple):
    on: date
    sentence: str
    formula: str
    inputs: Details
    open: bool


class Listed(NamedTuple):
    title: str
    table: Table
    open: bool


class Quoted(NamedTuple):
    """The effect on one policy."""

    effect: Effect
    insured: str | None
    warnings: list[str]
    asked: list[Item]
    answered: list[Item]
    values: Table
    premium: Table | None
    lists: list[Listed]


def quoted(quote: Quote) -> list[Quoted]:
    policies = PolicyListing.objects.filter(
        state_id__in=[effect.number for effect in quote.effects]
    )
    insured = dict(policies.values_list("state_id", "insured_name"))
    return [
        Quoted(
            effect,
            insured.get(effect.number),
            _warnings(effect),
            [_item(fact.on, fact, isinstance(fact, _DETAILED)) for fact in effect.facts],
            [_item(e.on, e.consequence, _is_sum(e, effect)) for e in effect.entries],
            _values(effect.before, effect.after),
            _premium(effect),
            [*_listed("Will be undone", effect.undone), *_listed("Also follows", effect.knock_on)],
        )
        for effect in quote.effects
    ]


def _warnings(effect: Effect) -> list[str]:
    matters = Counter(effect.warnings).most_common(_MOST_WARNINGS)
    warnings = [matter if times == 1 else f"{times} times: {matter}" for matter, times in matters]
    if undone := len(effect.undone):
        entries = counted(undone, "entry", "entries")
        warnings.insert(0, f"This undoes {entries} on {effect.number}, listed below.")
    return warnings


def _item(on: date, event: Event, unfolded: bool) -> Item:
    return Item(on, plainly(event.sentence()), event.formula, Details(itemized(event)), unfolded)


def _is_sum(entry: Entry, effect: Effect) -> bool:
    """Whether it works out money, so that its items should show without a click."""
    worked_out = entry.consequence.formula and entry.consequence.transfers()
    return bool(worked_out) and len(effect.entries) <= _MOST_UNFOLDED


def _listed(title: str, entries: Sequence[Entry]) -> list[Listed]:
    table = Table(["Date", "Entry"], [[e.on, plainly(e.consequence.sentence())] for e in entries])
    listed = Listed(f"{title} ({len(entries):,})", table, len(entries) <= _MOST_UNFOLDED)
    return [listed] if entries else []


def _premium(effect: Effect) -> Table | None:
    """In its parts, where the transaction sets or changes a premium that has several."""
    before, after = effect.before, effect.after
    charged = [rider for rider in effect.riders if rider.annual_premium]
    issued = any(isinstance(fact, facts.PolicyWritten) for fact in effect.facts)
    if not (after and charged):
        return None
    if before and before.annual_premium == after.annual_premium and not issued:
        return None
    rows: list[list[object]] = [
        ["Base plan", base_part(after, charged, "annual_premium")],
        *([rider.label, rider.annual_premium] for rider in charged),
        [Strong("Total"), Strong(after.annual_premium)],
    ]
    return Table(["Part", Right("A year")], rows)


def _values(before: Standing | None, after: Standing | None) -> Table:
    sides = {title: side for title, side in (("Before", before), ("After", after)) if side}
    rows = []
    for name, label in (_ALWAYS | _IF_ANY).items():
        values = [getattr(side, name) for side in sides.values()]
        if values and (name in _ALWAYS or any(values)):
            cells = [status_badge(value) if name == "status" else value for value in values]
            if values[0] != values[-1] and name != "status":
                cells[-1] = Strong(cells[-1])
            rows.append([label, *cells])
    return Table(["Value", *map(Right, sides)], rows, "There is no policy under this number.")
