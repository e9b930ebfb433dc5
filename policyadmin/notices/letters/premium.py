"""The premium notice and the loan interest notice, which tell of what has not happened yet."""

from copy import copy
from datetime import date, timedelta

from policyadmin.contracts.billing import FixedPremiums
from policyadmin.contracts.calendar import add_years
from policyadmin.contracts.engine import advance
from policyadmin.contracts.facts import FactReversed
from policyadmin.contracts.figures.assumed import LatestKnown
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.premiums import needed_through
from policyadmin.notices import deadlines
from policyadmin.notices.frozen import Fields
from policyadmin.notices.letters.parts import Letter, fields_of, first_premium, plan_terms
from policyadmin.notices.occasions import Story


def premium_notice(story: Story, due: date) -> Letter | None:
    """None if nothing would be left to pay on the due date, or a lapse warning has taken over."""
    policy, market = story.policy, LatestKnown(story.data.market)
    if not policy.as_written or policy.warned_of == due or _awaits_conversion(policy):
        return None
    then = _run_on(story, market, due)
    bill = next((bill for bill in then.unpaid if bill.due == due), None)
    if bill is None:
        return None
    changed = then.annual_premium != policy.annual_premium
    figures = {
        "due": due,
        "until": bill.until,
        "premium": bill.amount,
        "credit": then.premium_credit,
    }
    last_year = story.whole_years.get(then.duration - 1)
    background = {
        "amount": max(ZERO, bill.amount - then.suspense),
        "suspense": then.suspense,
        "mode": then.mode,
        "last_day": deadlines.last_day_for(story, then, due),
        "estimated": changed and bool(market.assumed),
        "annual_premium": then.annual_premium,
        "first": first_premium(story) if due == policy.terms.on else None,
        "minimum_to_come": then.outlay_to_come,
        "in_parts": bool(then.outlay_to_come) or due != then.this_year.anniversary,
        "interest": _interest(story, then, due),
        "year": fields_of(then.this_year),
        "annual_premium_before": getattr(last_year, "annual_premium", None),
        **plan_terms(story, then),
    }
    return Letter(figures, background)


def interest_notice(story: Story, anniversary: date) -> Letter | None:
    """For an anniversary that has no premium notice to show the interest."""
    policy = story.policy
    if not (policy.loan and policy.covered) or _awaits_conversion(policy):
        return None
    then = _run_on(story, LatestKnown(story.data.market), anniversary)
    interest = _interest(story, then, anniversary)
    if interest is None or premium_notice(story, anniversary):
        return None
    return Letter({"due": anniversary, "amount": interest["amount"]}, {"interest": interest})


def _awaits_conversion(policy: Policy) -> bool:
    return bool(policy.terms.conversion) and not policy.converted


def _run_on(story: Story, market: LatestKnown, day: date) -> Policy:
    facts = [fact for fact in story.waiting if not isinstance(fact, FactReversed)]
    return advance(copy(story.policy), facts, story.data._replace(market=market), day).policy


def _interest(story: Story, then: Policy, day: date) -> Fields | None:
    """What an anniversary on that day leaves unpaid of the year's loan interest."""
    loan, settings = then.loan, story.rules.on(day)
    if not (loan and loan.interest_due and day == add_years(then.terms.on, then.duration)):
        return None
    window = timedelta(days=settings.loan_interest_days)
    # A flexible policy puts every payment into its value, unless it is marked as a repayment.
    automatic = not then.as_written or isinstance(story.contract.billing, FixedPremiums)
    run = Run(then, story.contract, story.data.market)
    return {
        "amount": loan.interest_due,
        "debt": loan.balance,
        "rate": settings.loan_rate,
        "window": {"opens": day - window, "closes": day + window} if automatic else None,
        "premiums_first": needed_through(run, day + window) - then.overdue,
    }
