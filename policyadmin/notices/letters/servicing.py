"""The letters that tell of one step: a warning, a lapse, a loan, a change, an ending or a claim."""

from datetime import timedelta
from decimal import Decimal

from msgspec.structs import asdict

from policyadmin.contracts.claims import ClaimAdmitted, ClaimOpened
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.nonforfeiture import LapseWarned
from policyadmin.contracts.parties import PeopleChanged
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.status import StatusChanged
from policyadmin.contracts.suspense import SuspenseRefunded, reinstatable_until
from policyadmin.contracts.terms import Option
from policyadmin.contracts.values import debt_on
from policyadmin.notices.letters.parts import (
    Fields,
    Letter,
    beneficiaries,
    fields_of,
    first,
    position,
)
from policyadmin.notices.occasions import Occasion, Story


def lapse_warning(story: Story, occasion: Occasion) -> Letter:
    policy, warned = story.policy, _subject(story, occasion)
    assert isinstance(warned, LapseWarned)
    left = next((bill.amount for bill in policy.unpaid if bill.due == warned.due), None)
    background = {
        "to_pay": None if left is None else max(ZERO, left - policy.suspense),
        "first_premium": warned.due == policy.terms.on,
        "automatic_premium_loan": policy.automatic_premium_loan,
        "option": policy.nonforfeiture_option or story.contract.rules.nonforfeiture_option,
        "death_benefit": story.policy_after(occasion.at).this_year.death_benefit,
    }
    return Letter(_figures(story, occasion), background)


def debt_warning(story: Story, occasion: Occasion) -> Letter:
    """Repaying the excess with its interest to the deadline is always enough."""
    policy, rules = story.policy_after(occasion.at), story.contract.rules
    assert policy.loan and policy.loan.deadline
    to_pay = debt_on(policy, rules, policy.loan.deadline) - policy.loan.value_passed
    return Letter(_figures(story, occasion) | {"to_pay": to_pay}, {"loan_rate": rules.loan_rate})


def lapse(story: Story, occasion: Occasion) -> Letter:
    policy, rules = story.policy_after(_end_of_step(story, occasion)), story.contract.rules
    if policy.default is None:
        return ending(story, occasion)
    figures = {
        "event": "PremiumsStopped",
        "effective": policy.default.on,
        "cash_value": policy.default.cash_value,
        "debt": policy.default.debt,
        "cover": policy.cover and asdict(policy.cover),
        "elected": bool(story.entries[occasion.at].cause),
        "refund": _refund(story, occasion),
    }
    deadlines = {
        "choose_by": policy.default.on + timedelta(days=rules.election_days),
        "reinstate_by": reinstatable_until(policy, rules),
    }
    still_open = {
        name: day if day and day >= story.today else None for name, day in deadlines.items()
    }
    choices = {
        "other_cover": _other_cover(story, policy),
        "reinstatement_rate": rules.reinstatement_rate,
    }
    return Letter(figures, still_open | choices)


def _other_cover(story: Story, policy: Policy) -> Fields | None:
    """What the other option would buy, unless that comes to the same."""
    cover, default = policy.cover, policy.default
    if cover is None or default is None:
        return None
    option: Option = "extended_term" if cover.option == "paid_up" else "paid_up"
    other = story.contract.buy_cover(policy, option, default, default.cash_value - default.debt)
    return asdict(other) if other.option == option else None


def loan(story: Story, occasion: Occasion) -> Letter:
    policy, rules = story.policy_after(occasion.at), story.contract.rules
    assert policy.next_anniversary is not None
    lent = _figures(story, occasion)
    figures = {
        **{name: lent.get(name) for name in ("event", "on", "due", "amount", "rate")},
        "debt": debt_on(policy, rules, occasion.on),
        "next_anniversary": policy.next_anniversary,
        "debt_then": debt_on(policy, rules, policy.next_anniversary),
    }
    return Letter(figures, {"debt_notice_days": rules.debt_notice_days})


def change(story: Story, occasion: Occasion) -> Letter:
    changed = _subject(story, occasion)
    figures = _figures(story, occasion)
    named = None
    if isinstance(changed, PeopleChanged):
        # The event repeats everyone's details, which are not what this letter vouches for.
        del figures["people"]
        named = beneficiaries(changed.people)
    background = {"sentence": changed.sentence(), "now": position(story), "beneficiaries": named}
    return Letter(figures, background)


def ending(story: Story, occasion: Occasion) -> Letter:
    changes = [c for c in story.step(occasion) if isinstance(c, StatusChanged)]
    figures = _figures(story, occasion) | {"refund": _refund(story, occasion)}
    return Letter(figures, {"reason": changes[-1].reason})


def claim(story: Story, occasion: Occasion) -> Letter:
    past = [entry.consequence for entry in story.entries]
    opened, admitted = first(ClaimOpened, past), first(ClaimAdmitted, past)
    assert opened and admitted and story.policy.claim
    figures = {
        **fields_of(opened),
        **_figures(story, occasion),
        "died_on": story.policy.claim.died_on,
        "finding": admitted.finding,
        "adjustment": admitted.adjustment,
    }
    return Letter(figures, {})


def _subject(story: Story, occasion: Occasion) -> Consequence:
    return story.entries[occasion.at].consequence


def _figures(story: Story, occasion: Occasion) -> Fields:
    return fields_of(_subject(story, occasion)) | {"on": occasion.on}


def _refund(story: Story, occasion: Occasion) -> Decimal:
    refunded = first(SuspenseRefunded, story.step(occasion))
    return refunded.amount if refunded else ZERO


def _end_of_step(story: Story, occasion: Occasion) -> int:
    position = story.entries[occasion.at].position
    return max(at for at, entry in enumerate(story.entries) if entry.position == position)
