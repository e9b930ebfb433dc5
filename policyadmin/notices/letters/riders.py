"""Each rider's section of a letter. Nothing here asks which riders they are."""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date

from policyadmin.contracts.accounts import Extra
from policyadmin.contracts.events import Entry
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.rider import Rider, in_force
from policyadmin.contracts.servicing.riders import RiderPart, RidersValued, parts_on
from policyadmin.notices.frozen import Fields, in_full
from policyadmin.notices.occasions import Story

_AMOUNTS = ("annual_premium", "death_benefit", "cash_value")


def sections(
    story: Story,
    policy: Policy,
    day: date,
    entries: Sequence[Entry] = (),
    parts: Iterable[RiderPart] | None = None,
) -> list[Fields]:
    """For the riders in force, telling of those entries. `parts` are the day's, unless given."""
    if not policy.riders:
        return []
    given = parts_on(story.run(policy), day) if parts is None else parts
    by_name = {part.rider: part for part in given}
    return [
        section(story, policy, rider, day, entries)
        | _amounts(rider, by_name.get(rider.name, RiderPart(rider.name)))
        for rider in in_force(policy)
    ]


def section(
    story: Story, policy: Policy, rider: Rider, day: date, entries: Iterable[Entry]
) -> Fields:
    run = story.run(policy)
    own = (entry for entry in entries if isinstance(entry.consequence, rider.consequences))
    return {
        "name": rider.name,
        "label": rider.label,
        "description": rider.describe(run),
        "is_running": rider.is_running(run),
        "is_rating": rider.is_rating,
        "outlives_default": rider.outlives_default,
        "settings": in_full(rider.settings(story.contract.version)),
        "details": rider.letter_details(run, day),
        "events": [_told(entry) for entry in own],
    }


def _amounts(rider: Rider, part: RiderPart) -> Fields:
    return {
        **{name: getattr(part, name) for name in _AMOUNTS},
        "figures": {name: part.figures.get(name, ZERO) for name in rider.figures},
        # As pairs, since a stored object forgets its order.
        "labels": list(rider.figures.items()),
    }


def _told(entry: Entry) -> Fields:
    event = entry.consequence
    told = {"event": type(event).__name__, "on": entry.on, "sentence": event.sentence()}
    return told | in_full(event)


def vouched_for(shown: Iterable[Fields]) -> Fields:
    """The sections' amounts without their wording, for a letter's figures."""
    return {each["name"]: {name: each[name] for name in (*_AMOUNTS, "figures")} for each in shown}


def labeled(extras: Iterable[Extra]) -> list[Fields]:
    return [{"label": e.kind.replace("_", " ").capitalize(), "amount": e.amount} for e in extras]


def revalued(story: Story, policy: Policy) -> Policy:
    """A copy whose totals follow a change that was made to it outside the ledger."""
    policy, day = copy(policy), policy.this_year.anniversary
    RidersValued(parts=parts_on(story.run(policy), day)).apply(policy, day)
    return policy


def pay_next_premium(story: Story) -> bool:
    """Whether a rider will settle it in the owner's place."""
    if not (story.policy.as_written and story.policy.annual_premium):
        return False
    run = story.run(story.policy)
    return any(rider.pays_premium(run) for rider in story.policy.riders)
