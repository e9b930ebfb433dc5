"""The letters that tell of one step: a lapse, a loan, a change, an ending or a claim."""

from datetime import date, timedelta
from decimal import Decimal

from policyadmin.contracts.billing import FixedPremiums
from policyadmin.contracts.events import Consequence, Entry
from policyadmin.contracts.facts import ClaimApproved
from policyadmin.contracts.figures.assumed import LatestKnown
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.rider import in_force
from policyadmin.contracts.servicing.claims import ClaimAdmitted, ClaimOpened
from policyadmin.contracts.servicing.endings import Settlement
from policyadmin.contracts.servicing.exchange import ConversionGranted, PremiumLeftOwing
from policyadmin.contracts.servicing.nonforfeiture import PremiumsStopped, SurplusPaidOut
from policyadmin.contracts.servicing.parties import PeopleChanged
from policyadmin.contracts.servicing.payouts import OverpaymentRecovered
from policyadmin.contracts.servicing.riders import total
from policyadmin.contracts.servicing.status import StatusChanged
from policyadmin.contracts.servicing.suspense import SuspenseRefunded, reinstatable_until
from policyadmin.contracts.servicing.values import debt_on
from policyadmin.contracts.terms import Option
from policyadmin.notices.frozen import Fields, in_full
from policyadmin.notices.letters import riders
from policyadmin.notices.letters.parts import (
    Letter,
    beneficiaries,
    fields_of,
    figures_of,
    first,
    position,
)
from policyadmin.notices.occasions import Occasion, Story


def lapse(story: Story, occasion: Occasion) -> Letter:
    policy, rules = story.policy_after(_end_of_step(story, occasion)), story.rules
    if policy.default is None:
        return ending(story, occasion)
    market, surplus = LatestKnown(story.data.market), first(SurplusPaidOut, story.step(occasion.at))
    before = story.contract.death_benefit(policy, policy.default.on, market)
    stopped = max(
        at
        for at, entry in enumerate(story.entries[: occasion.at + 1])
        if isinstance(entry.consequence, PremiumsStopped)
    )
    attached = _riders_before(story, stopped, policy.default.on)
    figures = {
        "event": "PremiumsStopped",
        "effective": policy.default.on,
        "cash_value": policy.default.cash_value,
        "debt": policy.default.debt,
        "cover": in_full(policy.cover),
        "benefit_before": sum((rider["death_benefit"] for rider in attached), before),
        "valued_on": policy.default.valued_on,
        "surplus": surplus.amount if surplus else ZERO,
        "paid_out": policy.default.paid_out,
        "elected": bool(story.entries[occasion.at].cause),
        **_money_back(story, occasion.at),
    }
    deadlines = {
        "choose_by": policy.default.on + timedelta(days=rules.on(story.today).election_days),
        "reinstate_by": reinstatable_until(policy, rules, story.today),
    }
    still_open = {
        name: day if day and day >= story.today else None for name, day in deadlines.items()
    }
    choices = {
        "other_cover": _other_cover(story, policy),
        "reinstatement_rate": rules.on(story.today).reinstatement_rate,
    }
    term = _term(policy, before + policy.default.rider_benefit)
    return Letter(figures, still_open | choices | {"term_before_debt": term, "riders": attached})


def _riders_before(story: Story, at: int, day: date) -> list[Fields]:
    """As they stood until that entry put an end to them, with what they did in its step."""
    if not story.policy.riders:
        return []
    return riders.sections(story, story.policy_after(at - 1), day, _entries_of_step(story, at))


def _entries_of_step(story: Story, at: int) -> list[Entry]:
    return [entry for entry in story.entries if entry.position == story.entries[at].position]


def _term(policy: Policy, benefit: Decimal) -> Decimal | None:
    """The amount of extended term that the debt was taken off, if it was."""
    cover, default = policy.cover, policy.default
    if not (cover and default and default.debt and cover.option == "extended_term"):
        return None
    whole = min(benefit, default.term_amount)
    return whole if whole - default.debt == cover.amount else None


def _other_cover(story: Story, policy: Policy) -> Fields | None:
    """What the other option would buy, unless that comes to the same."""
    cover, default = policy.cover, policy.default
    if cover is None or default is None:
        return None
    option: Option = "extended_term" if cover.option == "paid_up" else "paid_up"
    other = story.contract.buy_cover(policy, option, story.data.market).cover
    return in_full(other) if other and other.option == option else None


def loan(story: Story, occasion: Occasion) -> Letter:
    policy, rules = story.policy_after(occasion.at), story.rules
    assert policy.next_anniversary is not None
    lent = figures_of(story, occasion)
    figures = {
        **{name: lent.get(name) for name in ("event", "on", "due", "amount", "rate")},
        "debt": debt_on(policy, rules, occasion.on),
        "next_anniversary": policy.next_anniversary,
        "debt_then": debt_on(policy, rules, policy.next_anniversary),
        "withheld": _money_back(story, occasion.at)["withheld"],
    }
    return Letter(figures, {"debt_notice_days": rules.on(occasion.on).debt_notice_days})


