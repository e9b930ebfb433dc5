"""The annual statement: a policy year, from one anniversary's event to the next."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from policyadmin.contracts.events import Entry, Phase
from policyadmin.contracts.figures.assumed import LatestKnown
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy, Values, YearEnd
from policyadmin.contracts.servicing.conversion import PositionTakenOn
from policyadmin.contracts.servicing.loans import LoanInterestAdded, LoanRepaid
from policyadmin.contracts.servicing.riders import RidersValued
from policyadmin.contracts.servicing.values import debt_on, values_on
from policyadmin.notices.frozen import Fields, in_full
from policyadmin.notices.letters import riders
from policyadmin.notices.letters.parts import (
    Letter,
    beneficiaries,
    fields_of,
    numbers_of,
    plan_terms,
    position,
)
from policyadmin.notices.occasions import Occasion, Story


class _Point(NamedTuple):
    """Either end of the statement's period."""

    on: date
    at: int
    values: Values
    policy: Policy


def statement(story: Story, occasion: Occasion) -> Letter:
    """In the year of a conversion it runs on to that day, and shows the position taken on."""
    duration = int(occasion.topic.partition(":")[2])
    year = _year(story, duration)
    converted = isinstance(story.entries[occasion.at].consequence, PositionTakenOn)
    if converted and occasion.on > year.anniversary:
        opening, closing = _anniversary(story, duration), _conversion(story, occasion)
        attached = riders.sections(story, closing.policy, closing.on)
    else:
        opening = _anniversary(story, duration - 1)
        closing = _anniversary(story, duration, occasion.at if converted else None)
        attached = _riders(story, duration, year.anniversary)
    as_written = closing.policy.as_written
    figures = {
        "duration": duration,
        "opening": {"on": opening.on, **opening.values._asdict()},
        "on": closing.on,
        **closing.values._asdict(),
        **_money(story, opening, closing),
        "annual_premium": closing.policy.annual_premium if as_written else ZERO,
        "cover": in_full(closing.policy.cover),
        "working": numbers_of(year),
        "riders": riders.vouched_for(attached),
    }
    return Letter(figures, _background(story, occasion, duration, closing) | {"riders": attached})


def _riders(story: Story, duration: int, anniversary: date) -> list[Fields]:
    """Their year runs on to its last restatement, and so takes in whatever came late."""
    if (last := story.rider_years.get(duration)) is None:
        return []
    valued = story.entries[last].consequence
    assert isinstance(valued, RidersValued)
    during = story.entries[story.rider_years.get(duration - 1, 0) + 1 : last]
    return riders.sections(story, story.policy_after(last), anniversary, during, valued.parts)


def _year(story: Story, duration: int) -> YearEnd:
    """The base plan's own."""
    year = story.entries[story.years[duration]].consequence
    assert isinstance(year, YearEnd)
    return year


def _anniversary(story: Story, duration: int, at: int | None = None) -> _Point:
    year, at = story.whole_years[duration], story.with_riders(at or story.years[duration])
    for following in story.entries[at + 1 : at + 2]:
        added = following.consequence
        at += isinstance(added, LoanInterestAdded) and added.accrued_to == year.anniversary
    # Money that was waiting pays the interest in the anniversary's own step.
    step = story.entries[at].position
    for later, entry in enumerate(story.entries[at : at + 4], at):
        same_step = entry.position == step and step[1] is Phase.ANNIVERSARY
        if same_step and isinstance(entry.consequence, LoanRepaid):
            at = later
    values = Values(year.death_benefit, year.cash_value)
    return _Point(year.anniversary, at, values, story.policy_after(at))


def _conversion(story: Story, occasion: Occasion) -> _Point:
    at = story.with_riders(occasion.at)
    policy = story.policy_after(at)
    return _Point(occasion.on, at, _values(story, policy, occasion.on), policy)


def _values(story: Story, policy: Policy, day: date) -> Values:
    return values_on(policy, story.contract, LatestKnown(story.data.market), day)


def _money(story: Story, opening: _Point, closing: _Point) -> Fields:
    policy, rules = closing.policy, story.rules
    during = (entry.consequence for entry in story.entries[opening.at + 1 : closing.at + 1])
    interest = sum((added.amount for added in during if isinstance(added, LoanInterestAdded)), ZERO)
    debt, unearned = debt_on(policy, rules, closing.on), _not_yet_earned(story, closing)
    return {
        "premiums_paid": policy.premiums_paid - opening.policy.premiums_paid,
        "debt": debt,
        "loan_interest": interest,
        "loan_repaid": _repaid(story.entries[opening.at + 1 : closing.at + 1]),
        "loan_rate": rules.on(closing.on).loan_rate,
        "not_yet_earned": unearned,
        "net_surrender_value": max(ZERO, closing.values.cash_value - unearned - debt),
        "net_death_benefit": max(ZERO, closing.values.death_benefit - debt),
    }


def _repaid(entries: Iterable[Entry]) -> Decimal:
    return sum(
        (e.consequence.amount for e in entries if isinstance(e.consequence, LoanRepaid)), ZERO
    )


def _not_yet_earned(story: Story, closing: _Point) -> Decimal:
    """An anniversary's cash value supposes that every premium before it was paid."""
    if not closing.policy.unpaid:
        return ZERO
    return closing.values.cash_value - _values(story, closing.policy, closing.on).cash_value


def _background(story: Story, occasion: Occasion, duration: int, closing: _Point) -> Fields:
    current, conversion = story.is_news(occasion), story.policy.terms.conversion
    policy = story.policy if current else closing.policy
    years = [_year(story, each) for each in range(duration + 1)]
    whole = [story.whole_years[each] for each in range(duration + 1)]
    converted = conversion.on if conversion and conversion.on > years[-2].anniversary else None
    return {
        "now": position(story) if current else None,
        "beneficiaries": beneficiaries(policy.people),
        "assignee": policy.people.assignee and policy.people.assignee.name,
        "third_party": policy.people.third_party and policy.people.third_party.name,
        "repaid_since": _repaid(story.entries[closing.at + 1 :]) if current else ZERO,
        "face_amount": policy.terms.face_amount,
        "assumed_rate": story.contract.basis.interest,
        "converted": converted,
        **plan_terms(story, closing.policy),
        "year": fields_of(years[-1]),
        "year_before": fields_of(years[-2]),
        "sentence": years[-1].sentence(),
        "chart": {
            "death_benefit": [float(year.death_benefit) for year in whole],
            "cash_value": [float(year.cash_value) for year in whole],
            "yardstick": [float(year.followed_figure) for year in years if year.followed_figure],
        },
    }
