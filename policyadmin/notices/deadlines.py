"""The last days that letters give. None is later than coverage really lasts."""

from datetime import date
from decimal import Decimal

from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing import grace
from policyadmin.notices.occasions import Story


def last_day_to_pay(story: Story) -> date:
    """For the oldest unpaid premium. Where that waits on a warning, as if one went today."""
    policy, rules = story.policy, story.rules
    day = grace.last_day(policy, rules) or grace.last_day_if_warned_on(policy, rules, story.today)
    return within_plan(story, day)


def last_day_to_repay(story: Story) -> date | None:
    """While the debt is past the cash value."""
    deadline = grace.debt_deadline(story.policy)
    if deadline and deadline < story.today and story.policy.unpaid:
        return last_day_to_pay(story)
    return deadline and within_plan(story, deadline)


def last_day_for(story: Story, policy: Policy, due: date) -> date:
    """For any premium, due or not. `policy` may have been run on to its date."""
    if story.policy.unpaid and story.policy.paid_to == due:
        return last_day_to_pay(story)
    usual = grace.usual_last_day(policy, story.rules, due)
    return within_plan(story, max(usual, policy.grace.promised))


def needed_by_last_day(story: Story) -> Decimal:
    """Grace that was extended can outlast a later premium's own, and then both end together."""
    policy, last_day = story.policy, last_day_to_pay(story)
    bills = (bill for bill in policy.unpaid if last_day_for(story, policy, bill.due) <= last_day)
    return max(ZERO, sum(bill.amount for bill in bills) - policy.suspense)


def within_plan(story: Story, day: date) -> date:
    return grace.within_plan(Run(story.policy, story.contract, story.data.market), day)