def change(story: Story, occasion: Occasion) -> Letter:
    changed = _subject(story, occasion)
    figures = figures_of(story, occasion)
    named = None
    if isinstance(changed, PeopleChanged):
        # The event has a sentence and everyone's details. The letter vouches for the request alone.
        figures = {"event": figures["event"], "on": occasion.on, "asked": _asked(story, occasion)}
        named = beneficiaries(changed.people)
    background = {"sentence": changed.sentence(), "now": position(story), "beneficiaries": named}
    if rider := story.rider_behind(occasion.at):
        then = story.policy_after(_end_of_step(story, occasion))
        step = _entries_of_step(story, occasion.at)
        background["rider"] = riders.section(story, then, rider.of(then), occasion.on, step)
    return Letter(figures, background)


def ending(story: Story, occasion: Occasion) -> Letter:
    changes = [c for c in story.step(occasion.at) if isinstance(c, StatusChanged)]
    figures = figures_of(story, occasion) | _money_back(story, occasion.at)
    if granted := first(ConversionGranted, story.step(occasion.at)):
        owing = first(PremiumLeftOwing, story.step(occasion.at))
        figures["conversion"] = {
            "number": granted.new_policy_number,
            "product": granted.issue.product,
            "face_amount": granted.issue.face_amount,
            "premium_owing": owing.amount if owing else ZERO,
        }
    ended = _subject(story, occasion)
    background: Fields = {"reason": changes[-1].reason}
    if isinstance(ended, Settlement):
        background["extras"] = riders.labeled(ended.extras)
        background["riders"] = _riders_before(story, occasion.at, occasion.on)
    return Letter(figures, background)


def claim(story: Story, occasion: Occasion) -> Letter:
    past = [entry.consequence for entry in story.entries]
    opened, admitted = first(ClaimOpened, past), first(ClaimAdmitted, past)
    assert opened and admitted and story.policy.claim
    at_death = _money_back(story, past.index(opened))
    figures = {
        **fields_of(opened),
        **figures_of(story, occasion),
        "died_on": story.policy.claim.died_on,
        "finding": admitted.finding,
        # With all that riders pay, so that the lines of a template that knows of none add up.
        "death_benefit": opened.death_benefit + total(opened.extras) + admitted.rider_benefit,
        "adjustment": admitted.adjustment - admitted.rider_benefit,
        "rider_benefit": admitted.rider_benefit,
        "admitted_benefit": admitted.death_benefit,
        "premium_taken": admitted.overdue_premium,
        "refund": max(ZERO, at_death["refund"] - at_death["withheld"]),
    }
    unpaid = sum(bill.amount for bill in story.policy.claim.unpaid)
    in_part = opened.overdue_premium + admitted.overdue_premium < unpaid
    fixed = isinstance(story.contract.billing, FixedPremiums)
    background = {
        "prorated": fixed and in_part,
        "extras": riders.labeled(opened.extras),
        "paid_on_findings": _paid_on_findings(story, past.index(opened), past.index(admitted)),
        "riders": _riders_before(story, past.index(opened), story.policy.claim.died_on),
    }
    return Letter(figures, background)


def _paid_on_findings(story: Story, opened: int, admitted: int) -> list[str]:
    """The labels of the riders that the examiner's findings made payable."""
    findings = story.history.facts[story.entries[admitted].cause]
    if not (story.policy.riders and isinstance(findings, ClaimApproved)):
        return []
    run, died_on = story.run(story.policy_after(opened - 1)), story.entries[opened].on
    return [r.label for r in in_force(run.policy) if r.approved_extra(run, died_on, findings)]


def _subject(story: Story, occasion: Occasion) -> Consequence:
    return story.entries[occasion.at].consequence


def _asked(story: Story, occasion: Occasion) -> Fields:
    fields = fields_of(story.history.facts[story.entries[occasion.at].cause])
    return {name: fields[name] for name in fields.keys() - {"reference", "replaces"}}


def _money_back(story: Story, at: int) -> Fields:
    """What the step refunded from suspense, and what it kept back for an earlier overpayment."""
    step = story.step(at)
    return {
        "refund": sum((c.amount for c in step if isinstance(c, SuspenseRefunded)), ZERO),
        "withheld": sum((c.amount for c in step if isinstance(c, OverpaymentRecovered)), ZERO),
    }


def _end_of_step(story: Story, occasion: Occasion) -> int:
    position = story.entries[occasion.at].position
    return max(at for at, entry in enumerate(story.entries) if entry.position == position)
