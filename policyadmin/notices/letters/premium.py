"""The premium notice, which tells of something that has not happened yet."""

from copy import copy
from datetime import date, timedelta

from policyadmin.contracts.engine import advance
from policyadmin.contracts.facts import FactReversed
from policyadmin.contracts.figures.assumed import LatestKnown
from policyadmin.contracts.money import ZERO
from policyadmin.notices.letters.parts import Letter
from policyadmin.notices.occasions import Story


def premium_notice(story: Story, due: date) -> Letter | None:
    """Run the contract on to the due date. None if nothing would then be left to pay, or if a
    lapse warning has taken over."""
    policy, market = story.policy, LatestKnown(story.data.market)
    if not policy.as_written or policy.warned_of == due:
        return None
    if policy.terms.conversion and not policy.converted:
        return None
    facts = [fact for fact in story.waiting if not isinstance(fact, FactReversed)]
    then = advance(copy(policy), facts, story.data._replace(market=market), due).policy
    bill = next((bill for bill in then.unpaid if bill.due == due), None)
    if bill is None:
        return None
    changed = then.this_year.annual_premium != policy.this_year.annual_premium
    figures = {"due": due, "until": bill.until, "premium": bill.amount}
    background = {
        "amount": max(ZERO, bill.amount - then.suspense),
        "suspense": then.suspense,
        "mode": then.mode,
        "last_day": due + timedelta(days=story.contract.rules.grace_days),
        "estimated": changed and bool(market.assumed),
        "annual_premium": then.this_year.annual_premium,
    }
    return Letter(figures, background)
