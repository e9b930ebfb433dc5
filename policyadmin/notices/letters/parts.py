"""The pieces that several letters share."""

from collections.abc import Iterable
from copy import copy
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from msgspec.structs import asdict, replace

from policyadmin.contracts.abilities import Renewable
from policyadmin.contracts.events import Consequence, Event
from policyadmin.contracts.money import ZERO, percent
from policyadmin.contracts.people import People, Person
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.servicing import exchange
from policyadmin.contracts.terms import Option
from policyadmin.notices import deadlines
from policyadmin.notices.frozen import Fields, freeze, in_full
from policyadmin.notices.letters import riders
from policyadmin.notices.models import ANNOUNCING, BILLS, Kind
from policyadmin.notices.occasions import Occasion, Story

C = TypeVar("C", bound=Consequence)

_COPIED_TO: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(ANNOUNCING, ("payer", "assignee", "third_party")),
    **dict.fromkeys((Kind.RETURNED_PAYMENT, Kind.MONEY), ("payer",)),
}


class Letter(NamedTuple):
    # What it vouches for. If these change after it is sent, a correction follows.
    figures: Fields
    # What helps the reader on the day, such as a chart or what is owing now.
    background: Fields


def fields_of(event: Event) -> Fields:
    return {"event": type(event).__name__, **in_full(event)}


def figures_of(story: Story, occasion: Occasion) -> Fields:
    return fields_of(story.entries[occasion.at].consequence) | {"on": occasion.on}


def numbers_of(event: Event) -> dict[str, float]:
    """A family's working, without the notes on where it came from, which need no correction."""
    fields = asdict(event).items()
    return {name: float(value) for name, value in fields if isinstance(value, Decimal | float)}


def first(kind: type[C], consequences: Iterable[Consequence]) -> C | None:
    return next((found for found in consequences if isinstance(found, kind)), None)


def recipients(policy: Policy, kind: str) -> dict[str, Person]:
    """By role. Someone with two roles gets one copy."""
    people = policy.people
    if kind in BILLS:
        return {"payer": people.billed}
    found = {"owner": people.policyholder}
    for role in _COPIED_TO.get(kind, ()):
        person = getattr(people, role)
        if person and all(person.id != other.id for other in found.values()):
            found[role] = person
    if policy.claim and people.policyholder.id == people.insured.id:
        name = f"The estate of {people.insured.name}"
        found["owner"] = replace(people.policyholder, name=name, notices_by_email=False)
    return found


def content(story: Story, kind: str, role: str, person: Person, letter: Letter) -> Fields:
    """All that a template is told about a notice, but for its date and what it replaces."""
    people, product = story.policy.people, story.contract.product
    address = person.address.lines() if person.address else []
    fields = {
        "kind": kind,
        "to": {"role": role, "name": person.name, "address": address},
        "policy": {
            "number": story.number,
            "product": product.name,
            "family": product.family,
            "issued": story.policy.terms.on,
            "insured": people.insured.name,
            "owner": people.policyholder.name,
        },
        **letter._asdict(),
    }
    return freeze(fields)


def beneficiaries(people: People) -> list[Fields]:
    def share_of_class(contingent: bool) -> Decimal:
        return sum((b.share for b in people.beneficiaries if b.contingent == contingent), ZERO)

    return [
        {
            "name": named.name,
            "contingent": named.contingent,
            "share": percent(round(named.share / share_of_class(named.contingent), 4)),
        }
        for named in sorted(people.beneficiaries, key=lambda named: named.contingent)
    ]


def first_premium(story: Story) -> Fields:
    policy = story.policy
    return {
        "days": story.rules.on(policy.terms.on).first_premium_days,
        "delivered_on": policy.delivered_on,
        "nothing_paid": not policy.premiums_paid,
        **({"converted_from": policy.terms.origin.number} if policy.terms.origin else {}),
    }


def option_on_default(policy: Policy, usual: Option) -> Option:
    barred = not all(rider.allows_extended_term for rider in policy.riders)
    return "paid_up" if barred else policy.nonforfeiture_option or usual


def plan_terms(story: Story, policy: Policy) -> Fields:
    """What a family's section needs in order to say how long things last."""
    contract = story.contract
    ends = [
        right.ends for _, right in exchange.rights(contract, policy) if story.today < right.ends
    ]
    return {
        "convertible_until": max(ends, default=None),
        "plan": in_full(contract.settings.abridged()),
        "plan_ends": contract.anniversary(policy, contract.term(policy)),
        "premiums_end": contract.anniversary(policy, contract.premium_years(policy)),
        "renewal": _renewal(story, policy),
    }


def _renewal(story: Story, policy: Policy) -> Fields | None:
    """The next one, at the premium for the whole policy."""
    contract = story.contract
    if not (policy.as_written and isinstance(contract, Renewable)):
        return None
    if (duration := contract.next_renewal(policy)) is None:
        return None
    then = copy(policy)
    year = contract.open_year(then, duration, story.data.market)
    year.apply(then, year.anniversary)
    return {"on": year.anniversary, "annual_premium": riders.revalued(story, then).annual_premium}


def position(story: Story) -> Fields:
    """Where the policy stands today, for telling the owner what to do."""
    policy = story.policy
    owing = policy.unpaid and {
        "amount": max(ZERO, policy.overdue - policy.suspense),
        "premiums": len(policy.unpaid),
        "due": policy.unpaid[0].due,
        "last_day": deadlines.last_day_to_pay(story),
        "needed": deadlines.needed_by_last_day(story),
    }
    return {
        "held": story.held,
        "status": policy.status,
        "phrase": policy.status.phrase,
        "paying": policy.as_written and not story.contract.billing.finished(policy),
        "waived": riders.pay_next_premium(story),
        "paid_to": max(policy.paid_to, policy.terms.paid_to_date or date.min),
        "owing": owing or None,
        "suspense": policy.suspense,
        "loan_deadline": deadlines.last_day_to_repay(story),
        "stopped": policy.default and policy.default.on,
        "cover": in_full(policy.cover),
    }
